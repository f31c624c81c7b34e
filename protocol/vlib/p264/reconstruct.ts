// Turns levels into residual samples and adds them to the prediction that the frame already holds. The encoder runs
// this same code, so it cannot drift from the decoder. Parrot's decoder works in 16 bits, and extreme levels wrap here
// as they do there.
import type { Frame, Plane } from './frame.ts';
import { hadamard2x2, hadamard4x4 } from './hadamard.ts';
import { BLOCK_COLUMN, BLOCK_ROW, CHROMA_DC_LISTS, CHROMA_LISTS, LUMA_DC_LIST, type Macroblock } from './macroblock.ts';
import { type Quantiser, ZIGZAG } from './quantiser.ts';

/** A scratch block. `addInverseTransform` leaves it all zero for the next use. */
const coefficients = new Int16Array(16);
const dcValues = new Int32Array(16);

const wrap16 = (value: number): number => (value << 16) >> 16;

/** Where a luma block of the macroblock starts in its plane. */
export const lumaOffset = ({ width }: Plane, mb: Macroblock, block: number): number =>
  (mb.row * 16 + BLOCK_ROW[block] * 4) * width + mb.column * 16 + BLOCK_COLUMN[block] * 4;

export const chromaOffset = ({ width }: Plane, mb: Macroblock, block: number): number =>
  (mb.row * 8 + (block >> 1) * 4) * width + mb.column * 8 + (block & 1) * 4;

/** Adds the residual of one block of an inter or intra 4x4 macroblock. Such a block carries its own DC level. */
export function addLumaBlock(luma: Plane, mb: Macroblock, block: number, quantiser: Quantiser): void {
  if (mb.ends[block] === 0) return;
  const dc = wrap16(mb.levels[block * 16] * quantiser.scales[0]);
  addBlock(luma, lumaOffset(luma, mb, block), mb, block, dc, quantiser);
}

export function addLuma16x16(luma: Plane, mb: Macroblock, quantiser: Quantiser): void {
  loadDcList(mb, LUMA_DC_LIST, 16);
  hadamard4x4(dcValues);
  // P264 has twice H.264's rounding term, so below quantiser 12 even an empty list gives a DC value of 1.
  const rounding = quantiser.octave < 2 ? 4 : 0;
  for (let block = 0; block < 16; block++) {
    const value = wrap16(dcValues[BLOCK_ROW[block] * 4 + BLOCK_COLUMN[block]]);
    const dc = wrap16((Math.imul(value, quantiser.scales[0]) + rounding) >> 2);
    addBlock(luma, lumaOffset(luma, mb, block), mb, block, dc, quantiser);
  }
}

export function addChroma(frame: Frame, mb: Macroblock, quantiser: Quantiser): void {
  for (let component = 0; component < 2; component++) {
    const plane = frame.chroma[component];
    loadDcList(mb, CHROMA_DC_LISTS + component, 4);
    hadamard2x2(dcValues);
    for (let block = 0; block < 4; block++) {
      const dc = wrap16(Math.imul(wrap16(dcValues[block]), quantiser.scales[0]) >> 1);
      addBlock(plane, chromaOffset(plane, mb, block), mb, CHROMA_LISTS + component * 4 + block, dc, quantiser);
    }
  }
}

function loadDcList({ levels, ends }: Macroblock, list: number, length: number): void {
  for (let place = 0; place < length; place++) dcValues[place] = place < ends[list] ? levels[list * 16 + place] : 0;
}

function addBlock(plane: Plane, offset: number, mb: Macroblock, list: number, dc: number, quantiser: Quantiser): void {
  const end = mb.ends[list];
  if (end <= 1) {
    addFlat(plane, offset, (dc + 32) >> 6);
    return;
  }
  const { levels } = mb;
  const { scales } = quantiser;
  coefficients[0] = dc;
  for (let place = 1; place < end; place++) coefficients[ZIGZAG[place]] = levels[list * 16 + place] * scales[place];
  addInverseTransform(plane, offset);
}

function addFlat({ samples, width }: Plane, offset: number, residual: number): void {
  if (residual === 0) return;
  for (let row = 0, at = offset; row < 4; row++, at += width) {
    samples[at] += residual;
    samples[at + 1] += residual;
    samples[at + 2] += residual;
    samples[at + 3] += residual;
  }
}

function addInverseTransform({ samples, width }: Plane, offset: number): void {
  const c = coefficients;
  for (let at = 0; at < 16; at += 4) {
    const evenSum = c[at] + c[at + 2];
    const evenDifference = c[at] - c[at + 2];
    const oddSum = c[at + 1] + (c[at + 3] >> 1);
    const oddDifference = (c[at + 1] >> 1) - c[at + 3];
    c[at] = evenSum + oddSum;
    c[at + 1] = evenDifference + oddDifference;
    c[at + 2] = evenDifference - oddDifference;
    c[at + 3] = evenSum - oddSum;
  }
  for (let column = 0, at = offset; column < 4; column++, at++) {
    const evenSum = c[column] + c[column + 8];
    const evenDifference = c[column] - c[column + 8];
    const oddSum = c[column + 4] + (c[column + 12] >> 1);
    const oddDifference = (c[column + 4] >> 1) - c[column + 12];
    c[column] = c[column + 4] = c[column + 8] = c[column + 12] = 0;
    samples[at] += (wrap16(evenSum + oddSum) + 32) >> 6;
    samples[at + width] += (wrap16(evenDifference + oddDifference) + 32) >> 6;
    samples[at + 2 * width] += (wrap16(evenDifference - oddDifference) + 32) >> 6;
    samples[at + 3 * width] += (wrap16(evenSum - oddSum) + 32) >> 6;
  }
}
