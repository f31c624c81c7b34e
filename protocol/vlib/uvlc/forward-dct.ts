// The 8x8 DCT in the factorisation of Arai, Agui and Nakajima (1988). It needs only five multiplications per line,
// because it leaves each coefficient scaled by its own gain, which the quantiser divides out. All sums are integers.

/** Fractional bits given to the samples, so that the rounding of the products does not show. */
const SAMPLE_SHIFT = 3;
const FACTOR_SHIFT = 11;
const factor = (value: number): number => Math.round(value * 2 ** FACTOR_SHIFT);
const cosine = (sixteenths: number): number => Math.cos((sixteenths * Math.PI) / 16);
const COS_4 = factor(cosine(4));
const COS_6 = factor(cosine(6));
const COS_2_LESS_6 = factor(cosine(2) - cosine(6));
const COS_2_PLUS_6 = factor(cosine(2) + cosine(6));

/** How much larger the coefficient at row * 8 + column comes out than in the orthonormal transform. */
export function gainOf(at: number): number {
  const lineGain = (frequency: number): number => (frequency === 0 ? 1 : Math.SQRT2 * cosine(frequency));
  return 8 * 2 ** SAMPLE_SHIFT * lineGain(at >> 3) * lineGain(at & 7);
}

const times = (value: number, scaled: number): number => Math.imul(value, scaled) >> FACTOR_SHIFT;

const rows = new Int32Array(64);

/** Writes the transform of the block at `offset` to `out`, indexed by row * 8 + column. */
export function forwardDct(yuv: Uint8Array, offset: number, stride: number, out: Int32Array): void {
  for (let y = 0, at = offset; y < 8; y++, at += stride) {
    line(
      yuv[at] << SAMPLE_SHIFT,
      yuv[at + 1] << SAMPLE_SHIFT,
      yuv[at + 2] << SAMPLE_SHIFT,
      yuv[at + 3] << SAMPLE_SHIFT,
      yuv[at + 4] << SAMPLE_SHIFT,
      yuv[at + 5] << SAMPLE_SHIFT,
      yuv[at + 6] << SAMPLE_SHIFT,
      yuv[at + 7] << SAMPLE_SHIFT,
      rows,
      y,
    );
  }
  for (let x = 0, at = 0; x < 8; x++, at += 8) {
    line(
      rows[at],
      rows[at + 1],
      rows[at + 2],
      rows[at + 3],
      rows[at + 4],
      rows[at + 5],
      rows[at + 6],
      rows[at + 7],
      out,
      x,
    );
  }
}

/** Transforms eight values into a column of `out`. */
function line(
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
  f: number,
  g: number,
  h: number,
  out: Int32Array,
  column: number,
): void {
  const outer = (a + h + d + e) | 0;
  const inner = (b + g + c + f) | 0;
  const outerSlope = (a + h - d - e) | 0;
  const turned = times(b + g - c - f + outerSlope, COS_4);
  out[column] = outer + inner;
  out[column + 32] = outer - inner;
  out[column + 16] = outerSlope + turned;
  out[column + 48] = outerSlope - turned;

  const near = (d - e + c - f) | 0;
  const far = (b - g + a - h) | 0;
  const shared = times(near - far, COS_6);
  const nearTurned = times(near, COS_2_LESS_6) + shared;
  const farTurned = times(far, COS_2_PLUS_6) + shared;
  const middle = times(c - f + b - g, COS_4);
  out[column + 8] = a - h + middle + farTurned;
  out[column + 56] = a - h + middle - farTurned;
  out[column + 40] = a - h - middle + nearTurned;
  out[column + 24] = a - h - middle - nearTurned;
}
