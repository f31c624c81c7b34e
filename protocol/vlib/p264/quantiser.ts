/** The zigzag scan: for each index in a block's list, row * 4 + column of its coefficient. */
export const ZIGZAG = Uint8Array.of(0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15);

// H.264's tables. A row for each quantiser modulo 6; a column for coefficients with 0, 1 or 2 odd coordinates.
const SCALES = [
  [10, 13, 16],
  [11, 14, 18],
  [13, 16, 20],
  [14, 18, 23],
  [16, 20, 25],
  [18, 23, 29],
];
const MULTIPLIERS = [
  [13107, 8066, 5243],
  [11916, 7490, 4660],
  [10082, 6554, 4194],
  [9362, 5825, 3647],
  [8192, 5243, 3355],
  [7282, 4559, 2893],
];

/** The constants for one quantiser value. `scales` and `multipliers` are in zigzag order. */
export interface Quantiser {
  /** The quantiser value divided by 6, rounded down: the step size doubles with every six values. */
  readonly octave: number;
  /** The cost that the encoder charges for one bit, in units of the sum of absolute differences. */
  readonly bitCost: number;
  /** A block whose AC energy is below this, (1.25 × step)², is coded without AC levels. */
  readonly flatEnergy: number;
  /** A coefficient is its level times this. */
  readonly scales: Int32Array;
  /** A level is its coefficient times this, over 2 to the power of 15 + `octave`. */
  readonly multipliers: Int32Array;
}

/** The quantiser for every value of the header's 6-bit field. */
export const QUANTISERS: readonly Quantiser[] = Array.from({ length: 64 }, (_, value) => {
  const octave = Math.floor(value / 6);
  const spread = (table: number[][], shift: number): Int32Array =>
    Int32Array.from(ZIGZAG, (at) => table[value % 6][(at & 1) + ((at >> 2) & 1)] << shift);
  const bitCost = Math.max(1, Math.round(2 ** ((value - 12) / 6)));
  const step = (SCALES[value % 6][0] << octave) / 16;
  const flatEnergy = Math.floor((1.25 * step) ** 2);
  return { octave, bitCost, flatEnergy, scales: spread(SCALES, octave), multipliers: spread(MULTIPLIERS, 0) };
});
