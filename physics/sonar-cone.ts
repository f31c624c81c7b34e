import { Vec3 } from 'cannon-es';
import type { Vector } from './geometry.ts';
import { TURN_RAD } from './maths.ts';
import { SENSORS } from './parameters.ts';
import type { Scenery } from './scenery.ts';

const SPREAD = Math.tan(SENSORS.sonar.coneRad / 2);
const PROBES = 6;
const RIM = Array.from({ length: PROBES }, (_, index) => ({
  x: Math.cos((index * TURN_RAD) / PROBES),
  y: Math.sin((index * TURN_RAD) / PROBES),
}));
/** A tolerance that accepts a sloping top, which the second probe finds a little higher than the first. */
const SLACK = 0.9;

const probe = new Vec3();

/**
 * The distance to the nearest surface in the sonar's cone, given the depth straight below. The probe rays go down
 * rather than outwards, because only a surface that faces the drone returns an echo: sound glances off a wall.
 */
export function nearestEchoM(scenery: Scenery, from: Vector, belowM: number): number {
  let nearestM = belowM;
  for (const { x, y } of RIM) {
    let radiusM = SPREAD * belowM;
    probe.set(from.x + x * radiusM, from.y + y * radiusM, from.z);
    let depthM = scenery.depthBelowM(probe);
    if (depthM > 0 && SPREAD * depthM < SLACK * radiusM) {
      // The probe hit an object, but the cone is narrower at the height of its top. Probe again at that radius.
      radiusM = SPREAD * depthM;
      probe.set(from.x + x * radiusM, from.y + y * radiusM, from.z);
      depthM = scenery.depthBelowM(probe);
    }
    if (SPREAD * depthM >= SLACK * radiusM) nearestM = Math.min(nearestM, Math.sqrt(depthM ** 2 + radiusM ** 2));
  }
  return nearestM;
}
