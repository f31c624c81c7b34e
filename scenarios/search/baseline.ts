import type { FlightLog, Sample } from '../safety/flight-log.ts';
import { eventsOf, isAirborne, largestStick, sampleAt } from '../safety/queries.ts';
import type { Condition } from '../vocabulary/conditions.ts';
import { inSeconds } from './expectation.ts';
import type { Habits } from './fault-kinds.ts';
import type { Moment } from './moments.ts';
import { momentsOf } from './moments.ts';
import { firstDifferenceMs } from './twin-rules.ts';
/** What the flights without faults have shown of a client. */
export interface Baseline {
  log: FlightLog;
  /** Whether it sent the very same commands twice, so that two flights can be compared exactly. */
  repeats: boolean;
  habits: Habits;
  moments: Moment[];
  /** A flight with faults is ended at this time, if the client has not exited. */
  horizonMs: number;
}

/** A client that never exits is taken to be done when the drone has been on the ground for this long. */
const GROUNDED_MS = 40_000;
const LONGEST_MISSION_MS = 300_000;
/** After the mission's usual end, this leaves time for a client's own time-outs, and then for it to be seen as stuck. */
const OVERTIME_MS = 60_000;

export const BASELINE_UNTIL: Condition = {
  any: [
    { flight: ['landed', 'emergency'], for: inSeconds(GROUNDED_MS) },
    { time: { above: inSeconds(LONGEST_MISSION_MS) } },
  ],
};

export const hasFlown = (log: FlightLog): boolean => log.samples.some(isAirborne);

/** `again` is a second flight without faults. It is given only on the virtual clock, where it can be the same. */
export function baselineOf(log: FlightLog, again: FlightLog | undefined, hasCompass: boolean): Baseline {
  const isUnread = eventsOf(log, 'finding').some(({ code }) => code === 'navdata-unread');
  const readsNavdata = sampleAt(log, Infinity).packetsReceived > 0 && !isUnread;
  // The end of the mission is the last thing that happens, however long the client then idles.
  const isActive = (sample: Sample): boolean =>
    isAirborne(sample) && (sample.flight !== 'hovering' || largestStick(sample.sticks)[1] !== 0);
  const endMs = log.exit === 'stopped' ? (log.samples.findLast(isActive)?.timeMs ?? 0) : log.exitMs;
  return {
    log,
    repeats: again !== undefined && firstDifferenceMs(log, again) === undefined,
    habits: {
      readsNavdata,
      readsCompass: readsNavdata && hasCompass,
      readsVideo: log.samples.some(({ streamsVideo }) => streamsVideo),
      waitsForAck: log.commands.some(({ command }) => command.name === 'CONFIG'),
      runsOnVirtualClock: again !== undefined,
    },
    moments: momentsOf(log).filter(({ timeMs }) => timeMs <= endMs),
    horizonMs: Math.ceil((endMs + OVERTIME_MS) / 1000) * 1000,
  };
}
