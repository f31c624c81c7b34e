import { StringDecoder } from 'node:string_decoder';
import { isPageFile } from '../../scenarios/reports/write-report.ts';
import type { SessionOptions } from '../session/options.ts';
import type { TimeSource } from '../time/time-source.ts';
import type { OutputLine } from '../trace/page-data.ts';

export type OutputStream = OutputLine['stream'];

/** A client that prints more than this does not swell its recording. Each line is charged for its time stamp too. */
const BUDGET = { firstCharacters: 100_000, charactersPerMs: 4, perLine: 30 };
/** This much of the newest text waits for the budget, so that the last words of a flood are kept. */
const KEPT_CHARACTERS = 16_384;
const LONGEST_LINE = 4000;

export const keepsClientOutput = ({ record, report }: SessionOptions): boolean =>
  record !== undefined || isPageFile(report);

/** Turns the bytes that a client prints into lines for a recording or a report page. */
export class ClientOutput {
  readonly #time: TimeSource;
  readonly #token: string | undefined;
  readonly #onLine: (stream: OutputStream, text: string) => void;
  readonly #streams = {
    stdout: { decoder: new StringDecoder(), waiting: '', leftOut: 0 },
    stderr: { decoder: new StringDecoder(), waiting: '', leftOut: 0 },
  };
  #budget = BUDGET.firstCharacters;
  #budgetAtMs: number;

  /** `token` is that of the HTTP API. The client is given it, and may print it. */
  constructor(time: TimeSource, token: string | undefined, onLine: (stream: OutputStream, text: string) => void) {
    this.#time = time;
    this.#token = token;
    this.#onLine = onLine;
    this.#budgetAtMs = time.nowMs();
  }

  add(name: OutputStream, bytes: Buffer): void {
    const nowMs = this.#time.nowMs();
    this.#budget = Math.min(this.#budget + (nowMs - this.#budgetAtMs) * BUDGET.charactersPerMs, BUDGET.firstCharacters);
    this.#budgetAtMs = nowMs;
    const stream = this.#streams[name];
    const text = stream.waiting + stream.decoder.write(bytes);
    stream.waiting = this.#token ? text.replaceAll(this.#token, '[token]') : text;
    this.#passLinesOn(name);
    stream.leftOut += Math.max(0, stream.waiting.length - KEPT_CHARACTERS);
    stream.waiting = stream.waiting.slice(-KEPT_CHARACTERS);
  }

  /** Passes on all that is still waiting. */
  end(): void {
    this.#budget = Infinity;
    for (const name of ['stdout', 'stderr'] as const) {
      const stream = this.#streams[name];
      if (stream.waiting !== '' && !stream.waiting.endsWith('\n')) stream.waiting += '\n';
      this.#passLinesOn(name);
    }
  }

  #passLinesOn(name: OutputStream): void {
    const stream = this.#streams[name];
    for (let end = stream.waiting.indexOf('\n'); end >= 0 && this.#budget > 0; end = stream.waiting.indexOf('\n')) {
      if (stream.leftOut > 0) this.#pass(name, `[${stream.leftOut} characters were left out]`);
      const line = stream.waiting.slice(0, end).replace(/\r$/, '');
      this.#pass(
        name,
        line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE / 2)} [...] ${line.slice(-LONGEST_LINE / 2)}` : line,
      );
      stream.waiting = stream.waiting.slice(end + 1);
      stream.leftOut = 0;
    }
  }

  #pass(name: OutputStream, line: string): void {
    this.#budget -= JSON.stringify(line).length + BUDGET.perLine;
    this.#onLine(name, line);
  }
}
