import { BitWriter } from '../bits.ts';
import { checkPicture, UVLC, writePictureEnd, writePictureHeader, writeRowHeader } from '../headers.ts';
import {
  type CodedPicture,
  type EncodeOptions,
  MAX_PICTURE_BYTES,
  type Picture,
  type PictureEncoder,
  yuvBytes,
} from '../picture.ts';
import {
  BLOCKS_PER_MACROBLOCK,
  blockOffset,
  blockStride,
  DC_BITS,
  DEFAULT_QUANTISER,
  DESCRIPTOR_BITS,
  PLAIN_MACROBLOCK,
  reconstructBlock,
  ZIGZAG,
} from './blocks.ts';
import { Levels } from './levels.ts';

/** The sizes of the headers, with the most padding that each can have. */
const PICTURE_HEADER_AND_END_BITS = 67 + 7 + 22 + 31;
const ROW_HEADER_BITS = 7 + 27;
const MINIMAL_MACROBLOCK_BITS = DESCRIPTOR_BITS + BLOCKS_PER_MACROBLOCK * DC_BITS;

/**
 * The range of log2(lambda), where lambda is the squared error that a level must remove per bit to be kept. Nearly
 * every level is kept at the lowest value, and none at the highest.
 */
const MIN_LOG_LAMBDA = -6;
const MAX_LOG_LAMBDA = 20;
const MAX_SEARCH_STEPS = 16;
const FULL_ENOUGH = 0.97;

/**
 * Encodes UVLC. It always writes quantiser 31, since most clients read no other. To meet a target size it drops the
 * levels that remove the least error per bit. The smallest picture has only flat blocks: 2648 bytes at 320x240.
 */
export class UvlcEncoder implements PictureEncoder {
  readonly #bits = new BitWriter();
  #last: { width: number; height: number; levels: Levels } | undefined;
  /** The search for lambda starts from the last result, since consecutive pictures are alike. */
  #logLambda = 3;

  encode(picture: Picture, { frameNumber, targetBytes = MAX_PICTURE_BYTES }: EncodeOptions): CodedPicture {
    checkPicture(picture);
    const { width, height } = picture;
    const macroblocks = (width >> 4) * (height >> 4);
    if (this.#last?.width !== width || this.#last.height !== height) {
      this.#last = { width, height, levels: new Levels(macroblocks * BLOCKS_PER_MACROBLOCK) };
    }
    const { levels } = this.#last;
    levels.quantise(picture);
    const limitBytes = targetBytes < MAX_PICTURE_BYTES ? targetBytes : MAX_PICTURE_BYTES;
    const fixedBits =
      PICTURE_HEADER_AND_END_BITS + (height >> 4) * ROW_HEADER_BITS + macroblocks * MINIMAL_MACROBLOCK_BITS;
    const budgetBits = limitBytes * 8 - fixedBits;
    if (levels.fullBits > budgetBits) levels.prune(this.#findLambda(levels, budgetBits));
    return { bytes: this.#write(picture, levels, frameNumber), key: true, quantiser: DEFAULT_QUANTISER };
  }

  reconstruction(): Picture {
    if (!this.#last) throw new Error('There is no reconstruction yet. Encode a picture first.');
    const { width, height, levels } = this.#last;
    const { dc, starts, positions, values } = levels;
    const picture = { width, height, yuv: new Uint8Array(yuvBytes(width, height)) };
    const dense = new Int16Array(64);
    for (let row = 0, index = 0; row < height >> 4; row++) {
      for (let column = 0; column < width >> 4; column++) {
        for (let block = 0; block < BLOCKS_PER_MACROBLOCK; block++, index++) {
          dense.fill(0);
          dense[0] = dc[index];
          for (let entry = starts[index]; entry < starts[index + 1]; entry++) {
            dense[ZIGZAG[positions[entry]]] = values[entry];
          }
          const offset = blockOffset(picture, row, column, block);
          reconstructBlock(dense, DEFAULT_QUANTISER, picture.yuv, offset, blockStride(picture, block));
        }
      }
    }
    return picture;
  }

  /**
   * Finds a lambda at which the levels fit the budget. The stride doubles until it overshoots, and then the search
   * bisects.
   */
  #findLambda(levels: Levels, budgetBits: number): number {
    let tooLow = MIN_LOG_LAMBDA;
    let fitting = MAX_LOG_LAMBDA;
    let guess = this.#logLambda;
    for (let tried = 0, stride = 0.125; tried < MAX_SEARCH_STEPS && budgetBits > 0; tried++, stride *= 2) {
      const bits = levels.bitsAt(2 ** guess);
      if (bits > budgetBits) {
        tooLow = guess;
        guess = Math.min(guess + stride, (tooLow + fitting) / 2);
      } else {
        fitting = guess;
        if (bits >= FULL_ENOUGH * budgetBits) break;
        guess = Math.max(guess - stride, (tooLow + fitting) / 2);
      }
    }
    this.#logLambda = fitting;
    return 2 ** fitting;
  }

  #write({ width, height }: Picture, levels: Levels, frameNumber: number): Uint8Array {
    const bits = this.#bits;
    bits.rewind();
    writePictureHeader(bits, UVLC, { width, height, key: true, quantiser: DEFAULT_QUANTISER, frameNumber });
    for (let row = 0, first = 0; row < height >> 4; row++) {
      if (row > 0) writeRowHeader(bits, UVLC, row, DEFAULT_QUANTISER);
      for (let column = 0; column < width >> 4; column++, first += BLOCKS_PER_MACROBLOCK) {
        writeMacroblock(bits, levels, first);
      }
    }
    return writePictureEnd(bits, UVLC);
  }
}

function writeMacroblock(bits: BitWriter, { dc, starts, positions, values }: Levels, firstBlock: number): void {
  let descriptor = PLAIN_MACROBLOCK;
  for (let block = 0; block < BLOCKS_PER_MACROBLOCK; block++) {
    if (starts[firstBlock + block + 1] > starts[firstBlock + block]) descriptor |= 1 << block;
  }
  bits.write(descriptor, DESCRIPTOR_BITS);
  for (let block = firstBlock; block < firstBlock + BLOCKS_PER_MACROBLOCK; block++) {
    bits.write(dc[block], DC_BITS);
    let next = 1;
    for (let entry = starts[block], end = starts[block + 1]; entry < end; entry++) {
      bits.pair(positions[entry] - next, values[entry]);
      next = positions[entry] + 1;
    }
    if (next > 1) bits.endOfList();
  }
}
