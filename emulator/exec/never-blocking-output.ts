import { write } from 'node:fs';
import { Writable } from 'node:stream';
import { wallClock } from '../time/time-source.ts';

const STDERR = 2;
const RETRY_MS = 20;

/**
 * Standard error, written from another thread. `process.stderr` stops the whole process at a paused terminal, and at a
 * full pipe too once a child has been started, because that makes the pipe they share blocking.
 */
export function neverBlockingStderr(): Writable {
  // A Windows console needs Node's own conversion of the text.
  if (process.platform === 'win32' && process.stderr.isTTY) return process.stderr;
  const writeAll = (bytes: Buffer, done: (error?: Error) => void): void =>
    write(STDERR, bytes, (error, written) => {
      // The client can also make the pipe non-blocking.
      if (error?.code === 'EAGAIN') wallClock.after(RETRY_MS, () => writeAll(bytes, done));
      else if (error) done(error);
      else if (written < bytes.length) writeAll(bytes.subarray(written), done);
      else done();
    });
  const output = new Writable({
    writev: (chunks, done) => writeAll(Buffer.concat(chunks.map(({ chunk }) => chunk)), done),
  });
  // A reader that goes away is no reason to stop flying.
  return output.on('error', () => {});
}
