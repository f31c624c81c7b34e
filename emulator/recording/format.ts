// A recording is made of lines: a stamp with the versions, the simulation's setup, and then entries and packed tables.
// docs/reference/recording.md describes the format.
import { readSync } from 'node:fs';
import { countJsonValues } from '../../scenarios/support/text.ts';

export const FORMAT = 'ardrone-emulator-recording';
export const FORMAT_VERSION = 2;

export const MAX_LINE_BYTES = 4 * 2 ** 20;
/**
 * The largest world has about 36 000 JSON values. Each invalid value costs memory for its validation error, and the
 * byte limit alone would allow a million of them.
 */
const MAX_LINE_VALUES = 60_000;
export const LINE_LIMIT_MESSAGE = `A line has at most ${MAX_LINE_BYTES} bytes and ${MAX_LINE_VALUES} values`;
/** The longest time between two entries. It keeps a small file from causing a very long replay. */
export const MAX_GAP_MS = 1000;
/** A reader holds all that lies between two `time` entries in memory. */
export const SECTION_LIMITS = { entries: 200_000, bytes: 128 * 2 ** 20 };

const MAGIC = Buffer.from(`{"format":"${FORMAT}"`);

/** Whether an open regular file starts like a recording, of any format version. */
export function isRecording(descriptor: number): boolean {
  const start = Buffer.alloc(MAGIC.length);
  readSync(descriptor, start, 0, start.length, 0);
  return start.equals(MAGIC);
}

/**
 * Whether a line of JSON is within the limits. It does not parse the line, since the limits bound the cost of parsing.
 */
export function fitsLine(line: string): boolean {
  if (line.length < MAX_LINE_VALUES) return true;
  return countJsonValues(line) <= MAX_LINE_VALUES && Buffer.byteLength(line) <= MAX_LINE_BYTES;
}

/** Like `JSON.stringify`, but keeps the sign of -0, which can change the bytes of a float in navdata. */
export function exactJson(value: unknown): string {
  if (Object.is(value, -0)) return '-0';
  if (Array.isArray(value)) return `[${value.map(exactJson).join()}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{${entries.map(([key, each]) => `${JSON.stringify(key)}:${exactJson(each)}`).join()}}`;
}

export const errorCodeOrMessage = (error: unknown): string =>
  (error as NodeJS.ErrnoException).code ?? (error as Error).message;
