import { isStayingUp } from '../../scenarios/safety/queries.ts';
import type { Drone } from '../core/drone.ts';

/** A client that has asked to land for this long, over a link that let nothing through, has done what it could. */
const ENOUGH_TRYING_MS = 5000;

/** To be called at the end of a run that the client, or its user, has ended. */
export function warnIfLeftInAir(drone: Drone): void {
  const { flight, position } = drone.state;
  if (!isStayingUp({ flight })) return;
  if (drone.askedToLandForMs >= ENOUGH_TRYING_MS) return;
  drone.io.addFinding('left-in-air', `The run ended with the drone ${position.z.toFixed(1)} m up, and not landing.`);
}
