import type { Solid, Vector } from '../../physics/geometry.ts';
import { RayCaster } from '../../physics/rays.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { solidsOf } from '../../scenarios/world-model/parts.ts';
import type { World } from '../../scenarios/world-model/schema.ts';

const SPACING_M = 1;
const FARTHEST_STEPS = 12;
/** The hull's radius, and a little more. */
const CLEARANCE_M = 0.45;
/** What is lower than this, such as a mat, can be stood on. */
const STEP_M = 0.02;
const TAKE_OFF_HEIGHT_M = 1;
const UP: Vector = { x: 0, y: 0, z: 1 };
const DOWN: Vector = { x: 0, y: 0, z: -1 };

function level(anticlockwiseRad: number): Vector {
  return { x: Math.cos(anticlockwiseRad), y: Math.sin(anticlockwiseRad), z: 0 };
}

/** A drone touches a solid where its middle is inside this. */
function widened(solid: Solid): Solid {
  if (solid.shape === 'cylinder') return { ...solid, radiusM: solid.radiusM + CLEARANCE_M };
  const { x, y, z } = solid.sizeM;
  return { ...solid, sizeM: { x: x + 2 * CLEARANCE_M, y: y + 2 * CLEARANCE_M, z } };
}

/** Where each drone stands: the first at the world's start, and the others on the nearest free spots of a grid. */
export function startPlaces(world: World, drones: number): Vector[] {
  const { position: start, yawRad } = world.start;
  if (drones === 1) return [start];
  const solids = new RayCaster(solidsOf(world));
  const margins = new RayCaster(solidsOf(world).map(widened));
  const isClear = (rays: RayCaster, from: Vector, along: Vector, lengthM: number): boolean =>
    rays.distanceM({ ...from, z: from.z + STEP_M }, along, lengthM) === lengthM;
  // From a start on a table or in the air, the others go on what is at that height or else on the ground.
  const footing = (place: Vector): Vector => (isClear(solids, place, DOWN, 2 * STEP_M) ? { ...place, z: 0 } : place);

  const steps = Array.from({ length: 2 * FARTHEST_STEPS + 1 }, (_, index) => FARTHEST_STEPS - index);
  const spots = steps
    .flatMap((ahead) => steps.map((left) => ({ ahead, left, lengthM: Math.hypot(ahead, left) * SPACING_M })))
    .filter(({ lengthM }) => lengthM > 0)
    // Side by side first, and behind before ahead, so that the way forward stays free.
    .sort(
      (one, other) =>
        one.lengthM - other.lengthM || Math.abs(one.ahead) - Math.abs(other.ahead) || one.ahead - other.ahead,
    );

  const places = [start];
  for (const { ahead, left, lengthM } of spots) {
    const way = level(Math.atan2(left, ahead) - yawRad);
    const place = footing({ x: start.x + way.x * lengthM, y: start.y + way.y * lengthM, z: start.z });
    // No wall between it and the start means that it is in the same room.
    if (isClear(solids, start, way, lengthM) && isClear(margins, place, UP, TAKE_OFF_HEIGHT_M)) places.push(place);
    if (places.length === drones) return places;
  }
  throw new UsageError(
    `The world ${world.name} has room for ${places.length} ${places.length === 1 ? 'drone' : 'drones'} around its start, not ${drones}. Use fewer, or the world field.`,
  );
}
