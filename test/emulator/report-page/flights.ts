import { createSimulation } from '../../../emulator/index.ts';
import { SAMPLE_MS, TraceBuilder, WHOLE_RUN } from '../../../emulator/trace/trace-builder.ts';
import { followSimulation } from '../../../emulator/trace/trace-entry.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { Pilot } from '../../support/pilot.ts';

export const BARE_WORLD = packageFile('test/emulator/report-page/bare-world.yaml');

/** Returns the trace of what `fly` does in simulated time. `print` stands for the client's output. */
export function traceOf(fly, options = {}) {
  const sim = createSimulation({ world: BARE_WORLD, ...options });
  const trace = new TraceBuilder(sim, WHOLE_RUN);
  followSimulation(sim, SAMPLE_MS, trace.add);
  const pilots = sim.drones.map((drone) => new Pilot({}, sim, drone));
  const print = (text, stream = 'stdout') => trace.add(sim.timeMs, { kind: 'output', stream, text });
  fly(pilots[0], { pilots, print });
  return trace.build({ source: 'live', ending: 'closed' });
}

/** Takes off, and hovers until 9 s. */
export const hoverUntil9s = (pilot) =>
  pilot
    .connect()
    .takeOff()
    .run(9000 - pilot.sim.timeMs);
