import type { Writable } from 'node:stream';

/** On top of what the pipe holds. */
const MAX_UNREAD_CHARACTERS = 2 ** 20;

/**
 * Gives a test of whether to print an event. Once the reader is too far behind, none is printed until it has caught up,
 * and `onCaughtUp` then hears how many were left out.
 */
export function shedWhenUnread(output: Writable, onCaughtUp: (leftOut: number) => void): () => boolean {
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
