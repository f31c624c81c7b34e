import { AABB, Quaternion, Transform, Vec3 } from 'cannon-es';
import type { Solid } from './geometry.ts';

/** Something convex that a drone can touch. */
export interface Obstacle {
  /**
   * The signed distance from the surface to a point, negative inside. Sets `outward` to the gradient of that distance.
   */
  distanceM(point: Vec3, outward: Vec3): number;
}

export const GROUND: Obstacle = {
  distanceM(point, outward) {
    outward.set(0, 0, 1);
    return point.z;
  },
};

const local = new Vec3();
const signOf = (value: number): number => (value < 0 ? -1 : 1);

/** A box or a cylinder, with its transforms and bounds precomputed for distance and ray queries. */
export class Block implements Obstacle {
  readonly centre: Vec3;
  readonly rotation: Quaternion;
  readonly worldToLocal: Quaternion;
  readonly halfSize: Vec3;
  readonly round: boolean;
  readonly bounds = new AABB();

  constructor(solid: Solid) {
    const { position, rotation } = solid.pose;
    this.centre = new Vec3(position.x, position.y, position.z);
    this.rotation = new Quaternion(rotation.x, rotation.y, rotation.z, rotation.w);
    this.worldToLocal = this.rotation.conjugate();
    this.round = solid.shape === 'cylinder';
    this.halfSize =
      solid.shape === 'box'
        ? new Vec3(solid.sizeM.x / 2, solid.sizeM.y / 2, solid.sizeM.z / 2)
        : new Vec3(solid.radiusM, solid.radiusM, solid.heightM / 2);
    const own = new AABB({ lowerBound: this.halfSize.negate(), upperBound: this.halfSize });
    own.toWorldFrame(new Transform({ position: this.centre, quaternion: this.rotation }), this.bounds);
  }

  distanceM(point: Vec3, outward: Vec3): number {
    const { halfSize, round } = this;
    point.vsub(this.centre, local);
    this.worldToLocal.vmult(local, local);
    // The point's distance beyond each pair of faces. A cylinder has one wall in place of the first two pairs.
    const radialM = round ? Math.sqrt(local.x * local.x + local.y * local.y) : Math.abs(local.x);
    const x = radialM - halfSize.x;
    const y = round ? -Infinity : Math.abs(local.y) - halfSize.y;
    const z = Math.abs(local.z) - halfSize.z;
    let distanceM = Math.max(x, y, z);
    if (distanceM > 0) {
      outward.set(Math.max(x, 0), Math.max(y, 0), Math.max(z, 0));
      distanceM = outward.normalize();
    } else if (distanceM === z) outward.set(0, 0, 1);
    else if (distanceM === y) outward.set(0, 1, 0);
    else outward.set(1, 0, 0);

    const up = outward.z * signOf(local.z);
    if (round && radialM > 0) outward.set((outward.x * local.x) / radialM, (outward.x * local.y) / radialM, up);
    else outward.set(outward.x * signOf(local.x), outward.y * signOf(local.y), up);
    this.rotation.vmult(outward, outward);
    return distanceM;
  }
}
