import { type Body, Vec3 } from 'cannon-es';
import type { Obstacle } from './obstacles.ts';
import type { COLLIDERS } from './parameters.ts';

export type ColliderKind = (typeof COLLIDERS)[keyof typeof COLLIDERS];

const MAX_ITERATIONS = 4;
const BISECTION_STEPS = 8;
const TOLERANCE_M = 1e-4;

const offset = new Vec3();
const rim = new Vec3();
const stride = new Vec3();
const start = new Vec3();

/** One convex collision shape of an airframe: all points within `paddingM` of a flat disc, which is called its core. */
export class Collider implements Obstacle {
  readonly kind: ColliderKind;
  readonly paddingM: number;
  /** The centre and the axis are in world coordinates, as of the last `updatePose`. */
  readonly centre = new Vec3();
  readonly axis = new Vec3();
  private readonly coreRadiusM: number;
  private readonly bodyOffsetM: Vec3;

  constructor(kind: ColliderKind, forwardM: number, leftM: number) {
    this.kind = kind;
    this.paddingM = kind.heightM / 2;
    this.coreRadiusM = kind.radiusM - this.paddingM;
    this.bodyOffsetM = new Vec3(forwardM, leftM, kind.upM);
  }

  updatePose({ position, quaternion }: Body): void {
    quaternion.vmult(this.bodyOffsetM, this.centre).vadd(position, this.centre);
    quaternion.vmult(Vec3.UNIT_Z, this.axis);
  }

  distanceM(point: Vec3, outward: Vec3): number {
    const { axis, coreRadiusM } = this;
    point.vsub(this.centre, outward);
    outward.addScaledVector(-outward.dot(axis), axis, offset);
    const radialM = offset.length();
    outward.addScaledVector(radialM > coreRadiusM ? -coreRadiusM / radialM : -1, offset, outward);
    const fromCoreM = outward.normalize();
    if (fromCoreM === 0) outward.copy(axis);
    return fromCoreM - this.paddingM;
  }

  /** Sets `point` to the point of the core that is deepest behind a plane with this normal. */
  deepestPoint(normal: Vec3, point: Vec3): void {
    normal.addScaledVector(-normal.dot(this.axis), this.axis, offset);
    const slope = offset.length();
    this.centre.addScaledVector(slope > 1e-9 ? -this.coreRadiusM / slope : 0, offset, point);
  }

  /**
   * Sets `point` to the point of the core nearest to an obstacle, by the Frank-Wolfe method, and returns its distance.
   */
  nearestPoint(obstacle: Obstacle, point: Vec3, outward: Vec3): number {
    let distanceM = obstacle.distanceM(point.copy(this.centre), outward);
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.deepestPoint(outward, rim);
      rim.vsub(start.copy(point), stride);
      if (stride.dot(outward) > -TOLERANCE_M) break;
      distanceM = obstacle.distanceM(point.copy(rim), outward);
      if (stride.dot(outward) <= 0) continue;
      for (let halving = 0, share = 1, step = 0.5; halving < BISECTION_STEPS; halving++, step /= 2) {
        share += stride.dot(outward) > 0 ? -step : step;
        distanceM = obstacle.distanceM(start.addScaledVector(share, stride, point), outward);
      }
    }
    return distanceM;
  }
}
