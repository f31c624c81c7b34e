// Questions about a flight's log that several rules ask.

import type { Action } from '../vocabulary/actions.ts';
import type { DroneEvent } from '../vocabulary/events.ts';
import type { FlightLog, Sample, StickValues } from './flight-log.ts';
import { SAMPLE_MS } from './flight-log.ts';

export const isAirborne = ({ flight }: Pick<Sample, 'flight'>): boolean =>
  flight !== 'landed' && flight !== 'emergency';

/** In the air, and not on its way down. */
export const isStayingUp = (sample: Pick<Sample, 'flight'>): boolean =>
  isAirborne(sample) && sample.flight !== 'landing';

/** Gives the last sample if the time is after the end. */
export const sampleAt = ({ samples }: FlightLog, timeMs: number): Sample =>
  samples[Math.max(0, Math.min(Math.round((timeMs - samples[0].timeMs) / SAMPLE_MS), samples.length - 1))];

/** The first sample is no witness to a fault at the very start, since a quick client has taken off by then. */
export const wasAirborneBefore = (log: FlightLog, timeMs: number): boolean =>
  timeMs > log.samples[0].timeMs && isAirborne(sampleAt(log, timeMs - SAMPLE_MS));

export const between = ({ samples }: FlightLog, fromMs: number, toMs: number): Sample[] =>
  samples.filter(({ timeMs }) => timeMs >= fromMs && timeMs <= toMs);

export function eventsOf<Type extends DroneEvent['type']>(log: FlightLog, type: Type): (DroneEvent & { type: Type })[] {
  return log.events.filter((event): event is DroneEvent & { type: Type } => event.type === type);
}

/** Every unbroken run of samples that pass the test and that lasts this long. */
export function stretches(log: FlightLog, atLeastMs: number, test: (sample: Sample) => boolean): Sample[][] {
  const runs: Sample[][] = [[]];
  for (const sample of log.samples) {
    if (test(sample)) runs[runs.length - 1].push(sample);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  }
  return runs.filter((run) => run.length > 0 && durationMsOf(run) >= atLeastMs);
}

export const durationMsOf = (run: Sample[]): number => run[run.length - 1].timeMs - run[0].timeMs;

/** When each of the faults that pass the test began and ended. One that never ended has no `endMs`. */
export function faultsOf(log: FlightLog, test: (action: Action) => unknown): { startMs: number; endMs?: number }[] {
  const events = eventsOf(log, 'fault');
  return events
    .filter(({ active, action }) => active && test(action))
    .map(({ id, timeMs }) => ({
      startMs: timeMs,
      endMs: events.find((each) => each.id === id && !each.active)?.timeMs,
    }));
}

/** When the client first withdrew a request to fly after this moment, if it did. */
export const landRequestMs = ({ samples }: FlightLog, afterMs: number): number | undefined =>
  samples.find((sample, index) => sample.timeMs >= afterMs && !sample.asksToFly && samples[index - 1]?.asksToFly)
    ?.timeMs;

export const tenths = (timeMs: number): string => `${(timeMs / 1000).toFixed(1)} s`;

export const largestStick = (sticks: StickValues): [keyof StickValues, number] =>
  (Object.entries(sticks) as [keyof StickValues, number][]).reduce((most, each) =>
    Math.abs(each[1]) > Math.abs(most[1]) ? each : most,
  );
