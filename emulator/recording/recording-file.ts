import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { printable } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { errorCodeOrMessage, fitsLine, isRecording, LINE_LIMIT_MESSAGE, MAX_LINE_BYTES } from './format.ts';

const CHUNK_BYTES = 65_536;
const NEWLINE = 10;
const MAX_CAUSE_CHARACTERS = 400;

/** Reads a recording line by line, without loading the whole file into memory. */
export class RecordingFile {
  /** Whether the last line is incomplete. It is only valid after the file has been read to its end. */
  endsMidLine = false;
  /** That of the line that was read last, from 1. */
  lineNumber = 0;
  readonly #path: string;
  readonly #descriptor: number;
  #unread: Buffer = Buffer.alloc(0);

  constructor(path: string) {
    this.#path = path;
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    this.#descriptor = this.#withReadErrors(() => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    try {
      if (this.#withReadErrors(() => fstatSync(this.#descriptor).isFile() && isRecording(this.#descriptor))) return;
      throw new UsageError(`${path} is not a recording. Name a file that --record wrote, unpacked and unchanged.`);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Gives the JSON value of the line that was read last. */
  parse(bytes: Buffer): unknown {
    const line = bytes.toString();
    if (!fitsLine(line)) throw this.lineError(`${LINE_LIMIT_MESSAGE}.`);
    try {
      return JSON.parse(line);
    } catch {
      throw this.lineError('It is not JSON.');
    }
  }

  /** Runs `work`, and reports any `UsageError` that it throws as damage at a line. */
  atLine<Result>(work: () => Result, lineNumber = this.lineNumber): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof UsageError ? this.lineError(error.message, lineNumber) : error;
    }
  }

  /** Builds the error for a line. `cause` may quote the file, so it is shortened and escaped. */
  lineError(cause: string, lineNumber = this.lineNumber): UsageError {
    const shown = cause
      .split('\n', 1)[0]
      .slice(0, MAX_CAUSE_CHARACTERS)
      .replace(/[^ -~]/g, printable);
    const cure =
      lineNumber > 2 ? 'To replay the flight up to there, keep only the lines before it.' : 'Use another copy.';
    return new UsageError(`${this.#path} is damaged at line ${lineNumber}. ${shown} ${cure}`);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  /** The next whole line, without its ending, or `undefined` if there is none. */
  nextLine(): Buffer | undefined {
    this.lineNumber++;
    const parts: Buffer[] = [];
    for (let bytes = 0; ; ) {
      const newline = this.#unread.indexOf(NEWLINE);
      const part = newline < 0 ? this.#unread : this.#unread.subarray(0, newline);
      parts.push(part);
      bytes += part.length;
      if (bytes > MAX_LINE_BYTES) throw this.lineError(`${LINE_LIMIT_MESSAGE}.`);
      this.#unread = newline < 0 ? this.#nextChunk() : this.#unread.subarray(newline + 1);
      if (newline >= 0) return parts.length === 1 ? part : Buffer.concat(parts);
      if (this.#unread.length > 0) continue;
      this.endsMidLine = bytes > 0;
      return undefined;
    }
  }

  #nextChunk(): Buffer {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const bytes = this.#withReadErrors(() => readSync(this.#descriptor, chunk));
    return chunk.subarray(0, bytes);
  }

  #withReadErrors<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw new UsageError(
        `Cannot read ${this.#path} (${errorCodeOrMessage(error)}). Name a file that --record wrote.`,
      );
    }
  }
}
