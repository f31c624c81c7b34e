import * as z from 'zod';
import { STEP_MS } from '../../physics/maths.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Action } from '../../scenarios/vocabulary/actions.ts';
import { untimedEventSchema } from '../../scenarios/vocabulary/events.ts';
import type { Verdict } from '../trace/page-data.ts';
import type { TraceEntry } from '../trace/trace-entry.ts';
import { exactJson } from './format.ts';
import type { RowEntry } from './row-tables.ts';
import { encodeShellInput, shellInputSchema } from './shell-input.ts';

/** The content of one line of JSON in a recording, without its timestamp. */
export type LineEntry =
  | Exclude<TraceEntry, RowEntry>
  /** An event that only a later release knows. */
  | { kind: 'unknownEvent' }
  /** Version 1 has only the CRC-32 of a packet that reached the client. */
  | { kind: 'navdata'; drone: number; crc: number }
  /** Ends a section. It comes at least every `MAX_GAP_MS`. */
  | { kind: 'time' }
  /** The emulator was closed normally, so the recording is complete. */
  | { kind: 'end' };

export function encodeEntry(timeMs: number, entry: LineEntry): string {
  const head = `[${timeMs},"${entry.kind}"`;
  switch (entry.kind) {
    case 'datagram': {
      const { drone, port, from, text } = entry;
      return `${head},${JSON.stringify([drone, port, from.address, from.port, text].concat(from.mac ?? [])).slice(1)}`;
    }
    case 'action':
      return `${head},${entry.drone},${exactJson(entry.action)}]`;
    case 'shell':
      return `${head},${entry.drone},${encodeShellInput(entry.input)}]`;
    case 'clientRate':
      return `${head},${entry.rate}]`;
    case 'reset':
      return entry.hovering === undefined ? `${head}]` : `${head},${entry.hovering}]`;
    case 'event':
      return `${head},${entry.drone},${JSON.stringify({ ...entry.event, timeMs: undefined })}]`;
    case 'output':
      return `${head},"${entry.stream}",${JSON.stringify(entry.text)}]`;
    case 'verdict':
      return `${head},${JSON.stringify(entry.verdict)}]`;
    default:
      return `${head}]`;
  }
}

const time = z.number().refine((timeMs) => timeMs % STEP_MS === 0, `Use a multiple of ${STEP_MS}.`);
const kind = z.string();
const drone = z.int().min(1);
const port = z.int();
const entryWithoutData = z.tuple([time, kind]);

const failure = z.looseObject({ message: z.string(), details: z.array(z.string()), timeMs: z.number() });
/** Only what a report page relies on is checked, since a later release may add to a report. */
const verdict = z.looseObject({
  name: z.string(),
  status: z.enum(['passed', 'failed', 'skipped']),
  checks: z.array(z.looseObject({ kind, label: z.string(), status: z.string(), failure: failure.optional() })),
  findings: z.array(z.looseObject({ code: z.string(), cause: z.string(), cure: z.string(), firstMs: z.number() })),
});

const ENTRY_SCHEMAS: Record<Exclude<LineEntry['kind'], 'unknownEvent'>, z.ZodType<LineEntry>> = {
  navdata: z.tuple([time, kind, drone, z.uint32()]).transform(([, , drone, crc]) => ({ kind: 'navdata', drone, crc })),
  datagram: z
    .tuple([time, kind, drone, port, z.string().max(255), port, z.string(), z.string().max(17).optional()])
    .transform(([, , drone, port, address, fromPort, text, mac]) => {
      return { kind: 'datagram', drone, port, text, from: { address, port: fromPort, ...(mac && { mac }) } };
    }),
  // The action is not validated here, because the drone validates it when it is applied.
  action: z
    .tuple([time, kind, drone, z.custom<Action>()])
    .transform(([, , drone, action]) => ({ kind: 'action', drone, action })),
  shell: z
    .tuple([time, kind, drone, shellInputSchema])
    .transform(([, , drone, input]) => ({ kind: 'shell', drone, input })),
  clientRate: z
    .tuple([time, kind, z.number().min(0).max(100)])
    .transform(([, , rate]) => ({ kind: 'clientRate', rate })),
  event: z.tuple([time, kind, drone, z.unknown()]).transform(([timeMs, , drone, value]) => {
    const event = untimedEventSchema.safeParse(value).data;
    return event ? { kind: 'event', drone, event: { ...event, timeMs } } : { kind: 'unknownEvent' };
  }),
  output: z
    .tuple([time, kind, z.enum(['stdout', 'stderr']), z.string()])
    .transform(([, , stream, text]) => ({ kind: 'output', stream, text })),
  verdict: z
    .tuple([time, kind, verdict])
    .transform(([, , value]) => ({ kind: 'verdict', verdict: value as unknown as Verdict })),
  reset: z.tuple([time, kind, z.boolean().optional()]).transform(([, , hovering]) => ({ kind: 'reset', hovering })),
  time: entryWithoutData.transform(() => ({ kind: 'time' })),
  end: entryWithoutData.transform(() => ({ kind: 'end' })),
};

export function decodeEntry(line: unknown): { timeMs: number; entry: LineEntry } {
  if (!(Array.isArray(line) && typeof line[1] === 'string' && Object.hasOwn(ENTRY_SCHEMAS, line[1]))) {
    throw new UsageError('It is no known kind of entry.');
  }
  const schema = ENTRY_SCHEMAS[line[1] as keyof typeof ENTRY_SCHEMAS];
  // `checkValue` is slower, so it runs only on an invalid line, to produce the error message.
  return { timeMs: line[0], entry: schema.safeParse(line).data ?? checkValue(line, schema, 'entry') };
}
