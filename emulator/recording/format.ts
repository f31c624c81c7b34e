// A recording is lines of JSON: the stamp, the setup, and then one array for each entry. docs/recording.md has the rest.
import { readSync } from 'node:fs';
import { countJsonValues } from '../../scenarios/support/text.ts';

export const FORMAT = 'ardrone-emulator-recording';
export const FORMAT_VERSION = 1;

export const MAX_LINE_BYTES = 4 * 2 ** 20;
/** The largest world has some 36 000. Each wrong value costs memory for its refusal, and bytes alone allow a million. */
const MAX_LINE_VALUES = 60_000;
export const LINE_LIMIT = `A line has at most ${MAX_LINE_BYTES} bytes and ${MAX_LINE_VALUES} values`;
/** No entry is further than this from the one before it, so a small file cannot ask for a long replay. */
export const MAX_GAP_MS = 1000;

const MAGIC = Buffer.from(`{"format":"${FORMAT}"`);

/** Whether an open, plain file starts as a recording of any version does. */
export function isRecording(descriptor: number): boolean {
  const start = Buffer.alloc(MAGIC.length);
  readSync(descriptor, start, 0, start.length, 0);
  return start.equals(MAGIC);
}

/** Whether a line of JSON is within the limits. It is not parsed, since that is what they protect. */
export function fitsLine(line: string): boolean {
  if (line.length < MAX_LINE_VALUES) return true;
  return countJsonValues(line) <= MAX_LINE_VALUES && Buffer.byteLength(line) <= MAX_LINE_BYTES;
}

/** Like `JSON.stringify`, but keeps the sign of -0, which can reach a float of navdata. */
export function exactJson(value: unknown): string {
  if (Object.is(value, -0)) return '-0';
  if (Array.isArray(value)) return `[${value.map(exactJson).join()}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{${entries.map(([key, each]) => `${JSON.stringify(key)}:${exactJson(each)}`).join()}}`;
}

export const reasonOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? (error as Error).message;
