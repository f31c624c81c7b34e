import type { Writable } from 'node:stream';

/** This much may wait in memory, on top of what the pipe holds. */
const MAX_UNREAD_CHARACTERS = 2 ** 20;

/**
 * Returns a function that says whether to print the next event. Once the reader is too far behind, no event is printed
 * until it has caught up. `onCaughtUp` is then told how many were left out.
 */
export function limitUnreadOutput(output: Writable, onCaughtUp: (leftOut: number) => void): () => boolean {
  let leftOut = 0;
  output.on('drain', () => {
    const count = leftOut;
    leftOut = 0;
    if (count > 0) onCaughtUp(count);
  });
  return () => {
    if (leftOut > 0 || output.writableLength > MAX_UNREAD_CHARACTERS) leftOut++;
    return leftOut === 0;
  };
}
