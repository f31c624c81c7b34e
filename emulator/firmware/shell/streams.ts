import { checkLimit } from './errors.ts';
import { SHELL_LIMITS } from './limits.ts';
import type { Job, Run } from './processes.ts';

export interface Input {
  /** Gives the next line with its newline, if it has one, or an empty text at the end. */
  readLine(job: Job): Run<string>;
  readAll(job: Job): Run<string>;
}

export interface Output {
  write(text: string): void;
}

export interface Streams {
  stdin: Input;
  stdout: Output;
  stderr: Output;
}

export const DISCARD: Output = { write() {} };

export const textOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
export const bytesOf = (text: string): Uint8Array => Buffer.from(text, 'latin1');

/** Splits a text into lines, without their newlines. */
export const linesOf = (text: string): string[] => (text === '' ? [] : text.replace(/\n$/, '').split('\n'));
export const joinLines = (lines: readonly string[]): string => (lines.length === 0 ? '' : `${lines.join('\n')}\n`);

/** A text that is first written and then read, such as what passes through a pipe. */
export class TextBuffer implements Input, Output {
  text: string;
  #isClosed = false;

  constructor(text = '') {
    this.text = text;
  }

  /** Discards what is written from now on, which can only come from a job in the background. */
  close(): void {
    this.#isClosed = true;
  }

  write(text: string): void {
    if (this.#isClosed) return;
    checkLimit(this.text.length + text.length, SHELL_LIMITS.textBytes, 'bytes of text');
    this.text += text;
  }

  readLine(job: Job): Run<string> {
    return this.#take(this.text.indexOf('\n') + 1 || this.text.length, job);
  }

  readAll(job: Job): Run<string> {
    return this.#take(this.text.length, job);
  }

  *#take(length: number, job: Job): Run<string> {
    yield* job.step();
    const taken = this.text.slice(0, length);
    this.text = this.text.slice(length);
    return taken;
  }
}
