import { PORTS } from '../../protocol/ports.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Simulation } from '../core/simulation.ts';
import { commandRunsOf, type SentDatagram } from './command-runs.ts';
import { decodeNavdataRow, LatestNavdata, NAVDATA_ROW_BYTES } from './navdata-sample.ts';
import type { FlightTrace, OutputLine, Verdict } from './page-data.ts';
import { RowRing } from './row-ring.ts';
import type { TraceEntry } from './trace-entry.ts';
import { decodeTruth, encodeTruth, TRUTH_ROW_BYTES } from './truth-row.ts';

export const SAMPLE_MS = 50;

/** How much a trace keeps of all its drones together. Beyond that, the oldest goes. */
export interface TraceLimits {
  samples: number;
  datagrams: number;
  events: number;
}

/** For a page that was asked for. A browser could not show much more. */
export const WHOLE_RUN: TraceLimits = { samples: 144_000, datagrams: 500_000, events: 100_000 };
/** For an emulator that may run for days, and may never be asked. It is as long as a battery lasts. */
export const RECENT_FLIGHT: TraceLimits = { samples: 14_400, datagrams: 25_000, events: 2000 };

/** No client that a drone would obey sends longer datagrams. */
const LONGEST_DATAGRAM = 1100;

type Columns<Row> = { [Field in keyof Row]: Row[Field][] };

interface DroneParts {
  truth: RowRing;
  navdata: RowRing;
  latestNavdata: LatestNavdata;
  datagrams: SentDatagram[];
  events: DroneEvent[];
}

/** Gathers what happens in a run into the data of a report page. */
export class TraceBuilder {
  readonly #facts: Pick<FlightTrace, 'model' | 'firmware' | 'seed' | 'distortion' | 'world'>;
  readonly #limits: TraceLimits;
  readonly #drones: DroneParts[];
  readonly #output: OutputLine[] = [];
  #verdict: Verdict | null = null;
  #endMs = 0;
  #lastSampleMs = 0;

  /** It takes only the settings and the world from the simulation. */
  constructor({ drone, drones, settings, world }: Simulation, limits: TraceLimits) {
    const { model, version } = drone.io.profile;
    const share = (count: number): number => Math.ceil(count / drones.length);
    this.#facts = { model, firmware: version, seed: settings.seed, distortion: settings.distortion, world };
    this.#limits = { samples: share(limits.samples), datagrams: share(limits.datagrams), events: share(limits.events) };
    this.#drones = drones.map(() => ({
      truth: new RowRing(TRUTH_ROW_BYTES, this.#limits.samples),
      navdata: new RowRing(NAVDATA_ROW_BYTES, this.#limits.samples),
      latestNavdata: new LatestNavdata(),
      datagrams: [],
      events: [],
    }));
  }

  readonly add = (timeMs: number, entry: TraceEntry): void => {
    this.#endMs = timeMs;
    if ('drone' in entry) this.#addToDrone(timeMs, entry, this.#drones[entry.drone - 1]);
    else if (entry.kind === 'verdict') this.#verdict = entry.verdict;
    else if (entry.kind === 'output') {
      append(this.#output, { timeMs, stream: entry.stream, text: entry.text }, WHOLE_RUN.events);
    }
  };

  /** The result shares its lists with this builder, so use it before anything more is added. */
  build(origin: Pick<FlightTrace, 'source' | 'ending'>): FlightTrace {
    const samples = Math.max(1, this.#drones[0].truth.length);
    const startMs = this.#lastSampleMs - (samples - 1) * SAMPLE_MS;
    return {
      ...origin,
      ...this.#facts,
      startMs,
      endMs: this.#endMs,
      sampleMs: SAMPLE_MS,
      drones: this.#drones.map(({ truth, navdata, datagrams, events }) => ({
        truth: columnsOf(truth, decodeTruth),
        navdata: columnsOf(navdata, decodeNavdataRow),
        events,
        commands: commandRunsOf(datagrams.filter(({ timeMs }) => timeMs >= startMs)),
      })),
      output: this.#output,
      verdict: this.#verdict,
    };
  }

  #addToDrone(timeMs: number, entry: TraceEntry, drone: DroneParts): void {
    const limits = this.#limits;
    switch (entry.kind) {
      case 'truth':
        // A trace that begins between two samples takes its first at once, so that it is never empty.
        if (timeMs % SAMPLE_MS !== 0 && drone.truth.length > 0) break;
        this.#lastSampleMs = timeMs - (timeMs % SAMPLE_MS);
        drone.truth.add(encodeTruth(entry.truth));
        drone.navdata.add(drone.latestNavdata.rowAt(timeMs));
        break;
      case 'packet':
        drone.latestNavdata.take(timeMs, entry.data);
        break;
      case 'datagram':
        if (entry.port !== PORTS.at) break;
        append(drone.datagrams, { timeMs, text: shortened(entry.text), fates: undefined }, limits.datagrams);
        break;
      case 'arrival': {
        // Of a datagram that the link has doubled, the first copy counts.
        const datagram = drone.datagrams.at(-1 - entry.age);
        if (datagram) datagram.fates ??= entry.fates;
        break;
      }
      case 'event':
        append(drone.events, entry.event, limits.events);
    }
  }
}

/** A slice would keep the whole text in memory, so this makes a copy. */
const shortened = (text: string): string =>
  text.length > LONGEST_DATAGRAM ? Buffer.from(text.slice(0, LONGEST_DATAGRAM), 'latin1').toString('latin1') : text;

/** A full list loses its oldest sixteenth, since moving the rest for each item would be slow. */
function append<Item>(list: Item[], item: Item, most: number): void {
  if (list.length >= most) list.splice(0, Math.ceil(most / 16));
  list.push(item);
}

function columnsOf<Row extends object>(ring: RowRing, decode: (bytes: Buffer) => Row): Columns<Row> {
  const columns = {} as Columns<Row>;
  for (const bytes of ring.rows()) {
    const row = decode(bytes);
    for (const field in row) {
      columns[field] ??= [];
      columns[field].push(row[field]);
    }
  }
  return columns;
}
