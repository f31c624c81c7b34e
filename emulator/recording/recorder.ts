import { closeSync, constants, fstatSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { STEP_MS } from '../../physics/maths.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Simulation } from '../core/simulation.ts';
import { followSimulation, type TraceEntry } from '../trace/trace-entry.ts';
import { encodeEntry, type LineEntry } from './entries.ts';
import {
  errorCodeOrMessage,
  exactJson,
  FORMAT,
  FORMAT_VERSION,
  fitsLine,
  isRecording,
  LINE_LIMIT_MESSAGE,
  MAX_GAP_MS,
  SECTION_LIMITS,
} from './format.ts';
import { portRenumbering } from './port-renumbering.ts';
import { isRowEntry, RowTables } from './row-tables.ts';
import { setupOf } from './setup.ts';
import { thisProgram } from './stamp.ts';

/**
 * The buffer is written at once when it reaches this size. Otherwise it would grow without bound during a long clock
 * step, which does not return to the event loop.
 */
const MAX_PENDING_BYTES = 65_536;

/** A stretch of about a second. Its lines are written as they come, and its tables at its end. */
interface Section {
  startMs: number;
  entries: number;
  lineBytes: number;
  tables: RowTables;
}

const sectionFrom = (startMs: number): Section => ({ startMs, entries: 0, lineBytes: 0, tables: new RowTables() });

/** Records a simulation that has not yet had a tick or an input. It touches no file until `open`. */
export class Recorder {
  readonly #file: string;
  readonly #simulation: Simulation;
  readonly #onFailure: (message: string) => void;
  readonly #renumber: (entry: TraceEntry) => TraceEntry;
  readonly #stopFollowing: () => void;
  #descriptor: number | undefined;
  #section = sectionFrom(0);
  #pending: Buffer[] = [];
  #pendingBytes = 0;
  #lastLineMs = 0;
  #writtenMs = 0;
  #flushing: NodeJS.Immediate | undefined;
  #stopped = false;

  constructor(
    file: string,
    simulation: Simulation,
    onFailure: (message: string) => void,
    { renumbersPorts = false } = {},
  ) {
    this.#file = file;
    this.#simulation = simulation;
    this.#onFailure = onFailure;
    this.#renumber = renumbersPorts ? portRenumbering() : (entry) => entry;
    const stamp = { format: FORMAT, version: FORMAT_VERSION, ...thisProgram() };
    const setup = exactJson(setupOf(simulation));
    if (!fitsLine(setup)) {
      throw new UsageError(
        `Cannot record in ${file}: the world and the stored configurations are too large. ${LINE_LIMIT_MESSAGE}. Use a new state folder.`,
      );
    }
    this.#pending.push(Buffer.from(`${JSON.stringify(stamp)}\n${setup}\n`));
    this.#stopFollowing = followSimulation(simulation, STEP_MS, this.add);
  }

  /**
   * Creates or empties the file. Call it after every other part of start-up that can fail, so that a failed start does
   * not overwrite an earlier recording.
   */
  open(): void {
    if (this.#stopped) return;
    this.#descriptor = openTruncated(this.#file);
    try {
      this.#writePending(this.#descriptor);
    } catch (error) {
      this.#stop();
      throw new UsageError(`Cannot record in ${this.#file} (${errorCodeOrMessage(error)}). Make room on its disk.`);
    }
  }

  close(): void {
    this.#endSection(this.#simulation.timeMs, 'end');
    this.#flush();
    this.#stop();
  }

  readonly add = (timeMs: number, given: TraceEntry): void => {
    if (this.#stopped) return;
    const entry = this.#renumber(given);
    const { startMs, entries, lineBytes, tables } = this.#section;
    if (timeMs > startMs + MAX_GAP_MS) this.#endSection(startMs + MAX_GAP_MS, 'time');
    // A section ends at half of its limits, which leaves room for the entry that passes them.
    else if (
      tables.hasFullTable ||
      entries >= SECTION_LIMITS.entries / 2 ||
      lineBytes + tables.sizeBytes >= SECTION_LIMITS.bytes / 2
    ) {
      this.#endSection(timeMs, 'time');
    }
    const section = this.#section;
    const place = section.entries++;
    if (isRowEntry(entry)) {
      section.tables.add({ place, offsetMs: timeMs - section.startMs, entry });
    } else this.#writeLine(timeMs, entry);
  };

  #endSection(timeMs: number, kind: 'time' | 'end'): void {
    for (const table of this.#section.tables.pack()) this.#write(table);
    this.#writeLine(timeMs, { kind });
    this.#section = sectionFrom(timeMs);
  }

  #writeLine(timeMs: number, entry: LineEntry): void {
    const line = encodeEntry(timeMs, entry);
    if (!fitsLine(line)) {
      this.#flush();
      this.#giveUp('an input is too large for a line');
      return;
    }
    const bytes = Buffer.from(`${line}\n`);
    this.#lastLineMs = timeMs;
    this.#section.lineBytes += bytes.length;
    this.#write(bytes);
  }

  #write(bytes: Buffer): void {
    if (this.#stopped) return;
    this.#pending.push(bytes);
    this.#pendingBytes += bytes.length;
    if (this.#pendingBytes >= MAX_PENDING_BYTES) this.#flush();
    // Otherwise write once per turn of the event loop, however many drones there are.
    else this.#flushing ??= setImmediate(() => this.#flush());
  }

  #flush(): void {
    clearImmediate(this.#flushing);
    this.#flushing = undefined;
    if (this.#descriptor === undefined) return;
    try {
      this.#writePending(this.#descriptor);
    } catch (error) {
      this.#giveUp(errorCodeOrMessage(error));
    }
  }

  #writePending(descriptor: number): void {
    writeFileSync(descriptor, Buffer.concat(this.#pending.splice(0)));
    this.#pendingBytes = 0;
    this.#writtenMs = this.#lastLineMs;
  }

  /** Stops recording permanently, because nothing after a missing input could be replayed. */
  #giveUp(reason: string): void {
    if (this.#stopped) return;
    this.#stop();
    const rest =
      this.#writtenMs > 0
        ? `Only its first ${this.#writtenMs / 1000} s can be replayed.`
        : 'It holds none of the flight.';
    this.#onFailure(`The recording in ${this.#file} has stopped (${reason}). ${rest}`);
  }

  #stop(): void {
    this.#stopped = true;
    this.#pending = [];
    this.#stopFollowing();
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}

/** Creates or truncates the file. It refuses to overwrite a file that is neither empty nor a recording. */
function openTruncated(file: string): number {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, constants.O_RDWR | constants.O_CREAT | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (!stats.isFile() || (stats.size > 0 && !isRecording(descriptor))) {
      throw new UsageError(`${file} exists and is not a recording, so it was left as it is. Record in another file.`);
    }
    ftruncateSync(descriptor);
    return descriptor;
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    if (error instanceof UsageError) throw error;
    throw new UsageError(
      `Cannot record in ${file} (${errorCodeOrMessage(error)}). Name a file in a folder that you may write.`,
    );
  }
}
