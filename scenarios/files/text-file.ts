import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { escapeControls } from '../support/text.ts';
import { UsageError } from '../support/usage-error.ts';
import { didYouMeanFile } from './similar-files.ts';

export const MAX_TEXT_BYTES = 2 * 2 ** 20;

/** Reads a UTF-8 or UTF-16 text file, removes the byte-order mark and converts every line ending to LF. */
export function readTextFile(file: string): string {
  const name = escapeControls(file);
  const bytes = readBytes(file, name);
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r{1,2}\n|\r/g, '\n');
  const refuseAny = (pattern: RegExp, message: string): void => {
    const at = text.search(pattern);
    if (at >= 0) throw new UsageError(`${name}:${text.slice(0, at).split('\n').length}: ${message}`);
  };
  refuseAny(/(?![\t\n\x85])\p{Cc}/u, 'this has control characters, so it is not plain text. Save it as UTF-8 text.');
  refuseAny(
    /\ufffd/,
    encoding === 'utf-8' && !isUtf8(bytes)
      ? 'this is not UTF-8, but perhaps a legacy code page such as Windows-1252. Save it as UTF-8.'
      : 'a character here was lost to a wrong encoding. Type it again, and save the file as UTF-8.',
  );
  return text;
}

/** Explains why a file could not be opened or read, as part of an error message. */
export function causeOfReadError(error: unknown): string {
  const { code = 'unknown error' } = error as NodeJS.ErrnoException;
  const causes: Record<string, string> = {
    ENOENT: 'there is no such file',
    EISDIR: 'this is a folder',
    EACCES: 'there is no permission to read it',
  };
  return causes[code] ?? `it cannot be read (${code})`;
}

/**
 * Returns `undefined` if the file is over `maxBytes`. It counts bytes as it reads, since a pipe or a device has no
 * size.
 */
export function readAtMost(file: string, maxBytes: number): Buffer | undefined {
  const descriptor = openSync(file, 'r');
  try {
    const chunk = Buffer.allocUnsafe(65_536);
    const chunks: Buffer[] = [];
    for (let length = 0; length <= maxBytes; ) {
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      length += count;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

function readBytes(file: string, name: string): Buffer {
  let bytes: Buffer | undefined;
  try {
    bytes = readAtMost(file, MAX_TEXT_BYTES);
  } catch (error) {
    const hint = (error as NodeJS.ErrnoException).code === 'ENOENT' ? didYouMeanFile(file, []) : '';
    throw new UsageError(`${name}: ${causeOfReadError(error)}.${hint} Give the path of a readable file.`);
  }
  if (bytes) return bytes;
  throw new UsageError(
    `${name}: this is over the limit of ${MAX_TEXT_BYTES / 2 ** 20} MiB. Check that it is the right file, or shorten it.`,
  );
}

/**
 * Detects the encoding from the byte-order mark. Without one it follows YAML's rule: the first character is ASCII, so
 * the position of a zero byte gives the UTF-16 byte order.
 */
function encodingOf([first, second]: Buffer): string {
  if (first === 0 || (first === 0xfe && second === 0xff)) return 'utf-16be';
  if (second === 0 || (first === 0xff && second === 0xfe)) return 'utf-16le';
  return 'utf-8';
}
