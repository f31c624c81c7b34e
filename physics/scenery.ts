import { Vec3 } from 'cannon-es';
import type { Solid, Vector } from './geometry.ts';
import { memoised } from './memoised.ts';
import type { Block } from './obstacles.ts';
import { CONTACT } from './parameters.ts';
import { RayCaster } from './rays.ts';

const DOWN: Vector = { x: 0, y: 0, z: -1 };
/** A point this close to a surface is on it. */
const TOUCHING_M = 0.001;

const lowest = new Vec3();
const highest = new Vec3();

const raysOf = memoised((solids: readonly Solid[]) => new RayCaster(solids));

/** The ground and everything fixed on it. A solid's pose is that of its centre. */
export class Scenery {
  private rays: RayCaster;

  constructor(solids: readonly Solid[]) {
    this.rays = raysOf(solids);
  }

  setSolids(solids: readonly Solid[]): void {
    this.rays = raysOf(solids);
  }

  /** The distance to the first surface straight down. */
  depthBelowM(point: Vector): number {
    return this.rays.distanceM(point, DOWN, Infinity);
  }

  /** Fills the start of `found` with the solids that may be within reach of a point, and returns how many there are. */
  near({ x, y, z }: Vector, reachM: number, found: Block[]): number {
    lowest.set(x - reachM, y - reachM, z - reachM);
    highest.set(x + reachM, y + reachM, z + reachM);
    return this.rays.blocks.search(lowest, highest, found);
  }

  /**
   * Where a drone placed at this point would stand: the point, raised out of any solid that contains it, and the
   * surface normal there. In mid-air the normal points straight up.
   */
  standingPlace({ x, y, z }: Vector): { position: Vec3; normal: Vec3 } {
    const position = new Vec3(x, y, z);
    const normal = new Vec3();
    const found: Block[] = [];
    const touches = (): boolean => {
      found.length = this.near(position, TOUCHING_M, found);
      return found.some((block) => block.distanceM(position, normal) < TOUCHING_M);
    };
    if (touches()) {
      while (touches()) position.z += TOUCHING_M;
      position.z -= this.depthBelowM(position);
    }
    if (!touches() || normal.z < CONTACT.groundNormalZ) normal.set(0, 0, 1);
    return { position, normal };
  }
}
