import type { Simulation } from '../core/simulation.ts';
import type { ReadEntry } from './recording-reader.ts';

/** Gives a simulation one entry of a recording, if that is an input. Throws a `UsageError` if it is not valid for it. */
export function playInput(simulation: Simulation, entry: ReadEntry['entry']): void {
  switch (entry.kind) {
    case 'datagram':
      simulation.drones[entry.drone - 1].receive(entry.port, entry.text, entry.from);
      break;
    case 'action':
      simulation.drones[entry.drone - 1].apply(entry.action);
      break;
    case 'shell':
      simulation.drones[entry.drone - 1].io.shell.receive(entry.input);
      break;
    case 'clientRate':
      simulation.setClientRate(entry.rate);
      break;
    case 'reset':
      simulation.resetTo(entry);
  }
}
