// The format of a recording, version 3. A recording is made of lines.
//
// The first line is JSON with `format`, `version`, `release`, `node` and `build`. The second has `settings`, `world` and
// `configurations`. Each further line is a packed table, or a JSON array that starts with the simulated time in ms:
//
//   [time, "datagram", drone, port, address, fromPort, text]   From a client. Each character of `text` is one byte. The
//                                                              MAC address follows if the sender is the paired owner.
//   [time, "action", drone, action]                            From a scenario, the library or HTTP.
//   [time, "shell", drone, input]                              Typed text, or a file that the shell sees (shell-input.ts).
//   [time, "clientRate", rate]                                 Client time for each simulated second, for the watchdogs.
//   [time, "reset", hovering?]                                 The simulation was reset, to a hover if `hovering` is true.
//   [time, "event", drone, event]
//   [time, "output", stream, text]                             A line that the client printed to `stdout` or `stderr`.
//   [time, "verdict", report]                                  The report, without its real times.
//   [time, "time"]                                             Ends a section, at least once a second.
//   [time, "end"]                                              Ends the last section: the emulator was closed.
//
// What comes many times a second is stored as rows, since full navdata would otherwise take 25 MB a minute. The tables of
// rows stand just before the end of their section, and packed-table.ts gives their packing. Numbers are little-endian.
//
//   1 byte    The kind: 0 for the true state, 1 for a navdata packet, 2 for a datagram that reached the firmware.
//   2 bytes   The drone.
//   2 bytes   Milliseconds since the section began.
//   4 bytes   The row's place among all entries of the section, from 0. The JSON lines take the other places, in order.
//   4 bytes   For kind 1, the client's port. For kind 2, how many datagrams were sent after this one before it arrived.
//   The rest  For kind 0, the 32-bit integers of trace/truth-row.ts. For kind 1, the packet. For kind 2, a letter for each
//             command: a for accepted, i for ignored or l for lost.
//
// Version 2 has no shell entries.
// Version 1 has no tables, events, output or verdict. For each packet it has [time, "navdata", drone, crc].
import { readSync } from 'node:fs';
import { countJsonValues } from '../../scenarios/support/text.ts';

export const FORMAT = 'ardrone-emulator-recording';
export const FORMAT_VERSION = 3;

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
