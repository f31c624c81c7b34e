import { Vec3 } from 'cannon-es';
import type { Vector } from './geometry.ts';
import { lagShare } from './maths.ts';
import { GUSTS } from './parameters.ts';
import type { Random } from './random.ts';

export interface Wind {
  /** The mean velocity of the air, along the world's axes. */
  steadyMps: Vector;
  /** The standard deviation of the gusts, along each level axis. */
  gustsMps: number;
}

const GUST_DECAY = 1 - lagShare(GUSTS.timeConstantS);
const GUST_GAIN = Math.sqrt(1 - GUST_DECAY ** 2);

/** The wind and its gusts, which are the same everywhere in a world. */
export class Air {
  readonly velocityMps = new Vec3();
  private readonly random: Random;
  /** A Gauss-Markov process on each axis, with a standard deviation of 1. */
  private readonly gust = new Vec3();

  constructor(random: Random) {
    this.random = random;
  }

  /** Advances the gusts by one step. Returns whether the velocity has changed. */
  step({ steadyMps, gustsMps }: Wind): boolean {
    const { gust, random, velocityMps } = this;
    if (gustsMps > 0) {
      gust.x = GUST_DECAY * gust.x + GUST_GAIN * random.gaussian();
      gust.y = GUST_DECAY * gust.y + GUST_GAIN * random.gaussian();
      gust.z = GUST_DECAY * gust.z + GUST_GAIN * random.gaussian();
    }
    const x = steadyMps.x + gustsMps * gust.x;
    const y = steadyMps.y + gustsMps * gust.y;
    const z = steadyMps.z + gustsMps * gust.z * GUSTS.verticalShare;
    if (x === velocityMps.x && y === velocityMps.y && z === velocityMps.z) return false;
    velocityMps.set(x, y, z);
    return true;
  }
}
