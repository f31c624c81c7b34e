import { END_OF_LIST_BITS, levelBits, runBits } from '../bits.ts';
import type { Picture } from '../picture.ts';
import { BLOCKS_PER_MACROBLOCK, blockOffset, blockStride, DEFAULT_QUANTISER, stepOf, ZIGZAG } from './blocks.ts';
import { forwardDct, gainOf } from './forward-dct.ts';

/** python-ardrone reads no larger level. Only a hard edge from black to white would need one. */
const LARGEST_AC_LEVEL = 127;

// These tables are indexed by position in the zigzag scan.
const STEPS = Int32Array.from(ZIGZAG, (at) => stepOf(DEFAULT_QUANTISER, at));
const PER_STEP = Float64Array.from(ZIGZAG, (at, position) => 1 / (gainOf(at) * STEPS[position]));
/** The largest output of the transform that rounds to a level of 0. */
const LARGEST_ZERO = Int32Array.from(PER_STEP, (perStep) => Math.floor(0.5 / perStep));
/** A local alias for speed: V8 inlines a constant of this module, but looks up an imported one on every use. */
const SCAN = ZIGZAG;

/** Half a sample value, in steps of the DC level. It makes up for the decoder rounding down. */
const DC_BIAS = 4 / STEPS[0];

const RUN_BITS = Uint8Array.from({ length: 64 }, (_, run) => runBits(run));
const LEVEL_BITS = Uint8Array.from({ length: LARGEST_AC_LEVEL + 1 }, (_, level) => levelBits(level));
const coefficients = new Int32Array(64);

/** A picture's levels at the default quantiser, block by block in the order of sending. Zeros are left out. */
export class Levels {
  readonly dc: Int16Array;
  /** A block's AC levels are the entries from `starts[block]` up to `starts[block + 1]`. */
  readonly starts: Int32Array;
  /** Each entry's position in the zigzag scan. */
  readonly positions: Uint8Array;
  readonly values: Int8Array;
  /** How much squared error each level removes. */
  readonly #errorsRemoved: Float32Array;
  /** The length in bits of each level's code, without its run. */
  readonly #lengths: Uint8Array;
  #fullBits = 0;

  constructor(blocks: number) {
    this.dc = new Int16Array(blocks);
    this.starts = new Int32Array(blocks + 1);
    this.positions = new Uint8Array(blocks * 63);
    this.values = new Int8Array(blocks * 63);
    this.#errorsRemoved = new Float32Array(blocks * 63);
    this.#lengths = new Uint8Array(blocks * 63);
  }

  /** The bits that the AC lists take before any level is dropped. */
  get fullBits(): number {
    return this.#fullBits;
  }

  quantise(picture: Picture): void {
    this.#fullBits = 0;
    let index = 0;
    for (let row = 0; row < picture.height >> 4; row++) {
      for (let column = 0; column < picture.width >> 4; column++) {
        for (let block = 0; block < BLOCKS_PER_MACROBLOCK; block++) {
          forwardDct(picture.yuv, blockOffset(picture, row, column, block), blockStride(picture, block), coefficients);
          this.#quantiseBlock(index++);
        }
      }
    }
  }

  /** The bits that the AC lists would take after `prune(lambda)`. */
  bitsAt(lambda: number): number {
    const { starts, positions } = this;
    const errorsRemoved = this.#errorsRemoved;
    const lengths = this.#lengths;
    let total = 0;
    for (let block = 1, entry = 0; block < starts.length; block++) {
      let next = 1;
      for (const end = starts[block]; entry < end; entry++) {
        const bits = RUN_BITS[positions[entry] - next] + lengths[entry];
        if (errorsRemoved[entry] < lambda * bits) continue;
        total += bits;
        next = positions[entry] + 1;
      }
      if (next > 1) total += END_OF_LIST_BITS;
    }
    return total;
  }

  /** Drops the levels that remove less than `lambda` of squared error per bit. Call it at most once per picture. */
  prune(lambda: number): void {
    const { starts, positions, values } = this;
    const errorsRemoved = this.#errorsRemoved;
    const lengths = this.#lengths;
    for (let block = 1, entry = 0, kept = 0; block < starts.length; block++) {
      let next = 1;
      for (const end = starts[block]; entry < end; entry++) {
        if (errorsRemoved[entry] < lambda * (RUN_BITS[positions[entry] - next] + lengths[entry])) continue;
        next = positions[entry] + 1;
        positions[kept] = positions[entry];
        values[kept++] = values[entry];
      }
      starts[block] = kept;
    }
  }

  #quantiseBlock(block: number): void {
    const { positions, values } = this;
    const errorsRemoved = this.#errorsRemoved;
    const lengths = this.#lengths;
    // The DC level is never 0, even for black, because a 0 makes the SDK's decoder run on into the next block.
    this.dc[block] = coefficients[0] * PER_STEP[0] + DC_BIAS + 0.5;
    const start = this.starts[block];
    const end = findLevels(coefficients, positions, start);
    let bits = end > start ? END_OF_LIST_BITS : 0;
    for (let entry = start, next = 1; entry < end; entry++) {
      const position = positions[entry];
      const coefficient = coefficients[SCAN[position]];
      const sign = coefficient >> 31;
      const exact = ((coefficient ^ sign) - sign) * PER_STEP[position];
      const level = Math.min(LARGEST_AC_LEVEL, (exact + 0.5) | 0);
      values[entry] = (level ^ sign) - sign;
      lengths[entry] = LEVEL_BITS[level];
      errorsRemoved[entry] = level * (2 * exact - level) * STEPS[position] * STEPS[position];
      bits += RUN_BITS[position - next] + LEVEL_BITS[level];
      next = position + 1;
    }
    this.starts[block + 1] = end;
    this.#fullBits += bits;
  }
}

/**
 * Lists the positions whose level is not 0, and returns where the list ends. It is branch-free to avoid mispredictions.
 */
function findLevels(block: Int32Array, positions: Uint8Array, start: number): number {
  let end = start;
  for (let position = 1; position < 64; position++) {
    const coefficient = block[SCAN[position]];
    const sign = coefficient >> 31;
    positions[end] = position;
    end = (end - ((LARGEST_ZERO[position] - ((coefficient ^ sign) - sign)) >> 31)) | 0;
  }
  return end;
}
