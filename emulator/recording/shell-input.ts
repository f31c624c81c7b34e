import * as z from 'zod';
import { FILE_TREES } from '../core/file-changes.ts';
import type { ShellInput } from '../core/shell-access.ts';

/** No file tree of a drone holds more. */
const MAX_FILE_BYTES = 64 * 2 ** 20;

const session = z.int();
const place = { tree: z.enum(FILE_TREES), path: z.string() };

/** Reads what `encodeShellInput` wrote. */
export const shellInputSchema: z.ZodType<ShellInput> = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['open', 'end']), session }),
  z.object({ type: z.literal('text'), session, text: z.string() }),
  z.object({ type: z.literal('home'), address: z.ipv4(), canMove: z.boolean() }),
  z.object({ type: z.enum(['removed', 'directory']), ...place }),
  z.object({
    type: z.literal('file'),
    ...place,
    bytes: z.string().transform((base64) => Buffer.from(base64, 'base64')),
    size: z.int().min(0).max(MAX_FILE_BYTES),
    isExecutable: z.boolean(),
  }),
]);

export const encodeShellInput = (input: ShellInput): string =>
  JSON.stringify(input.type === 'file' ? { ...input, bytes: Buffer.from(input.bytes).toString('base64') } : input);
