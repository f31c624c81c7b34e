// The loops that run for every pixel, four pixels at a time. Each pixel has a pair of 16-bit lanes: one for each
// half of its four texels. The loops test at the bottom, or V8 would not hoist their constants.
import { addressOf, atLeast } from './arrays';
import { Level } from './texture';

/** A gain of one in fixed point. It is slightly less than one, so that rounding cannot overflow. */
export const GAIN_ONE = 32760 << 8;
/** The number of fraction bits in `RowAccumulator.values`. */
const SUM_BITS = 22;

/**
 * Blends each lane's low byte with its high byte. `shares` are 16-bit weights, and the results have 7 fraction bits.
 */
export function blendBytes(quads: v128, shares: v128): v128 {
  const lows = i16x8.shr_u(i16x8.shl(quads, 8), 8);
  const rises = i16x8.sub(i16x8.shr_u(quads, 8), lows);
  return i16x8.add(i16x8.shl(lows, 7), i16x8.mul(rises, i16x8.shr_u(shares, 9)));
}

/** Returns the values of a linear function at four consecutive pixels. */
export function ramp(first: i32, step: i32): v128 {
  return i32x4.add(i32x4.splat(first), i32x4.mul(i32x4.splat(step), i32x4(0, 1, 2, 3)));
}

/** Copies the low half of each 32-bit lane into its high half. */
export function paired(lanes: v128): v128 {
  return v128.shuffle<i16>(lanes, lanes, 0, 0, 2, 2, 4, 4, 6, 6);
}

/** Returns the bilinear weights of the two lanes in each pair, from the fractional parts of the coordinates. */
export function laneShares(coordinates: v128): v128 {
  return v128.xor(paired(coordinates), i32x4.splat(0xffff));
}

const SCRATCH = memory.data(16, 16);

/**
 * Returns its argument after a round trip through memory. This stops V8 from recomputing a loop's strides in every
 * iteration.
 */
function viaMemory(value: v128): v128 {
  v128.store(SCRATCH, value);
  return v128.load(SCRATCH);
}

/**
 * For each pixel of the row, how many of its four samples show the face being shaded. Each count is stored twice, to
 * fill a pair of lanes.
 */
let coverage = new StaticArray<i16>(0);

export function reserveCoverage(width: i32): void {
  coverage = atLeast(coverage, 2 * (width + 8));
}

/** Sets the coverage of a range of pixels. It may write three pixels too many, so call it from left to right. */
export function setCoverage(from: i32, to: i32, samples: i32): void {
  const pairs = i16x8.splat(i16(samples));
  let at = addressOf(coverage) + 4 * from;
  const end = addressOf(coverage) + 4 * to;
  do {
    v128.store(at, pairs);
    at += 16;
  } while (at < end);
}

/**
 * A stretch of a row, short enough that texture coordinates and light change linearly along it. Its length is a
 * multiple of four, unless the pixels after it have no coverage.
 */
export class Run {
  from: i32 = 0;
  to: i32 = 0;
  /** One repeat of the texture is 2 ** 32, so that overflow wraps as the texture does. */
  u: i32 = 0;
  v: i32 = 0;
  stepU: i64 = 0;
  stepV: i64 = 0;
  gain: i32 = 0;
  stepGain: i32 = 0;
}

/** Accumulates one row of one channel. Each face adds its lit samples to it. */
export class RowAccumulator {
  readonly values: StaticArray<i32>;

  /** Light scales a texel's distance from `texelZero`, and darkness is `pictureZero` in the picture. */
  constructor(
    readonly capacity: i32,
    readonly texelZero: i32,
    readonly pictureZero: i32,
  ) {
    this.values = new StaticArray<i32>(capacity + 16);
  }

  /** Adds bilinear samples of one level, at `share` 256ths of the run's gain. */
  add(run: Run, level: Level, share: i32): void {
    const texels = addressOf(level.pairs);
    const widthBits = level.widthBits;
    const heightBits = level.heightBits;
    // For pairs of a column and a row.
    const masks = i32x4.splat((((1 << heightBits) - 1) << 16) | ((1 << widthBits) - 1));
    const pitches = i32x4.splat((((1 << widthBits) + 1) << 17) | 2);
    const zero = i16x8.splat(i16(this.texelZero << 7));

    // In texels with 16 fraction bits, from the middle of the first.
    const stepU = i32(run.stepU >> (16 - widthBits));
    const stepV = i32(run.stepV >> (16 - heightBits));
    let u = ramp((run.u >> (16 - widthBits)) - 0x8000, stepU);
    let v = ramp((run.v >> (16 - heightBits)) - 0x8000, stepV);
    const strideU = viaMemory(i32x4.splat(4 * stepU));
    const strideV = viaMemory(i32x4.splat(4 * stepV));
    let uShares = laneShares(u);
    const strideUShares = viaMemory(i32x4.splat(((4 * stepU) << 16) | ((-4 * stepU) & 0xffff)));
    const stepGain = run.stepGain * share;
    let gain = paired(i32x4.shr_u(ramp(run.gain * share, stepGain), 16));
    const strideGain = viaMemory(i16x8.splat(i16(stepGain / (1 << 14))));

    const toCoverage = addressOf(coverage) - addressOf(this.values);
    const end = addressOf(this.values) + 4 * run.to;
    let at = addressOf(this.values) + 4 * run.from;
    do {
      const places = v128.shuffle<i16>(i32x4.shr_u(u, 16), v, 0, 9, 2, 11, 4, 13, 6, 15);
      const offsets = i32x4.dot_i16x8_s(v128.and(places, masks), pitches);
      let quads = v128.load32_zero(texels + i32x4.extract_lane(offsets, 0));
      quads = v128.load32_lane(texels + i32x4.extract_lane(offsets, 1), quads, 1);
      quads = v128.load32_lane(texels + i32x4.extract_lane(offsets, 2), quads, 2);
      quads = v128.load32_lane(texels + i32x4.extract_lane(offsets, 3), quads, 3);
      const samples = i16x8.sub(blendBytes(quads, paired(v)), zero);
      const weights = i16x8.q15mulr_sat_s(gain, i16x8.mul(i16x8.shr_u(uShares, 3), v128.load(at + toCoverage)));
      v128.store(at, i32x4.add(v128.load(at), i32x4.dot_i16x8_s(samples, weights)));
      u = i32x4.add(u, strideU);
      v = i32x4.add(v, strideV);
      uShares = i16x8.add(uShares, strideUShares);
      gain = i16x8.add(gain, strideGain);
      at += 16;
    } while (at < end);
  }

  /** Writes the row and clears it. */
  flush(row: usize, width: i32): void {
    // The last group of eight may reach past the row.
    const following = load<u64>(row + width);
    const bias = i32x4.splat((this.pictureZero << SUM_BITS) + (1 << (SUM_BITS - 1)));
    let at = addressOf(this.values);
    let x = 0;
    do {
      const first = i32x4.shr_s(i32x4.add(v128.load(at), bias), SUM_BITS);
      const second = i32x4.shr_s(i32x4.add(v128.load(at, 16), bias), SUM_BITS);
      const words = i16x8.narrow_i32x4_s(first, second);
      v128.store64_lane(row + x, i8x16.narrow_i16x8_u(words, words), 0);
      v128.store(at, i32x4.splat(0));
      v128.store(at, i32x4.splat(0), 16);
      at += 32;
      x += 8;
    } while (x < width);
    store<u64>(row + width, following);
  }
}
