// What is marked on the timeline.
import { memoised } from '../../../physics/memoised.ts';
import { escapeControls, formatInline } from '../../../scenarios/support/text.ts';
import { describeEvent } from '../../../scenarios/vocabulary/describe-event.ts';
import type { DroneEvent } from '../../../scenarios/vocabulary/events.ts';
import type { FlightState, LinkState } from '../../../scenarios/vocabulary/state.ts';
import type { DroneTrace, FlightTrace } from '../../trace/page-data.ts';
import { FLIGHT_LABELS } from '../../viewer/format.ts';
import { sampleAt, sampleCountOf, timeOfSample } from './samples.ts';

/** A stretch of time, or a single moment. `kind` chooses its colour. */
export interface Span {
  fromMs: number;
  toMs: number;
  label: string;
  kind: string;
}

type Look = Pick<Span, 'label' | 'kind'>;

/** How a lane looks at one moment. */
interface Glimpse {
  timeMs: number;
  look: Look | undefined;
}

export interface Lane {
  name: string;
  /** Spans that overlap are in different rows, as far as the rows go. */
  rows: Span[][];
}

const MAX_ROWS = 3;
/** A row has at most this many spans, which is about as many as can be told apart. */
const MAX_SPANS = 600;

const POWER_OFF: Look = { label: 'Power off', kind: 'off' };
const SILENCES: Partial<Record<LinkState, Look>> = {
  watchdog: { label: 'No commands', kind: 'warning' },
  lost: { label: 'Link lost', kind: 'failed' },
};

/** Joins the glimpses that look the same into spans. One without a look leaves a gap. */
function spansOf({ endMs }: FlightTrace, glimpses: Glimpse[]): Span[] {
  const spans: Span[] = [];
  let open: Span | undefined;
  for (const [index, { timeMs, look }] of glimpses.entries()) {
    // Of several glimpses at one time, only the last one lasts.
    if (open?.kind === look?.kind || glimpses[index + 1]?.timeMs === timeMs) continue;
    if (open) open.toMs = timeMs;
    open = look && { ...look, fromMs: timeMs, toMs: endMs };
    if (open) spans.push(open);
  }
  return spans;
}

const sampled = (flight: FlightTrace, lookOf: (sample: number) => Look | undefined): Glimpse[] =>
  Array.from({ length: sampleCountOf(flight) }, (_, sample) => ({
    timeMs: timeOfSample(flight, sample),
    look: lookOf(sample),
  }));

const lookOfPhase = (state: FlightState): Look => ({ label: FLIGHT_LABELS[state], kind: state });

/** The samples can miss a phase that is shorter than their period, so such phases are taken from the events. */
function phasesOf(flight: FlightTrace, { truth, events }: DroneTrace): Glimpse[] {
  const changes = events.filter((event) => event.type === 'flight');
  const isBrief = (index: number): boolean => changes[index + 1]?.timeMs - changes[index]?.timeMs < flight.sampleMs;
  const missed = changes
    .filter((_, index) => isBrief(index - 1) || isBrief(index))
    .filter(({ timeMs }) => timeMs >= flight.startMs && truth.powered[sampleAt(flight, timeMs)])
    .map((change) => ({ timeMs: change.timeMs, look: lookOfPhase(change.flight) }));
  const seen = sampled(flight, (sample) => (truth.powered[sample] ? lookOfPhase(truth.flight[sample]) : POWER_OFF));
  return [...seen, ...missed].sort((one, other) => one.timeMs - other.timeMs);
}

/** Returns each fault with its action. One that was never undone lasts for ever. */
export const faultsOf = memoised(({ events }: DroneTrace) => {
  const faults = new Map<number, Span & { action: Record<string, unknown> }>();
  for (const event of events) {
    if (event.type !== 'fault') continue;
    const { id, active, action, timeMs } = event;
    const begun = faults.get(id);
    const label = formatInline(action).slice('{ '.length, -' }'.length);
    if (active) faults.set(id, { fromMs: timeMs, toMs: Infinity, label, kind: 'fault', action });
    else if (begun) begun.toMs = timeMs;
  }
  return [...faults.values()];
});

function stepsOf(events: DroneEvent[]): Span[] {
  const spans: Span[] = [];
  const running = new Map<string, Span>();
  for (const event of events) {
    if (event.type !== 'step') continue;
    const { label, status, timeMs } = event;
    const begun = running.get(label);
    running.delete(label);
    if (begun) Object.assign(begun, { toMs: timeMs, kind: status });
    else if (status === 'running' || status === 'failed') {
      const toMs = status === 'running' ? Infinity : timeMs;
      const span = { fromMs: timeMs, toMs, label: escapeControls(label), kind: status };
      spans.push(span);
      if (status === 'running') running.set(label, span);
    }
  }
  return spans;
}

function findingsOf(events: DroneEvent[]): Span[] {
  return events.flatMap((event) => {
    const moment = { fromMs: event.timeMs, toMs: event.timeMs };
    if (event.type === 'finding') return { ...moment, label: event.code, kind: event.level };
    return event.type === 'crash' ? { ...moment, label: describeEvent(event), kind: 'failed' } : [];
  });
}

function rowsOf(spans: Span[], { startMs, endMs }: FlightTrace): Span[][] {
  const rows: Span[][] = [];
  for (const whole of spans.filter(({ toMs }) => toMs >= startMs)) {
    const span = { ...whole, fromMs: Math.max(whole.fromMs, startMs), toMs: Math.min(whole.toMs, endMs) };
    const row = rows.find((others) => others[others.length - 1].toMs <= span.fromMs) ?? rows[MAX_ROWS - 1];
    if (row) row.push(span);
    else rows.push([span]);
  }
  const slotOf = ({ fromMs }: Span): number => Math.floor((MAX_SPANS * (fromMs - startMs)) / (endMs - startMs));
  // Of the spans that begin in one slot the last is kept, because it is the one that may be long.
  const thinned = (row: Span[]): Span[] => row.filter((span, at) => !row[at + 1] || slotOf(row[at + 1]) > slotOf(span));
  return rows.map((row) => (row.length > MAX_SPANS ? thinned(row) : row));
}

/** Returns the lanes that have anything in them. */
export function lanesOf(flight: FlightTrace, drone: DroneTrace): Lane[] {
  const withSteps = [drone, ...flight.drones].find(({ events }) => events.some(({ type }) => type === 'step'));
  const lanes = {
    Flight: spansOf(flight, phasesOf(flight, drone)),
    Link: spansOf(
      flight,
      sampled(flight, (sample) => SILENCES[drone.truth.link[sample]]),
    ),
    Faults: faultsOf(drone),
    Steps: stepsOf(withSteps?.events ?? []),
    Findings: findingsOf(drone.events),
  };
  return Object.entries(lanes)
    .map(([name, spans]) => ({ name, rows: rowsOf(spans, flight) }))
    .filter(({ rows }) => rows.length > 0);
}
