// ../parameters.ts explains the source that follows each value.
export const GRAVITY_MPS2 = 9.81;

export const HULL_MASSES = {
  indoor: { massKg: 0.481, inertiaKgM2: { x: 0.0034, y: 0.004, z: 0.0069 } }, // TUD
  outdoor: { massKg: 0.445, inertiaKgM2: { x: 0.0024, y: 0.0029, z: 0.0046 } }, // TUD, less the difference in TUE
} as const;

export type Hull = keyof typeof HULL_MASSES;

export const BODY = {
  ...HULL_MASSES.indoor,
  /** From the centre to a rotor, along each of the two level body axes. */
  armM: 0.126, // TUD
  centreAboveFeetM: 0.048, // TUE
} as const;

/** Front left, front right, rear right, rear left. `clockwise` is seen from above (PPZ). */
export const ROTOR_LAYOUT = [
  { front: 1, left: 1, clockwise: 1 },
  { front: 1, left: -1, clockwise: -1 },
  { front: -1, left: -1, clockwise: 1 },
  { front: -1, left: 1, clockwise: -1 },
] as const;

export const ROTOR = {
  maximumPwm: 255,
  baseRadPerS: 130.9, // TUD
  radPerSPerPwm: 1.451, // TUD
  /** Thrust in N and torque in N m, as polynomials of the speed in rad/s. */
  thrust: { square: 1.021e-5, linear: -7.04e-4 }, // TUD
  torque: { square: 2.4e-7, linear: -9.9e-6 }, // TUD
  /** The share of that thrust that lifts the drone. */
  installedThrust: 0.93, // Tuned: hover at pwm 174 to 191
  lagS: 0.032, // PPZ, taking its loop to run at 512 Hz
  inertiaKgM2: 1.25e-5, // Fitted; the logs give 1e-5 to 2.5e-5
  thrustSpread: 0.015, // Tuned: hover pwm differs between motors by up to 28
  /** The standard deviation of a rotor axis's tangential tilt, which gives the drone a yaw torque. */
  skewRad: 0.012, // Tuned: a yaw stick of -5 to 13 °/s is needed to keep still
  efficiency: 0.88, // Assumed, for the rated 10 to 12 minutes of hover
} as const;

export const DRAG = {
  /** Rotor drag in the plane of the rotors at hover speed, as deceleration per unit of airspeed. */
  rotorPerS: 0.507, // Fitted; the logs give 0.35 to 0.62 with the drag of the body
  /**
   * The height above the centre of mass at which rotor drag acts. Its torque tilts a moving drone back towards level.
   */
  aboveCentreM: 0.143, // Fitted: 0.035 N m per m/s, where the logs give 0.033
  /** Rotor drag along the rotors' axis: a rotor that climbs loses thrust. */
  axialPerS: 1.1, // Fitted; the accelerometer in the logs gives 0.3 to 0.9
  bodyNPerMps2: 0.012, // Assumed: a fall tops out at 20 m/s
  spinNmPerRadPerS: 0.0005, // Assumed
} as const;

/** Turbulence from the drone's own downwash, as a random, slowly changing fraction of each rotor's thrust. */
export const TURBULENCE = {
  periodSteps: 8,
  liftShare: 0.014, // Tuned: altitude in hover has a deviation of 7 to 26 mm
  rollShare: 0.006, // Tuned: roll has a deviation of 0.3 to 1.2°
  pitchShare: 0.0033, // Tuned: pitch has a deviation of 0.25 to 0.7°
  /** A random tilt of the rotor axes, which acts like `ROTOR.skewRad`. */
  swirlRad: 0.005, // Tuned: the heading wanders by 1 to 7°
  timeConstantS: 0.6, // Assumed
} as const;
