import { STEP_S, wrapAngle } from '../../../../physics/maths.ts';
import { CLIMB_LOOP, GRAVITY_MPS2, YAW_LOOP } from '../../../../physics/parameters.ts';
import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import { MPS2_PER_PWM } from '../../../../physics/rotors.ts';
import { TiltReferences } from '../models/tilt-references.ts';
import { type Fillers, milli, milliDeg, packTime } from './filler.ts';

/** The controllers work with 9-bit motor commands. Only `motor1` to `motor4` are halved, to fit a byte. */
const UNITS_PER_PWM = 2;
const UNITS_PER_MPS2 = UNITS_PER_PWM / MPS2_PER_PWM;
const UNITS_PER_MM = (UNITS_PER_MPS2 * CLIMB_LOOP.altitudePerS) / CLIMB_LOOP.responseS / 1000;
/** Despite their names, `vx_ref` and `vy_ref` are the speed that the client's tilt adds in one tick. */
const MM_PER_S_PER_RAD = GRAVITY_MPS2 * STEP_S * 1000;
/** The values of `k_mode` in the logs. */
const GAIN_MODES = { none: 0, reversing: 2, client: 3, hold: 4 };
/** The accuracy of a heading that the client did not send. */
const NO_HEADING = -1;

/** The rate that the yaw stick asks for. While the stick is centred, it is the rate that restores the heading. */
function yawRateReferenceRadPerS({ autopilot, estimate }: Quadrotor): number {
  const { targets, integrals, sticks, mode } = autopilot;
  if (mode === 'off' || sticks.yaw !== 0) return targets.yawRadPerS;
  return targets.yawRadPerS + YAW_LOOP.headingPerS * (targets.yawRad - estimate.unwrappedYawRad) + integrals.yaw;
}

/** The options that report what the client asks for and what the autopilot does about it. */
export const CONTROL_FILLERS: Fillers = {
  references(fields, { quadrotor, models, headingErrorRad }) {
    const { targets, sticks, limits, reversing } = quadrotor.autopilot;
    const { roll, pitch, source, speedGainRadPerMps, steeredClockMs } = models.use(TiltReferences);
    fields.pitchMilliDeg = milliDeg(pitch.referenceRad);
    fields.rollMilliDeg = milliDeg(roll.referenceRad);
    // These four are rates, in millidegrees a second, although the SDK calls them angles.
    fields.pitchIntegralMilliDeg = milliDeg(pitch.integralRadPerS);
    fields.rollIntegralMilliDeg = milliDeg(roll.integralRadPerS);
    fields.pitchCommandMilliDeg = milliDeg(pitch.rateRadPerS);
    fields.rollCommandMilliDeg = milliDeg(roll.rateRadPerS);
    fields.yawRateMilliDegPerS = milliDeg(yawRateReferenceRadPerS(quadrotor));
    fields.yawMilliDeg = milliDeg(wrapAngle(targets.yawRad + headingErrorRad()));
    fields.forwardMmPerS = source === 'client' ? 0 - pitch.referenceRad * MM_PER_S_PER_RAD : 0;
    fields.rightMmPerS = source === 'client' ? roll.referenceRad * MM_PER_S_PER_RAD : 0;
    fields.modelPitchRad = pitch.expectedRad;
    fields.modelRollRad = roll.expectedRad;
    fields.forwardGain = fields.rightGain = speedGainRadPerMps / 1000;
    fields.gainMode = reversing ? GAIN_MODES.reversing : GAIN_MODES[source];
    fields.inputTime = packTime(steeredClockMs ?? 0) >>> 0;
    fields.inputPitch = sticks.pitch * limits.tiltRad;
    fields.inputRoll = sticks.roll * limits.tiltRad;
    fields.inputYawAccuracy = steeredClockMs === undefined ? 0 : NO_HEADING;
  },

  pwm(fields, { quadrotor: { pwm, autopilot, estimate }, profile }) {
    const { outputs, targets, integrals, mode } = autopilot;
    fields.motor1 = Math.round(pwm[0]);
    fields.motor2 = Math.round(pwm[1]);
    fields.motor3 = Math.round(pwm[2]);
    fields.motor4 = Math.round(pwm[3]);
    fields.pitchControl = Math.round(outputs.pitchPwm * UNITS_PER_PWM);
    fields.rollControl = Math.round(outputs.rollPwm * UNITS_PER_PWM);
    fields.yawControl = Math.round(outputs.yawPwm * UNITS_PER_PWM);

    const thrust = (outputs.thrustPwm - outputs.feedForwardPwm) * UNITS_PER_PWM;
    const holdsAltitude = mode !== 'off' && mode !== 'spinningUp' && mode !== 'landing';
    const proportional = holdsAltitude ? (milli(targets.altitudeM) - milli(estimate.altitudeM)) * UNITS_PER_MM : 0;
    const integral = holdsAltitude ? integrals.climb * UNITS_PER_MPS2 : 0;
    fields.thrustFeedForward = outputs.feedForwardPwm * UNITS_PER_PWM;
    fields.thrustAltitude = thrust;
    fields.altitudeProportional = proportional;
    // It is a share of the motor command like the other two, although the SDK gives it in mm/s.
    fields.altitudeIntegralMmPerS = integral;
    // The three terms add up to the whole in every real packet.
    fields.altitudeDerivative = thrust - proportional - integral;
    fields.climbReferenceMmPerS = targets.climbMps * 1000;
    // A real 2.0 sends a copy of `gaz_altitude` in place of the yaw integral.
    fields.yawIntegral = profile.model === '2.0' ? thrust : integrals.yaw * YAW_LOOP.pwmPerRadPerS * UNITS_PER_PWM;
  },
};
