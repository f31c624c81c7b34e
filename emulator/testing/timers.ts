import { STEP_MS } from '../../physics/maths.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Drone } from '../core/drone.ts';
import { Simulation } from '../core/simulation.ts';

const stops = new WeakMap<Drone, () => void>();

export const followsTimers = (drone: Drone): boolean => stops.has(drone);

export function checkSimulation(given: unknown, taker: string): asserts given is Simulation {
  if (given instanceof Simulation) return;
  throw new UsageError(
    `${taker} needs a simulation. Give it what createSimulation returns; an emulator has sockets and a clock of its own.`,
  );
}

/**
 * Ticks a simulation from `setInterval` as it is now, so install fake timers first. This lasts until the simulation is
 * closed or the function that it returns is called. A second call changes nothing.
 */
export function followTimers(simulation: Simulation): () => void {
  checkSimulation(simulation, 'followTimers');
  const { drones, closed } = simulation;
  if (closed.aborted) throw new UsageError('The simulation has been closed, so its time cannot pass. Create another.');
  const earlier = stops.get(drones[0]);
  if (earlier) return earlier;

  // The globals may have been swapped by the time it stops, and only this one knows the timer.
  const { clearInterval } = globalThis;
  // Counting calls, rather than reading a clock, works whichever of Date and performance are faked too.
  const timer = setInterval(() => simulation.advance(STEP_MS), STEP_MS);
  const stop = (): void => {
    if (stops.get(drones[0]) !== stop) return;
    clearInterval(timer);
    for (const drone of drones) stops.delete(drone);
    closed.removeEventListener('abort', stop);
  };
  for (const drone of drones) stops.set(drone, stop);
  closed.addEventListener('abort', stop);
  return stop;
}
