import { checkLimit, LimitError } from './errors.ts';
import { SHELL_LIMITS } from './limits.ts';
import type { Job, Run } from './processes.ts';
import { type Input, type Output, TextBuffer } from './streams.ts';

const KEYS = { interrupt: '\x03', endOfInput: '\x04', eraseLine: '\x15' };
const ERASE = '\b \b';
/** A run of plain characters, the escape sequence of a key such as an arrow, or one control character. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: These are the keys of a terminal.
const KEYSTROKES = /[\t -~\x80-\xff]+|\x1b[[O][\d;]{0,8}[A-Za-z~]|./sy;

/** What is typed on one connection, and what is shown on it. Input is echoed when it is read. */
export class Terminal implements Input, Output {
  /** Is called for Ctrl-C. */
  onInterrupt = (): void => {};
  /** Whether the client has stopped sending. What it typed before is still read. */
  hasEnded = false;
  #typed = '';
  #shown = '';
  #lastWasReturn = false;
  #hasOverflowed = false;
  #isConnected = true;

  get unreadBytes(): number {
    return this.#typed.length;
  }

  type(text: string): void {
    // A line may end in CR LF, CR NUL, CR or LF, and a pair may be split between two writes.
    const rest = this.#lastWasReturn && /^[\n\0]/.test(text) ? text.slice(1) : text;
    this.#lastWasReturn = text.endsWith('\r');
    const interruptAt = rest.lastIndexOf(KEYS.interrupt);
    if (interruptAt >= 0) {
      this.#typed = '';
      this.onInterrupt();
    }
    const keys = rest.slice(interruptAt + 1).replace(/\r[\n\0]?/g, '\n');
    // Nothing after a gap may run, since the rest of a line can mean something else than the whole.
    this.#hasOverflowed ||= this.#typed.length + keys.length > SHELL_LIMITS.typedAheadBytes;
    if (!this.#hasOverflowed) this.#typed += keys;
  }

  write(text: string): void {
    if (this.#isConnected) this.#shown += text.replaceAll('\n', '\r\n');
  }

  /** Discards what jobs in the background write from now on. */
  disconnect(): void {
    this.#isConnected = false;
    this.#typed = '';
  }

  /** Returns what has been shown since the last call. */
  takeOutput(): string {
    const text = this.#shown;
    this.#shown = '';
    return text;
  }

  *readLine(job: Job): Run<string> {
    let line = '';
    let droppedBytes = 0;
    for (;;) {
      yield* job.waitUntil(() => this.#typed !== '' || this.hasEnded || this.#hasOverflowed);
      job.rest();
      yield* job.step();
      if (this.#typed === '' && this.#hasOverflowed && !this.hasEnded) {
        this.hasEnded = true;
        throw new LimitError(`more than ${SHELL_LIMITS.typedAheadBytes} bytes typed ahead`);
      }
      if (this.#typed === '' && this.hasEnded) return '';
      KEYSTROKES.lastIndex = 0;
      const keys = KEYSTROKES.exec(this.#typed)?.[0] ?? '';
      this.#typed = this.#typed.slice(keys.length);
      if (keys === KEYS.endOfInput && line === '') return '';
      if (keys === '\n') {
        this.write(keys);
        checkLimit(line.length + droppedBytes, SHELL_LIMITS.lineBytes, 'bytes in a line');
        return line + keys;
      }
      if (keys === '\b' || keys === '\x7f' || keys === KEYS.eraseLine) {
        const kept = keys === KEYS.eraseLine ? '' : line.slice(0, -1);
        this.write(ERASE.repeat(line.length - kept.length));
        line = kept;
      } else if (keys[0] === '\t' || keys[0] >= ' ') {
        const fitting = keys.slice(0, SHELL_LIMITS.lineBytes - line.length);
        this.write(keys);
        line += fitting;
        droppedBytes += keys.length - fitting.length;
      }
    }
  }

  *readAll(job: Job): Run<string> {
    const all = new TextBuffer();
    for (let line = yield* this.readLine(job); line !== ''; line = yield* this.readLine(job)) all.write(line);
    return all.text;
  }
}
