import type { Pose, Vector } from './geometry.ts';
import { BODY } from './parameters.ts';

/**
 * The point between the feet of a drone whose centre of mass has this pose. The public API uses it as the drone's
 * position.
 */
export function feetOf({ position, rotation: { x, y, z, w } }: Pose): Vector {
  const downM = BODY.centreAboveFeetM;
  return {
    x: position.x - downM * 2 * (x * z + w * y),
    y: position.y - downM * 2 * (y * z - w * x),
    z: position.z - downM * (1 - 2 * (x * x + y * y)),
  };
}
