// ../parameters.ts explains the source that follows each value.
export const CONTACT = {
  /** Closing speed at which a touch is a crash: that of a fall from 0.2 m. A landing touches down at about 0.7 m/s. */
  hardHitMps: 2, // Assumed
  /** A slower touch does not bounce, so that a drone comes to rest. */
  minimumBounceMps: 0.15, // Assumed
  /** The highest speed at which a drone is pushed out of a solid that it overlaps. */
  escapeMps: 0.5, // Assumed
  /** The limit on spin: in a harder hit the foam would crumple rather than spin the drone faster. */
  maximumSpinRadPerS: 40, // Assumed
  /** A surface steeper than 45° is a wall. */
  groundNormalZ: Math.SQRT1_2,
} as const;

/**
 * Each collider is a level disc with a rounded rim, or a ball if it is as high as it is wide. `upM` is the height of
 * its centre above the centre of mass. A contact that comes from within `rotorExposedRad` of straight above stops a
 * rotor. The sizes add up to 0.51 m across and 0.13 m high with the indoor hull, and to 0.45 m across without it.
 * All these values are assumed.
 */
export const COLLIDERS = {
  ring: { radiusM: 0.13, heightM: 0.08, upM: 0.042, friction: 0.2, restitution: 0.4, rotorExposedRad: Math.PI / 4 },
  rotor: { radiusM: 0.1, heightM: 0.03, upM: 0.03, friction: 0.3, restitution: 0.1, rotorExposedRad: Infinity },
  foot: { radiusM: 0.025, heightM: 0.05, upM: -0.023, friction: 0.8, restitution: 0.1, rotorExposedRad: 0 },
  fuselage: { radiusM: 0.055, heightM: 0.11, upM: 0.015, friction: 0.5, restitution: 0.2, rotorExposedRad: 0 },
} as const;

export const GUSTS = {
  timeConstantS: 2, // Assumed
  /** Near the ground, the air moves less up and down than sideways. */
  verticalShare: 0.3, // Assumed
} as const;
