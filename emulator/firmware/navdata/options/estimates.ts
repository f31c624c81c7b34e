import type { Attitude } from '../../../../physics/geometry.ts';
import { DEG_PER_RAD } from '../../../../physics/maths.ts';
import { GRAVITY_MPS2 } from '../../../../physics/parameters.ts';
import { Accelerometers } from '../models/accelerometers.ts';
import { HeightKalman } from '../models/height-kalman.ts';
import { IndoorWind } from '../models/indoor-wind.ts';
import { TiltErrors } from '../models/tilt-errors.ts';
import { isAloft, reportedHeightM, reportedMotion } from '../reported-motion.ts';
import { type Fillers, milli, milliDeg, packTime, turned } from './filler.ts';

/** Rz(yaw) · Ry(pitch) · Rx(roll), row by row. */
function rotationMatrix({ rollRad, pitchRad }: Attitude, yawRad: number): number[] {
  const sinRoll = Math.sin(rollRad);
  const cosRoll = Math.cos(rollRad);
  const sinPitch = Math.sin(pitchRad);
  const cosPitch = Math.cos(pitchRad);
  const sinYaw = Math.sin(yawRad);
  const cosYaw = Math.cos(yawRad);
  return [
    cosYaw * cosPitch,
    cosYaw * sinPitch * sinRoll - sinYaw * cosRoll,
    cosYaw * sinPitch * cosRoll + sinYaw * sinRoll,
    sinYaw * cosPitch,
    sinYaw * sinPitch * sinRoll + cosYaw * cosRoll,
    sinYaw * sinPitch * cosRoll - cosYaw * sinRoll,
    -sinPitch,
    cosPitch * sinRoll,
    cosPitch * cosRoll,
  ];
}

/** The options that report the drone's own estimates of its state. */
export const ESTIMATE_FILLERS: Fillers = {
  demo(fields, { quadrotor, config, profile, headingErrorRad }, status) {
    const { attitude, position } = quadrotor.estimate;
    const motion = reportedMotion(quadrotor);
    const yawRad = turned(attitude.yawRad, headingErrorRad());
    fields.controlState = status.controlState;
    fields.batteryPercent = quadrotor.battery.percent;
    fields.pitchMilliDeg = milliDeg(attitude.pitchRad);
    fields.rollMilliDeg = milliDeg(attitude.rollRad);
    fields.yawMilliDeg = milliDeg(yawRad);
    fields.altitudeMm = milli(motion.altitudeM);
    fields.forwardMmPerS = motion.forwardMps * 1000;
    fields.rightMmPerS = motion.rightMps * 1000;
    fields.detectionType = config.number('detect:detect_type');
    fields.droneRotation = rotationMatrix(attitude, yawRad);
    if (profile.model === '1.0') {
      fields.frameCount = status.frameNumber;
    } else {
      const downMm = -milli(quadrotor.sensors.sonarM);
      fields.droneTranslationMm = isAloft(quadrotor) ? [position.x * 1000, position.y * -1000, downMm] : [0, 0, downMm];
    }
  },

  time(fields, _source, status) {
    fields.packedTime = packTime(status.clockMs);
  },

  trims(fields, { quadrotor, profile, models }) {
    const { trim } = quadrotor.estimate;
    const { offset } = models.use(Accelerometers);
    const learnt = models.use(TiltErrors);
    // A 1.0 reports degrees here, not millidegrees. In its captured packet, the trims equal the difference between its
    // two pairs of pitch and roll angles, divided by 1000.
    const unitsPerRad = profile.model === '1.0' ? DEG_PER_RAD : DEG_PER_RAD * 1000;
    fields.pitchMilliDeg = (trim.pitchRad + offset.pitchRad + learnt.pitch.trimRad) * unitsPerRad;
    fields.rollMilliDeg = (trim.rollRad + offset.rollRad + learnt.roll.trimRad) * unitsPerRad;
  },

  altitude(fields, { quadrotor }) {
    const { mode, targets } = quadrotor.autopilot;
    const sonarMm = milli(quadrotor.sensors.sonarM);
    fields.visionMm = milli(reportedHeightM(quadrotor));
    fields.downMmPerS = 0 - reportedMotion(quadrotor).climbMps * 1000;
    fields.referenceMm = mode === 'spinningUp' ? sonarMm : milli(targets.altitudeM);
    fields.rawMm = sonarMm;
  },

  windSpeed(fields, { quadrotor, models }) {
    const { wind, heading, forwardMps, rightMps } = quadrotor.estimate;
    const { x, y } = (wind.enabled ? wind : models.use(IndoorWind)).velocityMps;
    const leanPerMps = wind.enabled ? wind.hoverDragPerS / GRAVITY_MPS2 : 0;
    fields.speedMps = Math.sqrt(x * x + y * y);
    // This is the direction that the wind blows towards, clockwise from north (SDK navdata_common.h).
    fields.angleDeg = Math.atan2(0 - y, x) * DEG_PER_RAD;
    // We assume that the compensation angles are the tilt that holds the drone still against the wind. Adding 0 turns
    // a negative zero into a plain one.
    fields.compensationPitchRad = 0 + Math.atan(leanPerMps * (heading.x * x + heading.y * y));
    fields.compensationRollRad = 0 + Math.atan(leanPerMps * (heading.x * y - heading.y * x));
    fields.state1 = forwardMps * 1000;
    fields.state2 = rightMps * 1000;
    fields.state3 = x * 1000;
    fields.state4 = 0 - y * 1000;
  },

  kalmanPressure(fields, { quadrotor, models }) {
    const { estimate, sensors } = quadrotor;
    const { altitudeM, climbMps } = reportedMotion(quadrotor);
    const filter = models.use(HeightKalman);
    fields.pressureOffsetPa = filter.groundPa;
    fields.altitudeMm = altitudeM * 1000;
    // It is in mm/s, although the SDK says m/s.
    fields.verticalMps = climbMps * 1000;
    fields.pwmBiasMps2 = filter.missingThrustMps2;
    fields.pressureBiasPa = filter.pressureBiasPa;
    fields.sonarOffsetM = isAloft(quadrotor) ? estimate.height.terrainM : 0;
    fields.sonarPredictionMm = filter.predictedRangeM * 1000;
    // These three are standard deviations.
    fields.altitudeCovariance = filter.heightDeviationM;
    fields.pwmCovariance = filter.thrustDeviationMps2;
    fields.speedCovariance = filter.climbDeviationMps;
    fields.groundEffect = estimate.nearSurface ? 1 : 0;
    fields.innovationSumMm = filter.innovationSumM * 1000;
    fields.sonarRejected = sensors.sonarEcho ? 0 : 1;
  },
};
