import type { Attitude } from '../../../../physics/geometry.ts';
import { DEG_PER_RAD } from '../../../../physics/maths.ts';
import { GRAVITY_MPS2 } from '../../../../physics/parameters.ts';
import { type Fillers, isAloft, milli, milliDeg, packTime, reportedMotion } from './filler.ts';

/** Rz(yaw) · Ry(pitch) · Rx(roll), row by row. */
function rotationMatrix({ rollRad, pitchRad, yawRad }: Attitude): number[] {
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
  demo(fields, { quadrotor, config, profile }, status) {
    const { attitude, position } = quadrotor.estimate;
    const motion = reportedMotion(quadrotor);
    fields.controlState = status.controlState;
    fields.batteryPercent = quadrotor.battery.percent;
    fields.pitchMilliDeg = milliDeg(attitude.pitchRad);
    fields.rollMilliDeg = milliDeg(attitude.rollRad);
    fields.yawMilliDeg = milliDeg(attitude.yawRad);
    fields.altitudeMm = milli(motion.altitudeM);
    fields.forwardMmPerS = motion.forwardMps * 1000;
    fields.rightMmPerS = motion.rightMps * 1000;
    fields.detectionType = config.number('detect:detect_type');
    fields.droneRotation = rotationMatrix(attitude);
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

  trims(fields, { quadrotor, profile }) {
    // A 1.0 reports degrees here, not millidegrees. In its captured packet, the trims equal the difference between its
    // two pairs of pitch and roll angles, divided by 1000.
    const unitsPerRad = profile.model === '1.0' ? DEG_PER_RAD : DEG_PER_RAD * 1000;
    fields.pitchMilliDeg = quadrotor.estimate.trim.pitchRad * unitsPerRad;
    fields.rollMilliDeg = quadrotor.estimate.trim.rollRad * unitsPerRad;
  },

  altitude(fields, { quadrotor }) {
    const { altitudeM, climbMps, upMps2 } = reportedMotion(quadrotor);
    const aloft = isAloft(quadrotor);
    const sonarMm = milli(quadrotor.sensors.sonarM);
    fields.visionMm = aloft ? milli(altitudeM) : sonarMm;
    fields.downMmPerS = 0 - climbMps * 1000;
    fields.referenceMm = aloft ? milli(quadrotor.autopilot.targets.altitudeM) : 0;
    fields.rawMm = sonarMm;
    fields.observerAccelerationMps2 = upMps2;
    fields.observerAltitudeM = altitudeM;
    fields.observerVector = [altitudeM, climbMps, aloft ? quadrotor.estimate.height.accelerationBiasMps2 : 0];
  },

  windSpeed(fields, { quadrotor }) {
    const { forwardMps, rightMps } = reportedMotion(quadrotor);
    const { wind, heading } = quadrotor.estimate;
    const { x, y } = wind.velocityMps;
    const leanPerMps = wind.hoverDragPerS / GRAVITY_MPS2;
    fields.speedMps = wind.speedMps;
    // This is the direction that the wind blows towards, clockwise from north (SDK navdata_common.h).
    fields.angleDeg = Math.atan2(0 - y, x) * DEG_PER_RAD;
    // We assume that the compensation angles are the tilt that holds the drone still against the wind.
    fields.compensationPitchRad = Math.atan(leanPerMps * (heading.x * x + heading.y * y));
    fields.compensationRollRad = Math.atan(leanPerMps * (heading.x * y - heading.y * x));
    fields.state1 = forwardMps * 1000;
    fields.state2 = rightMps * 1000;
  },

  kalmanPressure(fields, { quadrotor }) {
    const { estimate, sensors, autopilot } = quadrotor;
    const { altitudeM, climbMps } = reportedMotion(quadrotor);
    const terrainM = isAloft(quadrotor) ? estimate.height.terrainM : 0;
    fields.pressureOffsetPa = estimate.height.groundPressurePa;
    fields.altitudeMm = altitudeM * 1000;
    fields.verticalMps = climbMps;
    fields.sonarOffsetM = terrainM;
    fields.sonarPredictionMm = (altitudeM - terrainM) * 1000;
    fields.groundEffect = estimate.nearSurface ? 1 : 0;
    fields.sonarRejected = sensors.sonarEcho ? 0 : 1;
    fields.thrustAltitude = autopilot.outputs.thrustPwm - autopilot.outputs.feedForwardPwm;
  },
};
