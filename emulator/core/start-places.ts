import type { Solid, Vector } from '../../physics/geometry.ts';
import { RayCaster } from '../../physics/rays.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { solidsOf } from '../../scenarios/world-model/shapes.ts';

const SPACING_M = 1;
const GRID_RADIUS_CELLS = 12;
/** The hull's radius plus a small margin. */
const CLEARANCE_M = 0.45;
/** A drone can stand on anything lower than this, such as a mat. */
const MAX_STEP_HEIGHT_M = 0.02;
const TAKE_OFF_HEIGHT_M = 1;
const UP: Vector = { x: 0, y: 0, z: 1 };
const DOWN: Vector = { x: 0, y: 0, z: -1 };

function horizontalDirection(anticlockwiseRad: number): Vector {
  return { x: Math.cos(anticlockwiseRad), y: Math.sin(anticlockwiseRad), z: 0 };
}

/** Widens a solid by the clearance, so that a drone can be tested against it as a single point. */
function widened(solid: Solid): Solid {
  if (solid.shape === 'cylinder') return { ...solid, radiusM: solid.radiusM + CLEARANCE_M };
  const { x, y, z } = solid.sizeM;
  return { ...solid, sizeM: { x: x + 2 * CLEARANCE_M, y: y + 2 * CLEARANCE_M, z } };
}

/**
 * Returns each drone's starting position: the first at the world's start, and the others on the nearest free spots of a
 * grid.
 */
export function startPlaces(world: World, drones: number): Vector[] {
  const { position: start, yawRad } = world.start;
  if (drones === 1) return [start];
  const solids = new RayCaster(solidsOf(world));
  const margins = new RayCaster(solidsOf(world).map(widened));
  const isClear = (rays: RayCaster, from: Vector, along: Vector, lengthM: number): boolean =>
    rays.distanceM({ ...from, z: from.z + MAX_STEP_HEIGHT_M }, along, lengthM) === lengthM;
  // If the start is on a table or in the air, a spot with no surface at that height moves down to the ground.
  const onSurface = (place: Vector): Vector =>
    isClear(solids, place, DOWN, 2 * MAX_STEP_HEIGHT_M) ? { ...place, z: 0 } : place;

  const steps = Array.from({ length: 2 * GRID_RADIUS_CELLS + 1 }, (_, index) => GRID_RADIUS_CELLS - index);
  const spots = steps
    .flatMap((ahead) => steps.map((left) => ({ ahead, left, lengthM: Math.hypot(ahead, left) * SPACING_M })))
    .filter(({ lengthM }) => lengthM > 0)
    // Among equally near spots, prefer those beside the start, then those behind it, so that the way forward stays
    // free.
    .sort(
      (one, other) =>
        one.lengthM - other.lengthM || Math.abs(one.ahead) - Math.abs(other.ahead) || one.ahead - other.ahead,
    );

  const places = [start];
  for (const { ahead, left, lengthM } of spots) {
    const direction = horizontalDirection(Math.atan2(left, ahead) - yawRad);
    const place = onSurface({ x: start.x + direction.x * lengthM, y: start.y + direction.y * lengthM, z: start.z });
    // A spot must be in the same room, with no wall between it and the start, and have room above it to take off.
    if (isClear(solids, start, direction, lengthM) && isClear(margins, place, UP, TAKE_OFF_HEIGHT_M))
      places.push(place);
    if (places.length === drones) return places;
  }
  throw new UsageError(
    `The world ${world.name} has room for ${places.length} ${places.length === 1 ? 'drone' : 'drones'} around its start, not ${drones}. Use fewer, or the world field.`,
  );
}
