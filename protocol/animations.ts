/**
 * The flight animations, indexed by id. The names are node-ar-drone's, and the default durations are from the SDK's
 * navdata_common.h.
 */
export const FLIGHT_ANIMATIONS = [
  { name: 'phiM30Deg', defaultMs: 1000 },
  { name: 'phi30Deg', defaultMs: 1000 },
  { name: 'thetaM30Deg', defaultMs: 1000 },
  { name: 'theta30Deg', defaultMs: 1000 },
  { name: 'theta20degYaw200deg', defaultMs: 1000 },
  { name: 'theta20degYawM200deg', defaultMs: 1000 },
  { name: 'turnaround', defaultMs: 5000 },
  { name: 'turnaroundGodown', defaultMs: 5000 },
  { name: 'yawShake', defaultMs: 2000 },
  { name: 'yawDance', defaultMs: 5000 },
  { name: 'phiDance', defaultMs: 5000 },
  { name: 'thetaDance', defaultMs: 5000 },
  { name: 'vzDance', defaultMs: 5000 },
  { name: 'wave', defaultMs: 5000 },
  { name: 'phiThetaMixed', defaultMs: 5000 },
  { name: 'doublePhiThetaMixed', defaultMs: 5000 },
  { name: 'flipAhead', defaultMs: 15 },
  { name: 'flipBehind', defaultMs: 15 },
  { name: 'flipLeft', defaultMs: 15 },
  { name: 'flipRight', defaultMs: 15 },
] as const;

export type FlightAnimationName = (typeof FLIGHT_ANIMATIONS)[number]['name'];
