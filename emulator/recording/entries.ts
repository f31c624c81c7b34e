import * as z from 'zod';
import { STEP_MS } from '../../physics/maths.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Action } from '../../scenarios/vocabulary/actions.ts';
import type { Input } from '../core/inputs.ts';
import { exactJson } from './format.ts';

/** What a line holds, besides its time. */
export type Entry =
  | Input
  /** The CRC-32 of a packet that reached the client. */
  | { kind: 'navdata'; drone: number; crc: number }
  /** Only time has passed. */
  | { kind: 'time' }
  /** The emulator was closed, so nothing is missing. */
  | { kind: 'end' };

export function encodeEntry(timeMs: number, entry: Entry): string {
  const head = `[${timeMs},"${entry.kind}"`;
  switch (entry.kind) {
    case 'navdata':
      return `${head},${entry.drone},${entry.crc}]`;
    case 'datagram': {
      const { drone, port, from, text } = entry;
      return `${head},${JSON.stringify([drone, port, from.address, from.port, text]).slice(1)}`;
    }
    case 'action':
      return `${head},${entry.drone},${exactJson(entry.action)}]`;
    case 'clientRate':
      return `${head},${entry.rate}]`;
    case 'reset':
    case 'time':
    case 'end':
      return `${head}]`;
  }
}

const time = z.number().refine((timeMs) => timeMs % STEP_MS === 0, `Use a multiple of ${STEP_MS}.`);
const kind = z.string();
const drone = z.int().min(1);
const port = z.int();
const bare = z.tuple([time, kind]);

const LINES: { [Kind in Entry['kind']]: z.ZodType<Entry & { kind: Kind }> } = {
  navdata: z.tuple([time, kind, drone, z.uint32()]).transform(([, , drone, crc]) => ({ kind: 'navdata', drone, crc })),
  datagram: z
    .tuple([time, kind, drone, port, z.string().max(255), port, z.string()])
    .transform(([, , drone, port, address, fromPort, text]) => {
      return { kind: 'datagram', drone, port, text, from: { address, port: fromPort } };
    }),
  // The drone checks an action when it is applied.
  action: z
    .tuple([time, kind, drone, z.custom<Action>()])
    .transform(([, , drone, action]) => ({ kind: 'action', drone, action })),
  clientRate: z
    .tuple([time, kind, z.number().min(0).max(100)])
    .transform(([, , rate]) => ({ kind: 'clientRate', rate })),
  reset: bare.transform(() => ({ kind: 'reset' })),
  time: bare.transform(() => ({ kind: 'time' })),
  end: bare.transform(() => ({ kind: 'end' })),
};

export function decodeEntry(line: unknown): { timeMs: number; entry: Entry } {
  if (!(Array.isArray(line) && typeof line[1] === 'string' && Object.hasOwn(LINES, line[1]))) {
    throw new UsageError('It is no known kind of entry.');
  }
  const schema: z.ZodType<Entry> = LINES[line[1] as Entry['kind']];
  // The second check is slower, and only finds the words.
  return { timeMs: line[0], entry: schema.safeParse(line).data ?? checkValue(line, schema, 'entry') };
}
