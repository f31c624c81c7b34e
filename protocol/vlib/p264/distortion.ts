import type { Plane } from './frame.ts';

/**
 * Estimates the sum of absolute differences (SAD) between two square blocks from every other sample, in a checkerboard.
 * That ranks predictions almost as well, in half the time. It stops counting at `limit`.
 */
export function blockSad(a: Plane, atA: number, b: Plane, atB: number, size: number, limit: number): number {
  const { samples: first, width } = a;
  const second = b.samples;
  const distance = atB - atA;
  let error = 0;
  for (let y = 0; y < size && error < limit; y++) {
    for (let at = atA + y * width + (y & 1), end = at + size; at < end; at += 8) {
      error +=
        2 *
        (Math.abs(first[at] - second[at + distance]) +
          Math.abs(first[at + 2] - second[at + distance + 2]) +
          Math.abs(first[at + 4] - second[at + distance + 4]) +
          Math.abs(first[at + 6] - second[at + distance + 6]));
    }
  }
  return error;
}

/** A limit that no error reaches. Unlike `Infinity`, it keeps the arithmetic in integers. */
export const NO_LIMIT = 1 << 24;
