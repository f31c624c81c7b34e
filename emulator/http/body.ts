import type { IncomingMessage } from 'node:http';
import { countJsonValues, printable } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { HttpError } from './http-error.ts';

const MAX_BODY_BYTES = 1 << 20;
/**
 * These limits bound the cost of validation: each invalid value takes time and memory at every level that encloses it.
 */
const MAX_VALUES = 60_000;
const MAX_SUM_OF_DEPTHS = 500_000;
const MAX_DEPTH = 64;

/**
 * Parses the body as JSON whatever its Content-Type, because curl and urllib default to a form. An empty body is `{}`.
 */
export async function readBody(request: IncomingMessage): Promise<unknown> {
  const tooLarge = (): Error =>
    new HttpError(413, `A body may have ${MAX_BODY_BYTES} bytes at most. Send less.`, { connection: 'close' });
  if (Number(request.headers['content-length']) > MAX_BODY_BYTES) throw tooLarge();
  const chunks: Buffer[] = [];
  let bytes = 0;
  await new Promise((resolve, reject) => {
    request.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > MAX_BODY_BYTES) reject(tooLarge());
      else chunks.push(chunk);
    });
    request.on('end', resolve).on('error', () => reject(new HttpError(400, 'The request was cut off.')));
  });
  const text = Buffer.concat(chunks).toString().trim();
  if (countJsonValues(text) > MAX_VALUES)
    throw new HttpError(413, `A body may have ${MAX_VALUES} values at most. Send less.`);
  const body = text === '' ? {} : parse(text);
  if (sumOfDepths(body) <= MAX_SUM_OF_DEPTHS) return body;
  throw new UsageError(
    `The depths of the body's values add up to over ${MAX_SUM_OF_DEPTHS}. Send less, or flatten it.`,
  );
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = printable((error as Error).message);
    throw new UsageError(
      `The body is not JSON (${cause}). Put keys and words in double quotes, as in {"battery": 15}.`,
    );
  }
}

function sumOfDepths(value: unknown, depth = 0): number {
  if (typeof value !== 'object' || value === null) return depth;
  if (depth === MAX_DEPTH) throw new UsageError(`The body is nested over ${MAX_DEPTH} deep. Flatten it.`);
  return Object.values(value).reduce((sum: number, inner) => sum + sumOfDepths(inner, depth + 1), depth);
}
