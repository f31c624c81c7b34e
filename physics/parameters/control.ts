// ../parameters.ts explains the source that follows each value.
import { RAD_PER_DEG } from '../maths.ts';

/** The factory's indoor settings (SDK). */
export const DEFAULT_LIMITS = {
  tiltRad: 12 * RAD_PER_DEG,
  climbMps: 0.7,
  yawRadPerS: 100 * RAD_PER_DEG,
  ceilingM: 3,
  floorM: 0.05,
} as const;

export const TILT_LOOP = {
  referenceLagS: 0.16, // Logs
  anglePerS: 7.81, // Regression: 7.81 in five flights and 8.79 in two
  integralPerS2: 8.4, // Fitted; regression gives 6.8 and 7.8
  rollRatePerS: 15, // Fitted
  pitchRatePerS: 9.7, // Fitted
  maximumIntegralRadPerS: 12, // Assumed
} as const;

export const YAW_LOOP = {
  pwmPerRadPerS: 97, // Regression
  maximumPwm: 92, // Regression
  feedbackLagS: 0.027, // Fitted
  /** The motor range that is reserved for yaw even at full thrust. */
  reservedPwm: 60, // Fitted
  /** The fraction of the commanded yaw rate that is reached against drag. */
  rateGain: 0.92, // Logs: 0.9 to 0.94 on a full-stick step
  /** How long the drone keeps turning after the command stops. */
  responseS: 0.04, // Tuned: the heading stays where the stick left it
  // The gains of the heading hold. Assumed.
  headingPerS: 1.5,
  integralPerS2: 0.5,
  maximumErrorRad: 0.3, // Assumed
} as const;

export const CLIMB_LOOP = {
  referenceLagS: 0.05, // Logs
  /** The climb rate divided by stick × limit. */
  stickGain: 1.06, // Fitted; the logs give 1.0 to 1.1
  // Regression: 49 pwm per m/s, 103 per m and 48.5 per m s. In hover, one pwm count gives 0.069 m/s² (Logs).
  responseS: 0.3,
  altitudePerS: 2.1,
  integralPerS3: 3.3,
  maximumIntegralMps2: 3, // Assumed
  /** How long the integral waits after lift-off. */
  settlingS: 1.8, // Tuned: the first hover has a mean of 0.747 to 0.76 m
  maximumErrorM: 0.4, // Assumed
  maximumAccelerationMps2: 6, // Assumed
  /** These two set how early the drone slows down for the ceiling and floor limits. */
  approachPerS: 4, // Assumed
  lookAheadS: 0.4, // Assumed
} as const;

/** Height lost at full power reduces the tilt and yaw allowed. Assumed: no log comes near the limits of the motors. */
export const SAG = {
  /** The loss of height at which no tilt or yaw would be allowed. */
  levelAtM: 0.4,
  maximumM: 0.32,
  recoveryMps: 0.1,
} as const;

// Tuned: 0.5 m/s falls below 0.1 m/s in 0.6 to 1 s, using 4 to 9° of tilt.
export const HOLD_LOOP = {
  speedPerS: 1.8,
  positionPerS: 0.9,
  integralPerS2: 0.5,
  maximumErrorM: 1.5,
  /** While braking, the target speed points against the motion and grows at this rate. */
  brakingMps2: 0.1,
  stoppedMps: 0.1,
  brakeTimeoutS: 3,
} as const;

export const TAKE_OFF = {
  idlePwm: 70, // Logs
  idleS: 1.55, // Logs
  rampPwmPerS: 80, // Logs
  slowFromPwm: 180, // Logs
  slowPwmPerS: 32, // Tuned: lift-off by 3.9 s. The logs have 20, and a ground effect that is not modelled
  liftOffM: 0.24, // Logs: the first altitude shown is about 0.25 m
  climbMps: 1, // Regression
  approachPerS: 3.7, // Tuned: it passes 0.7 m after 0.55 to 0.75 s, and peaks at 0.72 to 0.86 m
  climbS: 3, // Logs
} as const;

export const LANDING = {
  descentMps: 0.8, // Logs
  responseS: 0.077, // Tuned: down from 0.75 m in 1.05 to 1.2 s
  /**
   * Upward acceleration beyond what the rotors explain. More than this must come from the ground, and means touch-down.
   */
  supportMps2: 2.5, // Assumed
  /** How long that acceleration must last if the sonar does not confirm the touch-down. */
  unconfirmedS: 1, // Assumed
} as const;

/** Navdata shows minor state 5, for a stick that opposes the motion, until the speed falls below this. */
export const REVERSING_MPS = 0.5; // Logs

export const COMPASS_SPIN_RAD_PER_S = 100 * RAD_PER_DEG; // Assumed
