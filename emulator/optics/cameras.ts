// Camera calibration and projection. The deterministic core imports this file, so it must not import three.js.
import type { Rotation, Vector } from '../../physics/geometry.ts';
import type { CameraName, Optics, PictureSize, View } from './view.ts';

/** Lens distortion coefficients, in OpenCV's order. The tangential terms p1 and p2 are always zero. */
export type Distortion = [k1: number, k2: number, p1: number, p2: number, k3: number];

/** A camera model in OpenCV's convention: (0, 0) is the middle of the top left pixel. */
export interface Intrinsics extends PictureSize {
  focalXPx: number;
  focalYPx: number;
  centerXPx: number;
  centerYPx: number;
  distortion: Distortion;
}

interface Mount {
  /** The position of the lens relative to the centre of mass. All three vectors are in body axes. */
  mountM: Vector;
  /** The direction in which the camera looks. */
  forward: Vector;
  /** The direction that is up in the picture. */
  up: Vector;
}

interface PicturePoint {
  xPx: number;
  yPx: number;
  /** The distance along the optical axis. */
  depthM: number;
}

interface Projector {
  /** Where the lens is in the world. */
  eye: Vector;
  /**
   * Returns the pixel position of a point, which may be outside the picture. Returns undefined if the point is behind
   * the lens, or so far to the side that the distortion polynomial is no longer increasing.
   */
  project(pointWorldM: Vector): PicturePoint | undefined;
}

export const LONGEST_SIDE_PX = 4096;
/** The near clipping plane. It is this close because the bottom camera of a landed drone is almost on the floor. */
export const NEAR_M = 0.01;
/**
 * Barrel distortion widens the field of view. None of our lenses sees farther to the side than this factor times the
 * undistorted view.
 */
const MAX_BARREL_WIDENING = 1.4;

/** Where the cameras are mounted. The values are assumed, and are the same on both models. */
export const CAMERA_MOUNTS: Record<CameraName, Mount> = {
  front: { mountM: { x: 0.18, y: 0, z: 0.01 }, forward: { x: 1, y: 0, z: 0 }, up: { x: 0, y: 0, z: 1 } },
  bottom: { mountM: { x: 0, y: 0, z: -0.02 }, forward: { x: 0, y: 0, z: -1 }, up: { x: 1, y: 0, z: 0 } },
};

type Pair = [x: number, y: number];

interface Calibration {
  sizePx: Pair;
  focalPx: Pair;
  centerPx: Pair;
  radial: [k1: number, k2: number, k3: number];
}

/** Measured on one real drone of each model. The source is calibrations/ in tum-vision/ardrone_autonomy. */
const CALIBRATIONS: Record<Optics['model'], Record<CameraName, Calibration>> = {
  '2.0': {
    front: { sizePx: [640, 360], focalPx: [562.0, 561.8], centerPx: [307.4, 190.1], radial: [-0.508, 0.249, 0] },
    bottom: { sizePx: [640, 360], focalPx: [687.0, 688.2], centerPx: [329.3, 159.3], radial: [-0.006, 0.037, 0] },
  },
  '1.0': {
    // This k3 is not measured. Without it the polynomial peaks before the picture's corners, so no ray reaches them.
    front: { sizePx: [320, 240], focalPx: [209.6, 210.8], centerPx: [161.3, 123.7], radial: [0.161, -0.281, 0.08] },
    bottom: { sizePx: [174, 144], focalPx: [197.6, 215.8], centerPx: [87.0, 70.1], radial: [0.256, -0.861, 0] },
  },
};

/** Scales the calibration to a picture size. Every size shows the same field of view. */
export function intrinsicsOf(
  { camera, optics }: Pick<View, 'camera' | 'optics'>,
  { width, height }: PictureSize,
): Intrinsics {
  const { sizePx, focalPx, centerPx, radial } = CALIBRATIONS[optics.model][camera];
  const [k1, k2, k3] = optics.distortion ? radial : [0, 0, 0];
  const scaleX = width / sizePx[0];
  const scaleY = height / sizePx[1];
  return {
    width,
    height,
    focalXPx: focalPx[0] * scaleX,
    focalYPx: focalPx[1] * scaleY,
    centerXPx: centerPx[0] * scaleX + (scaleX - 1) / 2,
    centerYPx: centerPx[1] * scaleY + (scaleY - 1) / 2,
    distortion: [k1, k2, 0, 0, k3],
  };
}

/** How much a lens scales a point's distance from the axis. The radius is in focal lengths, before distortion. */
export function magnification([k1, k2, , , k3]: Distortion, radiusSquared: number): number {
  return 1 + radiusSquared * (k1 + radiusSquared * (k2 + radiusSquared * k3));
}

/**
 * Whether the distorted radius still increases at this radius. For our lenses, once it stops increasing it never starts
 * again.
 */
function isIncreasingAt([k1, k2, , , k3]: Distortion, radiusSquared: number): boolean {
  return 1 + radiusSquared * (3 * k1 + radiusSquared * (5 * k2 + radiusSquared * 7 * k3)) > 0;
}

export function projectorOf(view: View, size: PictureSize): Projector {
  const { focalXPx, focalYPx, centerXPx, centerYPx, distortion } = intrinsicsOf(view, size);
  const { eye, forward, up, right } = axesOf(view);
  return {
    eye,
    project(pointWorldM) {
      const ray = addScaled(pointWorldM, eye, -1);
      const depthM = dot(ray, forward);
      if (depthM < NEAR_M) return undefined;
      const x = dot(ray, right) / depthM;
      const y = -dot(ray, up) / depthM;
      if (!isIncreasingAt(distortion, x * x + y * y)) return undefined;
      const scale = magnification(distortion, x * x + y * y);
      return { xPx: centerXPx + focalXPx * x * scale, yPx: centerYPx + focalYPx * y * scale, depthM };
    },
  };
}

/**
 * Returns a quick test of whether a sphere may be in view. The test can give false positives, but no false negatives.
 */
export function sphereInViewTest(view: View, radiusM: number): (centreWorldM: Vector) => boolean {
  const { sizePx, focalPx, centerPx } = CALIBRATIONS[view.optics.model][view.camera];
  const slope = (axis: 0 | 1): number =>
    (Math.max(centerPx[axis] + 1, sizePx[axis] - centerPx[axis]) / focalPx[axis]) *
    (view.optics.distortion ? MAX_BARREL_WIDENING : 1);
  const [slopeX, slopeY] = [slope(0), slope(1)];
  const [marginXM, marginYM] = [radiusM * Math.hypot(1, slopeX), radiusM * Math.hypot(1, slopeY)];
  const { eye, forward, up, right } = axesOf(view);
  return (centreWorldM) => {
    const ray = addScaled(centreWorldM, eye, -1);
    const depthM = dot(ray, forward);
    return (
      depthM > -radiusM &&
      Math.abs(dot(ray, right)) < depthM * slopeX + marginXM &&
      Math.abs(dot(ray, up)) < depthM * slopeY + marginYM
    );
  };
}

/** Returns a camera's position and axes in world coordinates. */
function axesOf({ camera, pose: { position, rotation } }: View): Record<'eye' | 'forward' | 'up' | 'right', Vector> {
  const mount = CAMERA_MOUNTS[camera];
  const forward = rotate(mount.forward, rotation);
  const up = rotate(mount.up, rotation);
  return { eye: addScaled(position, rotate(mount.mountM, rotation), 1), forward, up, right: cross(forward, up) };
}

function rotate(vector: Vector, rotation: Rotation): Vector {
  const turn = addScaled(cross(rotation, vector), vector, rotation.w);
  return addScaled(vector, cross(rotation, turn), 2 / (dot(rotation, rotation) + rotation.w ** 2));
}

function addScaled(a: Vector, b: Vector, scale: number): Vector {
  return { x: a.x + b.x * scale, y: a.y + b.y * scale, z: a.z + b.z * scale };
}

function cross(a: Vector, b: Vector): Vector {
  return { x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x };
}

function dot(a: Vector, b: Vector): number {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
