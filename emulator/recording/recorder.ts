import { closeSync, constants, fstatSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { PORTS } from '../../protocol/ports.ts';
import { packageVersion } from '../../scenarios/files/package-file.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Simulation } from '../core/simulation.ts';
import type { CancelTimer } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import { type Entry, encodeEntry } from './entries.ts';
import {
  errorCodeOrMessage,
  exactJson,
  FORMAT,
  FORMAT_VERSION,
  fitsLine,
  isRecording,
  LINE_LIMIT_MESSAGE,
  MAX_GAP_MS,
} from './format.ts';
import { portRenumbering } from './port-renumbering.ts';
import { setupOf } from './setup.ts';

/**
 * The buffer is written at once when it reaches this size. Otherwise it would grow without bound during a long clock
 * step, which does not return to the event loop.
 */
const MAX_PENDING_CHARACTERS = 65_536;

/** Records a simulation that has not yet had a tick or an input. It touches no file until `open`. */
export class Recorder {
  readonly #file: string;
  readonly #simulation: Simulation;
  readonly #onFailure: (message: string) => void;
  #descriptor: number | undefined;
  #pending = '';
  #lastEntryMs = 0;
  #writtenMs = 0;
  #flushing: NodeJS.Immediate | undefined;
  #stopFillingGaps: CancelTimer | undefined;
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
    const stamp = { format: FORMAT, version: FORMAT_VERSION, release: packageVersion(), node: process.version };
    const setup = exactJson(setupOf(simulation));
    if (!fitsLine(setup)) {
      throw new UsageError(
        `Cannot record in ${file}: the world and the stored configurations are too large. ${LINE_LIMIT_MESSAGE}. Use a new state folder.`,
      );
    }
    this.#pending = `${JSON.stringify(stamp)}\n${setup}\n`;
    const renumber = renumbersPorts ? portRenumbering() : undefined;
    simulation.tapInputs((input) => this.#add(renumber?.(input) ?? input));
    simulation.tapOutputs((drone, port, data) => {
      if (port === PORTS.navdata) this.#add({ kind: 'navdata', drone, crc: crc32(data) });
    });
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
    // Writes time entries while there is no traffic, so that the file is up to date if the process is killed.
    this.#stopFillingGaps = wallClock.every(MAX_GAP_MS, () => this.#fillGap());
  }

  close(): void {
    this.#add({ kind: 'end' });
    this.#flush();
    this.#stop();
  }

  #add(entry: Entry): void {
    this.#fillGap();
    this.#write(this.#simulation.timeMs, entry);
  }

  #fillGap(): void {
    while (!this.#stopped && this.#simulation.timeMs - this.#lastEntryMs > MAX_GAP_MS) {
      this.#write(this.#lastEntryMs + MAX_GAP_MS, { kind: 'time' });
    }
  }

  #write(timeMs: number, entry: Entry): void {
    if (this.#stopped) return;
    const line = encodeEntry(timeMs, entry);
    if (!fitsLine(line)) {
      this.#flush();
      this.#giveUp('an input is too large for a line');
      return;
    }
    this.#lastEntryMs = timeMs;
    this.#pending += `${line}\n`;
    if (this.#pending.length >= MAX_PENDING_CHARACTERS) this.#flush();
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
    writeFileSync(descriptor, this.#pending);
    this.#pending = '';
    this.#writtenMs = this.#lastEntryMs;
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
    this.#pending = '';
    this.#simulation.tapInputs(undefined);
    this.#simulation.tapOutputs(undefined);
    this.#stopFillingGaps?.();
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
