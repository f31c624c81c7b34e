/** World axes are right-handed with z up; body axes are x forward, y left, z up. Lengths are metres. */
export interface Vector {
  x: number;
  y: number;
  z: number;
}

/** Turns body axes into world axes. */
export interface Rotation extends Vector {
  w: number;
}

export interface Pose {
  position: Vector;
  rotation: Rotation;
}

/** Uses the drone's sign convention: roll right, nose up and a clockwise turn seen from above are positive. */
export interface Attitude {
  rollRad: number;
  pitchRad: number;
  yawRad: number;
}

/** Something fixed that a drone can hit and its sonar can see. The ground, at z = 0, is always there. */
export type Solid =
  { shape: 'box'; pose: Pose; sizeM: Vector } | { shape: 'cylinder'; pose: Pose; radiusM: number; heightM: number };
