import { setImmediate } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { STEP_MS } from '../../physics/maths.ts';
import { followSimulation, type TraceEntry, type TraceListener } from '../trace/trace-entry.ts';
import type { Truth } from '../trace/truth.ts';
import { NavdataComparison } from './comparison.ts';
import { playInput } from './play-input.ts';
import type { ReadEntry, RecordingReader } from './recording-reader.ts';
import type { PathDifference } from './replay-types.ts';
import { isRowEntry } from './row-tables.ts';

/** The replay yields to the event loop after this many entries, so that it does not block the caller's other work. */
const ENTRIES_PER_TURN = 500;

/**
 * Simulates a recording again, and compares the result with what the file holds. `listener` is told what happened: from
 * the file wherever the file has it, and otherwise from the simulation.
 */
export class ReplayRun {
  readonly navdata = new NavdataComparison();
  /** It stays null if the file holds no true path. */
  path: PathDifference | null = null;
  readonly #reader: RecordingReader;
  readonly #listener: TraceListener;
  readonly #simulatedTruths: Truth[] = [];
  /** What the simulation has given since the last entry. The listener may throw, so it is not called during a tick. */
  #simulated: [number, TraceEntry][] = [];
  #hasRows = false;
  #lastRowMs = -1;

  constructor(reader: RecordingReader, listener: TraceListener) {
    this.#reader = reader;
    this.#listener = listener;
  }

  async run(): Promise<void> {
    const reader = this.#reader;
    followSimulation(reader.simulation, STEP_MS, (timeMs, entry) => this.#simulated.push([timeMs, copyOf(entry)]));
    let count = 0;
    for (const read of reader.entries()) {
      this.#play(read);
      if (++count % ENTRIES_PER_TURN === 0) await setImmediate();
    }
    this.#takeSimulated();
    if (this.#isComparing) this.navdata.endTick(reader.simulation.timeMs, reader.ending !== 'closed');
  }

  /** Version 1 has a checksum for each packet. A later version has nothing to compare where it has no rows. */
  get #isComparing(): boolean {
    return this.#hasRows || this.#reader.version === 1;
  }

  #play({ timeMs, entry, line, hasRows }: ReadEntry): void {
    const { simulation, version } = this.#reader;
    if (this.#hasRows && !hasRows) this.navdata.endTick(simulation.timeMs, true);
    this.#hasRows = hasRows;
    this.#takeSimulated();
    while (simulation.timeMs < timeMs) {
      if (this.#isComparing) this.navdata.endTick(simulation.timeMs);
      simulation.advance(STEP_MS);
      this.#takeSimulated();
    }
    this.#reader.atLine(line, () => playInput(simulation, entry));
    if (entry.kind === 'navdata') this.navdata.addRecorded(entry);
    else if (entry.kind === 'packet') this.navdata.addRecorded({ drone: entry.drone, crc: crc32(entry.data) });
    else if (entry.kind === 'truth') this.#comparePath(timeMs, entry.drone, entry.truth);
    if (version > 1 && isTraceEntry(entry)) this.#listener(timeMs, entry);
    this.#takeSimulated();
  }

  #takeSimulated(): void {
    for (const [timeMs, entry] of this.#simulated.splice(0)) {
      if (entry.kind === 'truth') this.#simulatedTruths[entry.drone] = entry.truth;
      else if (entry.kind === 'packet' && this.#isComparing) {
        this.navdata.addReplayed({ drone: entry.drone, crc: crc32(entry.data) });
      }
      // A kill loses the last rows but not the last inputs. A simulation that has matched so far makes up for them.
      const replacesRow = isRowEntry(entry) && !this.#hasRows && timeMs > this.#lastRowMs && !this.navdata.difference;
      if (this.#reader.version === 1 || replacesRow) this.#listener(timeMs, entry);
    }
  }

  #comparePath(timeMs: number, drone: number, recorded: Truth): void {
    const { xM, yM, zM } = this.#simulatedTruths[drone];
    const distanceM = Math.round(1e4 * Math.hypot(xM - recorded.xM, yM - recorded.yM, zM - recorded.zM)) / 1e4;
    if (!this.path || distanceM > this.path.distanceM) this.path = { distanceM, timeMs, drone };
    this.#lastRowMs = timeMs;
  }
}

const copyOf = (entry: TraceEntry): TraceEntry =>
  entry.kind === 'packet' ? { ...entry, data: Buffer.from(entry.data) } : entry;

const isTraceEntry = (entry: ReadEntry['entry']): entry is TraceEntry =>
  entry.kind !== 'navdata' && entry.kind !== 'time' && entry.kind !== 'end' && entry.kind !== 'unknownEvent';
