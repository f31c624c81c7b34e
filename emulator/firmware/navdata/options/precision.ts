import type { FieldNames } from '../../../../protocol/navdata/options.ts';

/**
 * Floats that are sent with 16 significant bits in place of 24. That is far finer than their noise, and the lowest byte,
 * which is as good as random, would make a recording of full navdata a tenth larger.
 */
export const COARSE_FLOATS: FieldNames = {
  physMeasures: ['accelerometersMilliG', 'gyrosDegPerS'],
  gyrosOffsets: ['offsetsDegPerS'],
  trims: ['pitchMilliDeg', 'rollMilliDeg'],
  pwm: ['thrustAltitude', 'altitudeIntegralMmPerS', 'yawIntegral', 'altitudeProportional', 'altitudeDerivative'],
  altitude: ['downMmPerS'],
  visionRaw: ['translationX', 'translationY'],
  vision: ['rollTrimRad', 'rollReferenceRad', 'pitchTrimRad', 'pitchReferenceRad', 'bodyVelocityMmPerS'],
  magneto: ['rawMilliGauss', 'rectifiedMilliGauss'],
  windSpeed: ['speedMps', 'angleDeg', 'state1', 'state2', 'state3', 'state4'],
  kalmanPressure: ['verticalMps', 'pwmBiasMps2', 'altitudeCovariance', 'speedCovariance'],
};
