import { STEP_MS } from '../../physics/maths.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Drone } from '../core/drone.ts';
import { Simulation } from '../core/simulation.ts';

const stopFunctions = new WeakMap<Drone, () => void>();

export const followsTimers = (drone: Drone): boolean => stopFunctions.has(drone);

export function checkSimulation(given: unknown, functionName: string): asserts given is Simulation {
  if (given instanceof Simulation) return;
  throw new UsageError(
    `${functionName} needs a simulation. Give it what createSimulation returns; an emulator has sockets and a clock of its own.`,
  );
}

/**
 * Advances a simulation from a timer. It uses the current global `setInterval`, so install fake timers first. It stops
 * when the simulation is closed or the returned function is called. A second call for the same simulation changes
 * nothing.
 */
export function followTimers(simulation: Simulation): () => void {
  checkSimulation(simulation, 'followTimers');
  const { drones, closed } = simulation;
  if (closed.aborted) throw new UsageError('The simulation has been closed, so its time cannot pass. Create another.');
  const earlier = stopFunctions.get(drones[0]);
  if (earlier) return earlier;

  // Keep the `clearInterval` that matches this `setInterval`: fake timers may be installed or removed before `stop`.
  const { clearInterval } = globalThis;
  // Each call advances one fixed step and reads no clock, so it does not matter whether Date or performance is faked.
  const timer = setInterval(() => simulation.advance(STEP_MS), STEP_MS);
  const stop = (): void => {
    if (stopFunctions.get(drones[0]) !== stop) return;
    clearInterval(timer);
    for (const drone of drones) stopFunctions.delete(drone);
    closed.removeEventListener('abort', stop);
  };
  for (const drone of drones) stopFunctions.set(drone, stop);
  closed.addEventListener('abort', stop);
  return stop;
}
