import * as z from 'zod';
import { STEP_MS } from '../../physics/maths.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Action } from '../../scenarios/vocabulary/actions.ts';
import type { Input } from '../core/inputs.ts';
import { exactJson } from './format.ts';

/** The content of one line of a recording, without its timestamp. */
export type Entry =
  | Input
  /** The CRC-32 of a packet that reached the client. */
  | { kind: 'navdata'; drone: number; crc: number }
  /** Fills a gap in which nothing happened, so that entries are at most `MAX_GAP_MS` apart. */
  | { kind: 'time' }
  /** The emulator was closed normally, so the recording is complete. */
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
const entryWithoutData = z.tuple([time, kind]);

const ENTRY_SCHEMAS: { [Kind in Entry['kind']]: z.ZodType<Entry & { kind: Kind }> } = {
  navdata: z.tuple([time, kind, drone, z.uint32()]).transform(([, , drone, crc]) => ({ kind: 'navdata', drone, crc })),
  datagram: z
    .tuple([time, kind, drone, port, z.string().max(255), port, z.string()])
    .transform(([, , drone, port, address, fromPort, text]) => {
      return { kind: 'datagram', drone, port, text, from: { address, port: fromPort } };
    }),
  // The action is not validated here, because the drone validates it when it is applied.
  action: z
    .tuple([time, kind, drone, z.custom<Action>()])
    .transform(([, , drone, action]) => ({ kind: 'action', drone, action })),
  clientRate: z
    .tuple([time, kind, z.number().min(0).max(100)])
    .transform(([, , rate]) => ({ kind: 'clientRate', rate })),
  reset: entryWithoutData.transform(() => ({ kind: 'reset' })),
  time: entryWithoutData.transform(() => ({ kind: 'time' })),
  end: entryWithoutData.transform(() => ({ kind: 'end' })),
};

export function decodeEntry(line: unknown): { timeMs: number; entry: Entry } {
  if (!(Array.isArray(line) && typeof line[1] === 'string' && Object.hasOwn(ENTRY_SCHEMAS, line[1]))) {
    throw new UsageError('It is no known kind of entry.');
  }
  const schema: z.ZodType<Entry> = ENTRY_SCHEMAS[line[1] as Entry['kind']];
  // `checkValue` is slower, so it runs only on an invalid line, to produce the error message.
  return { timeMs: line[0], entry: schema.safeParse(line).data ?? checkValue(line, schema, 'entry') };
}
