// Finds where a flight with a fault parts from the flight without. Faults strike only the first drone.
import { REPEAT_GAP_MS } from '../../../scenarios/vocabulary/command-repeats.ts';
import type { FlightTrace } from '../../trace/page-data.ts';
import { distanceM } from '../../viewer/path.ts';
import { describeCommandText } from './commands.ts';
import { feetAt, sampleAt, sampleCountOf, timeOfSample } from './samples.ts';

export const PATHS_APART_M = 0.1;
/** On the real clock, the same client sends the same command up to a couple of its 30 ms periods earlier or later. */
const SAME_TIME_MS = 70;

/** The client begins or ceases to send a command. */
interface Change {
  timeMs: number;
  /** The command without its sequence number. */
  key: string;
  text: string;
  begins: boolean;
}

/** Returns the changes in order of time. They are the same whether the commands arrived or were lost. */
function changesOf({ drones }: FlightTrace): Change[] {
  const changes: Change[] = [];
  const ends = new Map<string, Change>();
  for (const { text, firstMs, lastMs } of drones[0].commands) {
    const key = text.replace(/=\d+/, '=');
    const end = ends.get(key);
    if (end && firstMs - end.timeMs <= REPEAT_GAP_MS) {
      end.timeMs = Math.max(end.timeMs, lastMs);
      continue;
    }
    const newEnd = { timeMs: lastMs, key, text, begins: false };
    changes.push({ timeMs: firstMs, key, text, begins: true }, newEnd);
    ends.set(key, newEnd);
  }
  return changes.sort((one, other) => one.timeMs - other.timeMs);
}

/** Returns the changes that have no counterpart in the other flight. */
function unmatched(changes: Change[], others: Change[]): Change[] {
  let from = 0;
  return changes.filter(({ timeMs, key, begins }) => {
    while (others[from]?.timeMs < timeMs - SAME_TIME_MS) from++;
    for (let at = from; others[at]?.timeMs <= timeMs + SAME_TIME_MS; at++) {
      if (others[at].key === key && others[at].begins === begins) return false;
    }
    return true;
  });
}

/** Returns when the client first sends something else than without the fault, and what the difference is. */
export function commandParting(
  flight: FlightTrace,
  baseline: FlightTrace,
): { timeMs: number; difference: string } | undefined {
  const [own, usual] = [changesOf(flight), changesOf(baseline)];
  // A flight that is stopped ends all its commands, and that is not the client's doing.
  const untilMs = Math.min(flight.endMs, baseline.endMs) - REPEAT_GAP_MS;
  const differences = [
    ...unmatched(own, usual).map((change) => ({ ...change, verb: change.begins ? 'sends' : 'stops sending' })),
    ...unmatched(usual, own).map((change) => ({ ...change, verb: change.begins ? 'does not send' : 'keeps sending' })),
  ].filter(({ timeMs }) => timeMs < untilMs);
  const firstMs = differences.reduce((earliestMs, { timeMs }) => Math.min(earliestMs, timeMs), Infinity);
  const first = differences.filter(({ timeMs }) => timeMs <= firstMs + SAME_TIME_MS);
  // What the client does says more than what it leaves out.
  const telling = ['sends', 'keeps sending', 'stops sending', 'does not send']
    .map((wanted) => first.find(({ verb }) => verb === wanted))
    .find(Boolean);
  return telling && { timeMs: telling.timeMs, difference: `It ${telling.verb} ${describeCommandText(telling.text)}.` };
}

/** Returns when the drone is first over `PATHS_APART_M` from where it is without the fault. */
export function pathPartingMs(flight: FlightTrace, baseline: FlightTrace): number | undefined {
  for (let sample = 0; sample < sampleCountOf(flight); sample++) {
    const timeMs = timeOfSample(flight, sample);
    const usual = feetAt(baseline.drones[0], sampleAt(baseline, timeMs));
    if (distanceM(feetAt(flight.drones[0], sample), usual) > PATHS_APART_M) return timeMs;
  }
  return undefined;
}
