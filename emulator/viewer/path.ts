import type { Vector } from '../../physics/geometry.ts';
import { countUntil } from './count-until.ts';

/** A trail is at least 50 m long at this spacing. The limit keeps the cost of a frame the same in a long flight. */
export const MAX_TRAIL_POINTS = 1500;
const SPACING_M = 0.035;

export interface Extent {
  minX: number;
  maxX: number;
  minY: number;
  maxY: number;
}

export const emptyExtent = (): Extent => ({ minX: Infinity, maxX: -Infinity, minY: Infinity, maxY: -Infinity });

export function widenExtent(extent: Extent, { x, y }: Pick<Vector, 'x' | 'y'>): Extent {
  extent.minX = Math.min(extent.minX, x);
  extent.maxX = Math.max(extent.maxX, x);
  extent.minY = Math.min(extent.minY, y);
  extent.maxY = Math.max(extent.maxY, y);
  return extent;
}

export const distanceM = (one: Vector, other: Vector): number =>
  Math.hypot(one.x - other.x, one.y - other.y, one.z - other.z);

/** A drone cannot fly this far between two points, so a longer step means that it was moved. It leaves no trail. */
export const isJump = (from: Vector, to: Vector): boolean => distanceM(from, to) > 3;

/** Where a drone has been. A hover adds few points, because a point is kept only once the drone has moved. */
export class Path {
  readonly extent = emptyExtent();
  readonly #points: (Vector & { timeMs: number })[] = [];

  add(timeMs: number, { x, y, z }: Vector): void {
    const last = this.#points.at(-1);
    if (last && distanceM(last, { x, y, z }) < SPACING_M) return;
    this.#points.push({ x, y, z, timeMs });
    widenExtent(this.extent, { x, y });
  }

  /** Drops the points that no later trail can show. A live view calls it, since it never goes back in time. */
  dropOldPoints(): void {
    this.#points.splice(0, this.#points.length - MAX_TRAIL_POINTS);
  }

  /** Returns the trail that leads to `position`, where the drone is at `timeMs`. */
  before(timeMs: number, position: Vector): Vector[] {
    const count = this.#countUntil(timeMs);
    return [...this.#points.slice(Math.max(0, count - MAX_TRAIL_POINTS + 1), count), position];
  }

  /** Returns the trail that leads on from `position`. */
  after(timeMs: number, position: Vector): Vector[] {
    const count = this.#countUntil(timeMs);
    return [position, ...this.#points.slice(count, count + MAX_TRAIL_POINTS - 1)];
  }

  /** Returns a trail that has `timeMs` in its middle. */
  around(timeMs: number): Vector[] {
    const first = Math.max(0, this.#countUntil(timeMs) - MAX_TRAIL_POINTS / 2);
    return this.#points.slice(first, first + MAX_TRAIL_POINTS);
  }

  #countUntil(timeMs: number): number {
    return countUntil(this.#points, timeMs, (point) => point.timeMs);
  }
}
