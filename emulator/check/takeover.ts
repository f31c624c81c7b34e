import { STEP_MS } from '../../physics/maths.ts';
import type { AtCommand } from '../../protocol/at/commands.ts';
import { encodeAt, REF_BITS } from '../../protocol/at/commands.ts';
import { PORTS } from '../../protocol/ports.ts';
import { isAirborne, isStayingUp } from '../../scenarios/safety/queries.ts';
import { playInput } from '../recording/play-input.ts';
import { type ReadEntry, RecordingReader } from '../recording/recording-reader.ts';

const COMMAND_PERIOD_MS = 30;
const HOVER_MS = 1500;
/** Enough to land from any height that a mission flies at. */
const LONGEST_MS = 60_000;
/** After touch-down or a fall, this is time for a crash to show. */
const AFTERMATH_MS = 2000;
const RESCUER = { address: 'takeover', port: 0 };

/**
 * Flies a recording again, but from `takeoverMs` on a plain hover and landing replace the client's commands. The faults
 * go on as recorded. Says whether the first drone crashes all the same.
 */
export function crashesAfterTakeover(recording: string, takeoverMs: number): boolean {
  const reader = new RecordingReader(recording);
  try {
    const { simulation } = reader;
    const { drone } = simulation;
    let hasCrashed = false;
    let airborneMs = takeoverMs;
    drone.on('crash', () => {
      hasCrashed = true;
    });
    const entries = reader.lines();
    const nextEntry = (): ReadEntry | undefined => entries.next().value;
    let next = nextEntry();
    for (
      let timeMs = 0;
      !hasCrashed && timeMs < Math.min(airborneMs + AFTERMATH_MS, takeoverMs + LONGEST_MS);
      timeMs += STEP_MS
    ) {
      simulation.advance(timeMs - simulation.timeMs);
      for (; next && next.timeMs <= timeMs; next = nextEntry()) {
        const { entry } = next;
        const isReplaced =
          entry.kind === 'datagram' && entry.drone === 1 && entry.port === PORTS.at && timeMs >= takeoverMs;
        if (!isReplaced) playInput(simulation, entry);
      }
      if (timeMs < takeoverMs || (timeMs - takeoverMs) % COMMAND_PERIOD_MS !== 0) continue;
      const { state } = drone;
      if (isAirborne(state)) airborneMs = timeMs;
      drone.receive(PORTS.at, rescueCommands(isStayingUp(state) && timeMs < takeoverMs + HOVER_MS), RESCUER);
    }
    return hasCrashed;
  } finally {
    void reader.close();
  }
}

/** A drone always accepts the sequence number 1, whatever the client had got to. */
function rescueCommands(hovers: boolean): string {
  const commands: AtCommand[] = [
    { name: 'PCMD', sequence: 1, flags: 0, roll: 0, pitch: 0, gaz: 0, yaw: 0 },
    { name: 'REF', sequence: 1, bits: REF_BITS.fixed | (hovers ? REF_BITS.fly : 0) },
  ];
  return commands.map(encodeAt).join('');
}
