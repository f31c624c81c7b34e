// What the encoder and the decoder must agree on: where blocks lie, and how levels become samples.
import type { Picture } from '../picture.ts';

/** A macroblock has four luma blocks in reading order, then Cb and Cr. */
export const BLOCKS_PER_MACROBLOCK = 6;
export const DC_BITS = 10;

/** A macroblock opens with 9 bits: these flags, and below them one for each block that has AC levels. */
export const DESCRIPTOR_BITS = 9;
export const PLAIN_MACROBLOCK = 0x80;

/** The header value that stands for a scale of 2. Most clients understand no other. */
export const DEFAULT_QUANTISER = 31;

/** JPEG's zigzag scan: row * 8 + column of each coefficient, in stream order. */
export const ZIGZAG = Uint8Array.from({ length: 64 }, (_, at) => at).sort((first, second) => {
  const diagonal = (at: number): number => (at >> 3) + (at & 7);
  return diagonal(first) - diagonal(second) || (diagonal(first) & 1 ? first - second : second - first);
});

export function stepOf(quantiser: number, at: number): number {
  return 1 + (1 + (at >> 3) + (at & 7)) * (quantiser === DEFAULT_QUANTISER ? 2 : quantiser);
}

/** Where a block's first sample is in `yuv`. */
export function blockOffset({ width, height }: Picture, row: number, column: number, block: number): number {
  if (block < 4) return (row * 16 + (block >> 1) * 8) * width + column * 16 + (block & 1) * 8;
  return ((width * height * block) >> 2) + row * 4 * width + column * 8;
}

export const blockStride = ({ width }: Picture, block: number): number => (block < 4 ? width : width >> 1);

/**
 * The cosines of Parrot's inverse transform for samples 0 to 3, by frequency. Some entries differ from their twins by
 * 1, exactly as in Parrot's code. Samples 7 to 4 mirror these, with the odd frequencies negated.
 */
// biome-ignore format: one sample a line
const COSINES = Int32Array.of(
  8192, 11363,  10703,   9633,  8192,   6437,   4433,   2260,
  8192,  9633,   4433,  -2259, -8192, -11362, -10704,  -6436,
  8192,  6437,  -4433, -11362, -8192,   2261,  10704,   9633,
  8192,  2260, -10703,  -6436,  8192,   9633,  -4433, -11363,
);

/** Transforms the rows of `from` into the columns of `to`, so that two calls make the whole transform. */
function inversePass(from: Int32Array, to: Int32Array, rounding: number, shift: number): void {
  for (let line = 0; line < 8; line++) {
    for (let sample = 0; sample < 4; sample++) {
      let even = rounding;
      let odd = 0;
      for (let frequency = 0; frequency < 8; frequency += 2) {
        even = (even + Math.imul(COSINES[sample * 8 + frequency], from[line * 8 + frequency])) | 0;
        odd = (odd + Math.imul(COSINES[sample * 8 + frequency + 1], from[line * 8 + frequency + 1])) | 0;
      }
      to[sample * 8 + line] = (even + odd) >> shift;
      to[(7 - sample) * 8 + line] = (even - odd) >> shift;
    }
  }
}

const byColumn = new Int32Array(64);
const byRow = new Int32Array(64);

/** Dequantises and inverse-transforms a block into `yuv`. The levels are indexed by row * 8 + column. */
export function reconstructBlock(
  levels: Int16Array,
  quantiser: number,
  yuv: Uint8Array,
  offset: number,
  stride: number,
): void {
  for (let at = 0; at < 64; at++) byColumn[(at & 7) * 8 + (at >> 3)] = levels[at] * stepOf(quantiser, at);
  inversePass(byColumn, byRow, 2048, 12);
  inversePass(byRow, byColumn, 0, 17);
  for (let y = 0; y < 8; y++) {
    for (let x = 0; x < 8; x++) yuv[offset + y * stride + x] = Math.max(0, Math.min(255, byColumn[x * 8 + y]));
  }
}
