// Residual coding: subtracts the prediction that the frame holds from the source, then transforms and quantises it. The
// levels go into the macroblock, and their reconstruction is added to the frame.
import type { Frame, Plane } from './frame.ts';
import { hadamard2x2, hadamard4x4 } from './hadamard.ts';
import { BLOCK_COLUMN, BLOCK_ROW, CHROMA_DC_LISTS, CHROMA_LISTS, LUMA_DC_LIST, type Macroblock } from './macroblock.ts';
import { type Quantiser, ZIGZAG } from './quantiser.ts';
import { addChroma, addLuma16x16, addLumaBlock, chromaOffset, lumaOffset } from './reconstruct.ts';

/** Parrot's decoder reads a run and a level through a 32-bit window, which a larger level could overflow. */
const MAX_LEVEL = 2047;

const coefficients = new Int32Array(16);
const dcValues = new Int32Array(16);

export function codeLumaBlock(source: Plane, luma: Plane, mb: Macroblock, block: number, quantiser: Quantiser): void {
  quantiseBlock(source, luma, lumaOffset(luma, mb, block), mb, block, 0, quantiser);
  addLumaBlock(luma, mb, block, quantiser);
}

export function codeLuma16x16(source: Plane, luma: Plane, mb: Macroblock, quantiser: Quantiser): void {
  for (let block = 0; block < 16; block++) {
    quantiseBlock(source, luma, lumaOffset(luma, mb, block), mb, block, 1, quantiser);
    dcValues[BLOCK_ROW[block] * 4 + BLOCK_COLUMN[block]] = coefficients[0];
  }
  hadamard4x4(dcValues);
  quantiseDc(mb, LUMA_DC_LIST, 16, 17 + quantiser.octave, quantiser);
  addLuma16x16(luma, mb, quantiser);
}

export function codeChroma(source: Frame, frame: Frame, mb: Macroblock, quantiser: Quantiser): void {
  for (let component = 0; component < 2; component++) {
    const plane = frame.chroma[component];
    for (let block = 0; block < 4; block++) {
      const list = CHROMA_LISTS + component * 4 + block;
      quantiseBlock(source.chroma[component], plane, chromaOffset(plane, mb, block), mb, list, 1, quantiser);
      dcValues[block] = coefficients[0];
    }
    hadamard2x2(dcValues);
    quantiseDc(mb, CHROMA_DC_LISTS + component, 4, 16 + quantiser.octave, quantiser);
  }
  addChroma(frame, mb, quantiser);
}

/** Transforms a block's residual into `coefficients`, and returns its AC energy (its energy less that of its mean). */
function transform({ samples: source, width }: Plane, { samples: prediction }: Plane, offset: number): number {
  const c = coefficients;
  let energy = 0;
  for (let row = 0, at = offset; row < 16; row += 4, at += width) {
    const r0 = source[at] - prediction[at];
    const r1 = source[at + 1] - prediction[at + 1];
    const r2 = source[at + 2] - prediction[at + 2];
    const r3 = source[at + 3] - prediction[at + 3];
    energy += Math.imul(r0, r0) + Math.imul(r1, r1) + Math.imul(r2, r2) + Math.imul(r3, r3);
    c[row] = r0 + r3 + (r1 + r2);
    c[row + 1] = 2 * (r0 - r3) + (r1 - r2);
    c[row + 2] = r0 + r3 - (r1 + r2);
    c[row + 3] = r0 - r3 - 2 * (r1 - r2);
  }
  for (let column = 0; column < 4; column++) {
    const outerSum = c[column] + c[column + 12];
    const outerDifference = c[column] - c[column + 12];
    const innerSum = c[column + 4] + c[column + 8];
    const innerDifference = c[column + 4] - c[column + 8];
    c[column] = outerSum + innerSum;
    c[column + 4] = 2 * outerDifference + innerDifference;
    c[column + 8] = outerSum - innerSum;
    c[column + 12] = outerDifference - 2 * innerDifference;
  }
  return energy - (Math.imul(c[0], c[0]) >> 4);
}

/**
 * The quantiser's rounding offset: 1/3 of a step for intra and 1/6 for inter. An offset below 1/2 saves more in bits
 * than it loses in quality, above all in P pictures.
 */
const rounding = (mb: Macroblock, shift: number): number => (mb.kind === 'inter' ? 43 : 85) << (shift - 8);

/**
 * These levels never exceed 1632, so they need no limit. The loop is branch-free, because a branch on the data would be
 * mispredicted.
 */
function quantiseBlock(
  source: Plane,
  prediction: Plane,
  offset: number,
  mb: Macroblock,
  list: number,
  first: number,
  { multipliers, octave, flatEnergy }: Quantiser,
): void {
  const end = transform(source, prediction, offset) < flatEnergy ? 1 : 16;
  const { levels } = mb;
  const shift = 15 + octave;
  const bias = rounding(mb, shift);
  let nonZeroBits = 0;
  for (let place = first; place < end; place++) {
    const coefficient = coefficients[ZIGZAG[place]];
    const sign = coefficient >> 31;
    const magnitude = (Math.imul((coefficient ^ sign) - sign, multipliers[place]) + bias) >> shift;
    levels[list * 16 + place] = (magnitude ^ sign) - sign;
    nonZeroBits |= ((0 - magnitude) >>> 31) << place;
  }
  mb.ends[list] = 32 - Math.clz32(nonZeroBits);
}

function quantiseDc(mb: Macroblock, list: number, length: number, shift: number, { multipliers }: Quantiser): void {
  const bias = rounding(mb, shift);
  mb.ends[list] = 0;
  for (let place = 0; place < length; place++) {
    const magnitude = Math.min((Math.abs(dcValues[place]) * multipliers[0] + bias) >> shift, MAX_LEVEL);
    mb.levels[list * 16 + place] = dcValues[place] < 0 ? 0 - magnitude : magnitude;
    if (magnitude > 0) mb.ends[list] = place + 1;
  }
}
