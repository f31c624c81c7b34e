import { Vec3 } from 'cannon-es';
import { BoundsTree } from './bounds-tree.ts';
import type { Solid, Vector } from './geometry.ts';
import { Block } from './obstacles.ts';

/** A bound on a ray's length that is longer than any world is wide. */
const MAX_LENGTH_M = 1e5;

const lowest = new Vec3();
const highest = new Vec3();
const origin = new Vec3();
const direction = new Vec3();
/** The stretch of a ray that lies inside a solid. */
const inside = { fromM: 0, toM: 0 };

function clipToSlab(start: number, slope: number, half: number): void {
  if (slope === 0) {
    if (Math.abs(start) > half) inside.toM = -Infinity;
    return;
  }
  const middleM = -start / slope;
  inside.fromM = Math.max(inside.fromM, middleM - half / Math.abs(slope));
  inside.toM = Math.min(inside.toM, middleM + half / Math.abs(slope));
}

function clipToTube(radiusM: number): void {
  const slope = Math.hypot(direction.x, direction.y);
  if (slope < 1e-9) {
    clipToSlab(Math.hypot(origin.x, origin.y), 0, radiusM);
    return;
  }
  const alongM = (origin.x * direction.x + origin.y * direction.y) / slope;
  const acrossM = (origin.x * direction.y - origin.y * direction.x) / slope;
  if (Math.abs(acrossM) > radiusM) inside.toM = -Infinity;
  else clipToSlab(alongM, slope, Math.sqrt(radiusM ** 2 - acrossM ** 2));
}

/** Casts rays at solids and the ground. Cannon's own ray cast tests every triangle, and is far slower. */
export class RayCaster {
  readonly blocks: BoundsTree<Block>;
  private readonly near: Block[] = [];

  constructor(solids: readonly Solid[]) {
    this.blocks = new BoundsTree(solids.map((solid) => new Block(solid)));
  }

  /** The distance to the first surface along a unit vector, or `farthestM` if there is none before that. */
  distanceM(from: Vector, along: Vector, farthestM: number): number {
    let nearestM = along.z < 0 ? Math.min(from.z / -along.z, farthestM) : farthestM;
    const lengthM = Math.min(nearestM, MAX_LENGTH_M);
    const x = from.x + along.x * lengthM;
    const y = from.y + along.y * lengthM;
    const z = from.z + along.z * lengthM;
    lowest.set(Math.min(from.x, x), Math.min(from.y, y), Math.min(from.z, z));
    highest.set(Math.max(from.x, x), Math.max(from.y, y), Math.max(from.z, z));
    for (let index = this.blocks.search(lowest, highest, this.near) - 1; index >= 0; index--) {
      const { centre, worldToLocal, halfSize, round } = this.near[index];
      origin.set(from.x - centre.x, from.y - centre.y, from.z - centre.z);
      direction.set(along.x, along.y, along.z);
      if (origin.lengthSquared() - origin.dot(direction) ** 2 > halfSize.lengthSquared()) continue;
      worldToLocal.vmult(origin, origin);
      worldToLocal.vmult(direction, direction);
      inside.fromM = 0;
      inside.toM = nearestM;
      clipToSlab(origin.z, direction.z, halfSize.z);
      if (round) {
        clipToTube(halfSize.x);
      } else {
        clipToSlab(origin.x, direction.x, halfSize.x);
        clipToSlab(origin.y, direction.y, halfSize.y);
      }
      if (inside.fromM <= inside.toM) nearestM = inside.fromM;
    }
    return nearestM;
  }
}
