import { wrapAngle } from '../../../../physics/maths.ts';
import { CLIMB_LOOP, TILT_LOOP, YAW_LOOP } from '../../../../physics/parameters.ts';
import { type Fillers, milli, milliDeg } from './filler.ts';

/** The options that report what the client asks for and what the autopilot does about it. */
export const CONTROL_FILLERS: Fillers = {
  references(fields, { quadrotor }, status) {
    const { targets, integrals, sticks, limits, mode } = quadrotor.autopilot;
    const tiltRad = mode === 'steering' ? limits.tiltRad : 0;
    fields.pitchMilliDeg = milliDeg(targets.pitchRad);
    fields.rollMilliDeg = milliDeg(targets.rollRad);
    // Our integral terms are rates. Navdata wants angles, so report the angle errors that would give the same rates.
    fields.pitchIntegralMilliDeg = milliDeg(integrals.pitch / TILT_LOOP.anglePerS);
    fields.rollIntegralMilliDeg = milliDeg(integrals.roll / TILT_LOOP.anglePerS);
    fields.pitchCommandMilliDeg = milliDeg(sticks.pitch * tiltRad);
    fields.rollCommandMilliDeg = milliDeg(sticks.roll * tiltRad);
    fields.yawRateMilliDegPerS = milliDeg(targets.yawRadPerS);
    fields.yawMilliDeg = milliDeg(wrapAngle(targets.yawRad));
    fields.forwardMmPerS = targets.forwardMps * 1000;
    fields.rightMmPerS = targets.rightMps * 1000;
    fields.inputPitch = sticks.pitch;
    fields.inputRoll = sticks.roll;
    fields.inputSequence = status.commandSequence;
  },

  // These fields are 0 in every known packet, so their unit is assumed: thousandths of full stick deflection.
  rcReferences(fields, { quadrotor }) {
    const { sticks } = quadrotor.autopilot;
    fields.pitch = milli(sticks.pitch);
    fields.roll = milli(sticks.roll);
    fields.yaw = milli(sticks.yaw);
    fields.climb = milli(sticks.gaz);
  },

  pwm(fields, { quadrotor: { pwm, motorCurrentA, autopilot } }) {
    const { outputs, targets, integrals } = autopilot;
    fields.motor1 = Math.round(pwm[0]);
    fields.motor2 = Math.round(pwm[1]);
    fields.motor3 = Math.round(pwm[2]);
    fields.motor4 = Math.round(pwm[3]);
    fields.thrustFeedForward = outputs.feedForwardPwm;
    fields.thrustAltitude = outputs.thrustPwm - outputs.feedForwardPwm;
    fields.altitudeIntegralMmPerS = integrals.climb * CLIMB_LOOP.responseS * 1000;
    fields.climbReferenceMmPerS = targets.climbMps * 1000;
    fields.pitchControl = Math.round(outputs.pitchPwm);
    fields.rollControl = Math.round(outputs.rollPwm);
    fields.yawControl = Math.round(outputs.yawPwm);
    fields.yawIntegral = integrals.yaw * YAW_LOOP.pwmPerRadPerS;
    fields.motor1MilliA = milli(motorCurrentA[0]);
    fields.motor2MilliA = milli(motorCurrentA[1]);
    fields.motor3MilliA = milli(motorCurrentA[2]);
    fields.motor4MilliA = milli(motorCurrentA[3]);
  },
};
