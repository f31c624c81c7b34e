// ../parameters.ts explains the source that follows each value.
import { RAD_PER_DEG } from '../maths.ts';

/** Noise and bias are standard deviations. */
export const SENSORS = {
  gyro: {
    noiseRadPerS: 0.04 * RAD_PER_DEG, // Logs
    vibrationRadPerS: 2 * RAD_PER_DEG, // Logs: 2 to 4.4 °/s in hover (0.8 to 2.8 in yaw), real motion included
    biasRadPerS: 0.4 * RAD_PER_DEG, // Packet
    /** The drift of the yaw gyro's bias while the motors run. */
    driftRadPerS: { deviation: 0.06 * RAD_PER_DEG, timeConstantS: 60 }, // Assumed
  },
  accelerometer: {
    noiseMps2: 0.04, // Logs: 2 to 6 mg
    vibrationMps2: 0.06, // Logs: 8 to 13 mg along z in hover
    biasMps2: 0.03, // Assumed
    /** The drift of the bias along x and y. */
    driftMps2: { deviation: 0.02, timeConstantS: 30 }, // Tuned: at rest, angles wander 0.1 to 1.1° in 25 s
  },
  sonar: {
    periodSteps: 10, // Logs: 19 to 22 Hz
    floorM: 0.24, // Logs
    rangeM: 6, // UVA
    coneRad: 25 * RAD_PER_DEG, // UVA
    noiseM: 0.003, // Logs
    maximumTiltRad: 45 * RAD_PER_DEG, // Assumed
  },
  barometer: {
    periodSteps: 5, // Assumed
    groundPa: 101_586, // Packet
    paPerM: 12, // The standard atmosphere
    noisePa: 3, // Assumed
    driftPa: { deviation: 1.5, timeConstantS: 60 }, // Assumed
  },
  magnetometer: {
    periodSteps: 4, // Assumed
    northGauss: 0.168, // Packet
    downGauss: 0.287, // Packet
    noiseGauss: 0.003, // Assumed
    /** The part of the drone's own magnetic field that the factory's calibration does not remove. */
    hardIronGauss: 0.003, // Assumed
    driftGauss: { deviation: 0.003, timeConstantS: 30 }, // Assumed
  },
  flow: {
    periodSteps: 3, // UVA: the bottom camera takes 60 frames a second
    noiseMps: 0.02, // Tuned: vx changes by 0.6 to 2.6 mm/s between samples
    biasMps: 0.003, // Assumed
    /** Above this height, noise grows in proportion to height. */
    sharpBelowM: 1.5, // Assumed
    highestM: 15, // Assumed
    maximumTiltRad: 50 * RAD_PER_DEG, // Assumed
    /** The highest ratio of speed to height. The ground then moves by a third of the picture between frames. */
    fastestRadPerS: 10, // Assumed
    /** The extra noise at that ratio, as a multiple of the usual noise. */
    blurGrowth: 4, // Assumed
  },
  gps: {
    periodSteps: 40, // Assumed: 5 Hz
    levelDriftM: { deviation: 1.5, timeConstantS: 60 }, // Assumed
    heightDriftM: { deviation: 3, timeConstantS: 60 }, // Assumed
    noiseMps: 0.07, // Packet: 0.1 m/s at rest
  },
} as const;

/** The shaking of the navigation board by unbalanced rotors. Sizes are standard deviations in hover. */
export const VIBRATION = {
  /** The range of real units, as a factor on the sizes below. */
  unitFactor: [0.17, 1.2], // Logs: one unit shakes a sixth as much as two others
  /** How the rotors of one unit differ. */
  rotorFactor: [0.5, 1.5], // Assumed
  levelMps2: 1.15, // Logs: 50 to 200 mg
  verticalMps2: 0.2, // Logs: 18 to 30 mg, with the noise
  radPerS: 20 * RAD_PER_DEG, // Logs: 11 to 35 °/s
} as const;

/**
 * The estimator's settings, all assumed. Each `RadPerS` is the bandwidth with which a sensor corrects the inertial
 * estimate.
 */
export const ESTIMATOR = {
  flowRadPerS: 2,
  /** Drag replaces optical flow once that has been lost for `coastS`, which is longer than a flip. */
  dragRadPerS: 1,
  coastS: 1,
  compassRadPerS: 0.3,
  sonarRadPerS: 3,
  barometerRadPerS: 0.25,
  /** How long biases and offsets are averaged. */
  calibrationS: 2,
  /** A sudden change of sonar range larger than this is taken to be furniture, not motion. */
  terrainStepM: 0.1,
  /** How fast a sudden correction is blended into the altitude. */
  catchUpMps: 0.5,
  /** How long the ground's pressure is averaged in flight. */
  groundPressureS: 20,
  /** If the barometer and the sonar differ by more than this, one of them is wrong. */
  disagreementM: 0.6,
  compassErrorLagS: 0.5,
  windS: 1.5,
} as const;
