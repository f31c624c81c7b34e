// Intra prediction of a macroblock as a whole: its 16x16 luma samples, or the 8x8 of each chroma plane.
import type { Frame, Plane } from './frame.ts';
import type { Macroblock } from './macroblock.ts';

type Prediction = 'vertical' | 'horizontal' | 'dc' | 'plane';

/** The prediction for each mode number. Luma and chroma number them differently. */
export const LUMA_PREDICTIONS: readonly Prediction[] = ['vertical', 'horizontal', 'dc', 'plane'];
export const CHROMA_PREDICTIONS: readonly Prediction[] = ['dc', 'horizontal', 'vertical', 'plane'];

/** Whether the samples that the prediction needs lie inside the picture. */
export function isUsable(prediction: Prediction, { column, row }: Macroblock): boolean {
  return (
    (row > 0 || prediction === 'dc' || prediction === 'horizontal') &&
    (column > 0 || prediction === 'dc' || prediction === 'vertical')
  );
}

export function predictLuma(luma: Plane, mb: Macroblock, mode: number): void {
  predict(luma, mb, 16, LUMA_PREDICTIONS[mode]);
}

export function predictChroma({ chroma }: Frame, mb: Macroblock, mode: number): void {
  predict(chroma[0], mb, 8, CHROMA_PREDICTIONS[mode]);
  predict(chroma[1], mb, 8, CHROMA_PREDICTIONS[mode]);
}

function predict(plane: Plane, mb: Macroblock, size: number, prediction: Prediction): void {
  const { samples, words, width } = plane;
  const offset = (mb.row * width + mb.column) * size;
  if (prediction === 'vertical') {
    for (let at = offset; at < offset + size; at += 4) {
      const word = words.getInt32(at - width, true);
      for (let y = 0; y < size; y++) words.setInt32(at + y * width, word, true);
    }
  } else if (prediction === 'horizontal') {
    for (let y = 0, at = offset; y < size; y++, at += width) fill(plane, at, size, 1, samples[at - 1]);
  } else if (prediction === 'plane') {
    predictPlane(plane, offset, size);
  } else if (size === 16) {
    predictLumaDc(plane, offset, mb.row > 0, mb.column > 0);
  } else {
    predictChromaDc(plane, offset, mb.row > 0, mb.column > 0);
  }
}

function fill({ words, width }: Plane, offset: number, columns: number, rows: number, value: number): void {
  const word = Math.imul(value, 0x01010101);
  for (let y = 0, at = offset; y < rows; y++, at += width) {
    for (let x = 0; x < columns; x += 4) words.setInt32(at + x, word, true);
  }
}

function sum({ samples }: Plane, offset: number, step: number, count: number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += samples[offset + index * step];
  return total;
}

function predictLumaDc(plane: Plane, offset: number, hasTop: boolean, hasLeft: boolean): void {
  const top = hasTop ? sum(plane, offset - plane.width, 1, 16) + 8 : 0;
  const left = hasLeft ? sum(plane, offset - 1, plane.width, 16) + 8 : 0;
  fill(plane, offset, 16, 16, hasTop || hasLeft ? (top + left) >> (hasTop && hasLeft ? 5 : 4) : 128);
}

/** Predicts one mean for each 4x4 quarter. Unlike in H.264, the means are rounded down. */
function predictChromaDc(plane: Plane, offset: number, hasTop: boolean, hasLeft: boolean): void {
  const { width } = plane;
  for (let y = 0; y < 8; y += 4) {
    for (let x = 0; x < 8; x += 4) {
      // Off the diagonal, a quarter uses only the side that it touches, if that exists.
      const usesTop = hasTop && (x >= y || !hasLeft);
      const usesLeft = hasLeft && (y >= x || !hasTop);
      const top = usesTop ? sum(plane, offset - width + x, 1, 4) : 0;
      const left = usesLeft ? sum(plane, offset + y * width - 1, width, 4) : 0;
      const mean = usesTop || usesLeft ? (top + left) >> (usesTop && usesLeft ? 3 : 2) : 128;
      fill(plane, offset + y * width + x, 4, 4, mean);
    }
  }
}

function predictPlane({ samples, width }: Plane, offset: number, size: number): void {
  const middle = (size >> 1) - 1;
  const top = offset - width;
  const left = offset - 1;
  let riseX = 0;
  let riseY = 0;
  for (let i = 1; i <= middle + 1; i++) {
    riseX += i * (samples[top + middle + i] - samples[top + middle - i]);
    riseY += i * (samples[left + (middle + i) * width] - samples[left + (middle - i) * width]);
  }
  const gain = size === 16 ? 5 : 34;
  const slopeX = (gain * riseX + 32) >> 6;
  const slopeY = (gain * riseY + 32) >> 6;
  const centre = 16 * (samples[top + size - 1] + samples[left + (size - 1) * width] + 1);
  // Parrot's decoder shifts luma as unsigned, so that what should be black comes out white.
  const belowZero = size === 16 ? 255 : 0;
  for (let y = 0; y < size; y++) {
    let value = centre - slopeX * middle + slopeY * (y - middle);
    for (let at = offset + y * width, end = at + size; at < end; at++, value += slopeX) {
      samples[at] = value < 0 ? belowZero : value >> 5;
    }
  }
}
