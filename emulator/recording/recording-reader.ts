import { STEP_MS } from '../../physics/maths.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Simulation } from '../core/simulation.ts';
import { decodeEntry, type LineEntry } from './entries.ts';
import { FORMAT_VERSION, MAX_GAP_MS, SECTION_LIMITS } from './format.ts';
import { isTableLine, unpackTable } from './packed-table.ts';
import { RecordingFile } from './recording-file.ts';
import type { Program, ReplayResult } from './replay-types.ts';
import { decodeRow, type PlacedRow, type RowEntry } from './row-tables.ts';
import { simulationFrom } from './setup.ts';
import { formatVersionOf, programOf } from './stamp.ts';

export interface ReadEntry {
  timeMs: number;
  entry: LineEntry | RowEntry;
  /** The line of the file, for messages. */
  line: number;
  /** Whether the truth and the packets of this time are in the file. They are not in version 1, or just before a kill. */
  hasRows: boolean;
}

/** Reads a recording of any version, and gives its entries in the order in which they happened. */
export class RecordingReader {
  readonly version: number;
  readonly recordedBy: Program;
  /** As it was at the start. The reader does not run it. */
  readonly simulation: Simulation;
  /** It is valid only after all entries have been read. */
  ending: ReplayResult['ending'] = 'cut';
  readonly #file: RecordingFile;

  constructor(path: string) {
    const file = new RecordingFile(path);
    this.#file = file;
    try {
      const stamp = this.#headerLine();
      this.version = file.atLine(() => formatVersionOf(stamp));
      if (this.version > FORMAT_VERSION) {
        throw new UsageError(
          `${path} has format version ${this.version}, and this release reads up to ${FORMAT_VERSION}. Upgrade ardrone-emulator.`,
        );
      }
      this.recordedBy = file.atLine(() => programOf(stamp));
      const setup = this.#headerLine();
      this.simulation = file.atLine(() => simulationFrom(setup));
    } catch (error) {
      file.close();
      throw error;
    }
  }

  *entries(): Generator<ReadEntry> {
    const file = this.#file;
    let lastMs = 0;
    for (const read of this.version === 1 ? this.lines() : this.#sections()) {
      const { timeMs, entry, line } = read;
      if (!(timeMs >= lastMs && timeMs <= lastMs + MAX_GAP_MS && timeMs % STEP_MS === 0)) {
        throw file.lineError(`Its time is not within the ${MAX_GAP_MS} ms after that of the line before.`, line);
      }
      if ('drone' in entry && !this.simulation.drones[entry.drone - 1]) {
        throw file.lineError(`There is no drone ${entry.drone}.`, line);
      }
      lastMs = timeMs;
      yield read;
      if (entry.kind !== 'end') continue;
      if (file.nextLine() !== undefined || file.endsMidLine) throw file.lineError('It comes after the end.');
      this.ending = 'closed';
      return;
    }
    if (file.endsMidLine) this.ending = 'torn';
  }

  /** Gives the entries that are no rows of a table, which is faster. Their times and drones are not checked. */
  *lines(): Generator<ReadEntry, undefined> {
    for (let bytes = this.#file.nextLine(); bytes; bytes = this.#file.nextLine()) {
      if (!isTableLine(bytes)) yield this.#decode(bytes);
    }
  }

  /** Runs `work`, and reports any `UsageError` that it throws as damage at that line. */
  atLine(line: number, work: () => void): void {
    this.#file.atLine(work, line);
  }

  close(): Promise<void> {
    this.#file.close();
    return this.simulation.close();
  }

  #headerLine(): unknown {
    const line = this.#file.nextLine();
    if (line === undefined) throw this.#file.lineError('It ends before the flight begins.');
    return this.#file.parse(line);
  }

  #decode(bytes: Buffer): ReadEntry {
    const value = this.#file.parse(bytes);
    return { ...this.#file.atLine(() => decodeEntry(value)), line: this.#file.lineNumber, hasRows: false };
  }

  /** A section's tables come after its lines, so each section is read whole and then put in order. */
  *#sections(): Generator<ReadEntry> {
    const file = this.#file;
    let lines: ReadEntry[] = [];
    let rows: (PlacedRow & { line: number })[] = [];
    let [startMs, sizeBytes] = [0, 0];
    for (let bytes = file.nextLine(); bytes; bytes = file.nextLine()) {
      const isTable = isTableLine(bytes);
      for (const row of isTable ? file.atLine(() => unpackTable(bytes)) : []) {
        rows.push({ ...file.atLine(() => decodeRow(row)), line: file.lineNumber });
        sizeBytes += row.length;
      }
      const read = isTable ? undefined : this.#decode(bytes);
      if (read?.entry.kind === 'time' || read?.entry.kind === 'end') {
        yield* merge(lines, rows, startMs);
        yield { ...read, hasRows: true };
        [lines, rows, startMs, sizeBytes] = [[], [], read.timeMs, 0];
      } else if (read) {
        lines.push(read);
        sizeBytes += bytes.length;
      }
      if (lines.length + rows.length > SECTION_LIMITS.entries || sizeBytes > SECTION_LIMITS.bytes) {
        throw file.lineError('Too much comes between two "time" entries.');
      }
    }
    yield* lines;
  }
}

/** Lines take the places that no row has. Time comes first, so that a file from which a line was removed still plays. */
function* merge(lines: ReadEntry[], rows: (PlacedRow & { line: number })[], startMs: number): Generator<ReadEntry> {
  let taken = 0;
  const nextLine = (): ReadEntry => ({ ...lines[taken++], hasRows: true });
  for (const [index, { place, offsetMs, entry, line }] of rows
    .sort((one, other) => one.place - other.place)
    .entries()) {
    const timeMs = startMs + offsetMs;
    while (taken < lines.length && (lines[taken].timeMs - timeMs || taken + index - place) < 0) yield nextLine();
    yield { timeMs, entry, line, hasRows: true };
  }
  while (taken < lines.length) yield nextLine();
}
