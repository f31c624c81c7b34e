// Motion compensation. Vectors are in whole luma samples and may point outside the picture, whose edge then repeats.
import type { Frame, Plane } from './frame.ts';
import type { Macroblock } from './macroblock.ts';

const clamp = (value: number, size: number): number => (value < 0 ? 0 : value < size ? value : size - 1);

export function predictInter(frame: Frame, reference: Frame, mb: Macroblock): void {
  const vectorX = mb.vector(0);
  const vectorY = mb.vector(1);
  copyBlock(frame.luma, reference.luma, mb, 16, vectorX, vectorY);
  for (let component = 0; component < 2; component++) {
    const to = frame.chroma[component];
    const from = reference.chroma[component];
    if ((vectorX | vectorY) & 1) interpolateChroma(to, from, mb, vectorX, vectorY);
    else copyBlock(to, from, mb, 8, vectorX >> 1, vectorY >> 1);
  }
}

export function copyBlock(to: Plane, from: Plane, mb: Macroblock, size: number, shiftX: number, shiftY: number): void {
  const { width, height } = from;
  const left = mb.column * size + shiftX;
  const top = mb.row * size + shiftY;
  const isInside = left >= 0 && left + size <= width;
  for (let y = 0, at = (mb.row * width + mb.column) * size; y < size; y++, at += width) {
    const line = clamp(top + y, height) * width;
    if (isInside) {
      for (let x = 0; x < size; x += 4) to.words.setInt32(at + x, from.words.getInt32(line + left + x, true), true);
    } else {
      for (let x = 0; x < size; x++) to.samples[at + x] = from.samples[line + clamp(left + x, width)];
    }
  }
}

/** An odd vector falls between chroma samples, so they are averaged. Unlike in H.264, the mean is rounded down. */
function interpolateChroma(to: Plane, from: Plane, mb: Macroblock, vectorX: number, vectorY: number): void {
  const { samples, width, height } = from;
  const target = to.samples;
  const left = mb.column * 8 + (vectorX >> 1);
  const top = mb.row * 8 + (vectorY >> 1);
  // Along an axis with an even vector, the same sample counts twice.
  for (let y = 0, at = (mb.row * width + mb.column) * 8; y < 8; y++, at += width) {
    const upper = clamp(top + y, height) * width;
    const lower = clamp(top + y + (vectorY & 1), height) * width;
    for (let x = 0; x < 8; x++) {
      const first = clamp(left + x, width);
      const second = clamp(left + x + (vectorX & 1), width);
      target[at + x] =
        (samples[upper + first] + samples[upper + second] + samples[lower + first] + samples[lower + second]) >> 2;
    }
  }
}
