// Intra prediction of 4x4 luma blocks. Every predicted sample is one of a few values ("taps") derived from the block's
// neighbours. The taps are computed once per block, and a mode is only a table of which tap goes where. That makes it
// cheap for the encoder to try all nine modes.
import type { Plane } from './frame.ts';
import { BLOCK_COLUMN, BLOCK_ROW, type Macroblock } from './macroblock.ts';

// eN: the neighbours in one line, up the left side (1 to 4), the corner (5), along the top (6 to 13), ends repeated.
// aN: the mean of eN and the next. fN: eN smoothed with both of its neighbours. d0: the mean of both sides.
const MEANS = 16;
const SMOOTHED = 32;
const DC = 48;
const FIRST_TAP = { e: 0, a: MEANS, f: SMOOTHED, d: DC };
const MODES = [
  'e6 e7 e8 e9   e6 e7 e8 e9    e6 e7 e8 e9     e6 e7 e8 e9', // Vertical
  'e4 e4 e4 e4   e3 e3 e3 e3    e2 e2 e2 e2     e1 e1 e1 e1', // Horizontal
  'd0 d0 d0 d0   d0 d0 d0 d0    d0 d0 d0 d0     d0 d0 d0 d0', // DC
  'f7 f8 f9 f10  f8 f9 f10 f11  f9 f10 f11 f12  f10 f11 f12 f13', // Diagonal down-left
  'f5 f6 f7 f8   f4 f5 f6 f7    f3 f4 f5 f6     f2 f3 f4 f5', // Diagonal down-right
  'a5 a6 a7 a8   f5 f6 f7 f8    f4 a5 a6 a7     f3 f5 f6 f7', // Vertical-right
  'a4 f5 f6 f7   a3 f4 a4 f5    a2 f3 a3 f4     a1 f2 a2 f3', // Horizontal-down
  'a6 a7 a8 a9   f7 f8 f9 f10   a7 a8 a9 a10    f8 f9 f10 f11', // Vertical-left
  'a3 f3 a2 f2   a2 f2 a1 f1    a1 f1 a0 a0     a0 a0 a0 a0', // Horizontal-up
];
const TAP_OF = Uint8Array.from(
  MODES.flatMap((mode) => mode.split(/ +/)),
  (name) => FIRST_TAP[name[0] as keyof typeof FIRST_TAP] + Number(name.slice(1)),
);

/** A bit for each mode that can be used with no side, the left only, the top only, and both. */
const USABLE_MODES = [0b000000100, 0b100000110, 0b010001101, 0b111111111];
/** A bit for each block whose neighbour above and to the right is coded after it. */
const NOTHING_ABOVE_RIGHT = (1 << 3) | (1 << 7) | (1 << 11) | (1 << 13) | (1 << 15);

const taps = new Int32Array(DC + 1);

/** Computes the taps of one block. Returns a bit for each mode that needs no sample outside the picture. */
export function loadNeighbours({ samples, width }: Plane, mb: Macroblock, block: number): number {
  const x = mb.column * 16 + BLOCK_COLUMN[block] * 4;
  const y = mb.row * 16 + BLOCK_ROW[block] * 4;
  const above = (y - 1) * width + x;
  let sum = 0;
  if (x > 0) {
    for (let row = 0; row < 4; row++) {
      taps[4 - row] = samples[above + (row + 1) * width - 1];
      sum += taps[4 - row];
    }
    taps[0] = taps[1];
  }
  if (y > 0) {
    const hasRight = x + 4 < width && ((NOTHING_ABOVE_RIGHT >> block) & 1) === 0;
    for (let column = 0; column < 4; column++) {
      taps[6 + column] = samples[above + column];
      taps[10 + column] = samples[above + (hasRight ? column + 4 : 3)];
      sum += taps[6 + column];
    }
    taps[14] = taps[13];
  }
  if (x > 0 && y > 0) {
    taps[5] = samples[above - 1];
    taps[DC] = (sum + 4) >> 3;
  } else {
    taps[DC] = x > 0 || y > 0 ? (sum + 2) >> 2 : 128;
  }
  for (let n = 0, previousPair = 0; n < 14; n++) {
    const pair = taps[n] + taps[n + 1] + 1;
    taps[MEANS + n] = pair >> 1;
    taps[SMOOTHED + n] = (previousPair + pair) >> 2;
    previousPair = pair;
  }
  return USABLE_MODES[(x > 0 ? 1 : 0) + (y > 0 ? 2 : 0)];
}

/** Writes a prediction of the block whose neighbours were loaded last. */
export function predict4x4({ samples, width }: Plane, offset: number, mode: number): void {
  for (let tap = mode * 16, at = offset; tap < mode * 16 + 16; tap += 4, at += width) {
    samples[at] = taps[TAP_OF[tap]];
    samples[at + 1] = taps[TAP_OF[tap + 1]];
    samples[at + 2] = taps[TAP_OF[tap + 2]];
    samples[at + 3] = taps[TAP_OF[tap + 3]];
  }
}

/** The sum of absolute differences between a mode's prediction and the source. It stops counting at `limit`. */
export function sad4x4({ samples, width }: Plane, offset: number, mode: number, limit: number): number {
  let error = 0;
  for (let tap = mode * 16, at = offset; tap < mode * 16 + 16 && error < limit; tap += 4, at += width) {
    error +=
      Math.abs(samples[at] - taps[TAP_OF[tap]]) +
      Math.abs(samples[at + 1] - taps[TAP_OF[tap + 1]]) +
      Math.abs(samples[at + 2] - taps[TAP_OF[tap + 2]]) +
      Math.abs(samples[at + 3] - taps[TAP_OF[tap + 3]]);
  }
  return error;
}
