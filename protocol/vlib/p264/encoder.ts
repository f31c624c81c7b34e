import { BitWriter } from '../bits.ts';
import {
  checkPicture,
  P264,
  type PictureHeader,
  writePictureEnd,
  writePictureHeader,
  writeRowHeader,
} from '../headers.ts';
import {
  type CodedPicture,
  type EncodeOptions,
  MAX_PICTURE_BYTES,
  type Picture,
  type PictureEncoder,
} from '../picture.ts';
import { Frame } from './frame.ts';
import { InterCoder } from './inter-coder.ts';
import { IntraCoder } from './intra-coder.ts';
import { Macroblock, type MacroblockCoder } from './macroblock.ts';
import { QUANTISERS } from './quantiser.ts';
import { COARSEST, coarserQuantiser, firstQuantiser, type PictureStats } from './rate-control.ts';
import { minimalMacroblockBits, writeMacroblock } from './syntax.ts';

// Both as in Parrot's encoder (p264_codec.c in the SDK): I, P, P, I, P, P, and quantiser 20 without bitrate control.
const KEY_INTERVAL = 3;
const DEFAULT_QUANTISER = 20;

// The largest size of each header, including the padding before it.
const PICTURE_HEADER_BITS = 68;
const ROW_HEADER_BITS = 35;
const PICTURE_END_BITS = 29;

/** The encoder's state from one picture to the next. It is replaced when the picture size changes. */
class Sequence {
  frame: Frame;
  reference: Frame;
  readonly mb: Macroblock;
  /** The index of the next picture in its group of pictures, where the I picture is 0. */
  groupIndex = 0;
  /** The last result at each index of the group, since the first P picture is often much larger than the second. */
  readonly lastStats: PictureStats[] = [];

  constructor({ width, height }: Picture) {
    this.frame = new Frame(width, height);
    this.reference = new Frame(width, height);
    this.mb = new Macroblock(this.frame);
  }
}

export class P264Encoder implements PictureEncoder {
  readonly #bits = new BitWriter();
  readonly #fixedQuantiser: number;
  #sequence?: Sequence;

  /** `quantiser`, from 0 (finest) to 51, is for pictures that are given no `targetBytes`. */
  constructor({ quantiser = DEFAULT_QUANTISER }: { quantiser?: number } = {}) {
    if (!Number.isInteger(quantiser) || quantiser < 0 || quantiser > COARSEST) {
      throw new RangeError(`P264 has no quantiser ${quantiser}. Use a whole number from 0 to ${COARSEST}.`);
    }
    this.#fixedQuantiser = quantiser;
  }

  /**
   * Every third picture is an I picture, as is the first of a new size. A picture exceeds `targetBytes` only if the
   * format cannot be that small: the minimum is about 1300 bytes at 320x240.
   */
  encode(picture: Picture, { frameNumber, targetBytes, key: wantsKey }: EncodeOptions): CodedPicture {
    checkPicture(picture);
    if (targetBytes !== undefined && !(targetBytes >= 0)) {
      throw new RangeError(`A picture cannot be held to ${targetBytes} bytes. Give a size, or leave targetBytes out.`);
    }
    const { width, height } = picture;
    const source = new Frame(width, height, picture.yuv);
    if (!this.#sequence?.frame.hasSize(picture)) this.#sequence = new Sequence(picture);
    const sequence = this.#sequence;
    const groupIndex = wantsKey ? 0 : sequence.groupIndex;
    const key = groupIndex === 0;

    const limitBytes = Math.min(targetBytes ?? MAX_PICTURE_BYTES, MAX_PICTURE_BYTES) & ~3;
    const spareBits = limitBytes * 8 - minimalPictureBits(source, key);
    const similar = sequence.lastStats[groupIndex] ?? sequence.lastStats.at(-1);
    const quantiser = targetBytes !== undefined && similar ? firstQuantiser(similar, spareBits) : this.#fixedQuantiser;
    const header = { width, height, key, frameNumber, quantiser };
    let stats = this.#write(source, sequence, header);
    while (stats.bits > spareBits && header.quantiser < COARSEST) {
      header.quantiser = coarserQuantiser(stats, spareBits);
      stats = this.#write(source, sequence, header);
    }
    if (stats.bits > spareBits) this.#write(source, sequence, header, spareBits);

    sequence.lastStats[groupIndex] = stats;
    sequence.groupIndex = (groupIndex + 1) % KEY_INTERVAL;
    [sequence.reference, sequence.frame] = [sequence.frame, sequence.reference];
    return { bytes: writePictureEnd(this.#bits, P264), key, quantiser: header.quantiser };
  }

  reconstruction(): Picture {
    if (!this.#sequence) throw new Error('There is no reconstruction yet. Encode a picture first.');
    const { width, height, yuv } = this.#sequence.reference;
    return { width, height, yuv: yuv.slice() };
  }

  /**
   * Writes the picture except for its end code, and counts the bits that it has beyond a minimal picture. With
   * `budgetBits`, those bits are spread evenly over the macroblocks, and a macroblock that would exceed the budget so
   * far is coded as minimal.
   */
  #write(source: Frame, { frame, reference, mb }: Sequence, header: PictureHeader, budgetBits?: number): PictureStats {
    const bits = this.#bits;
    const quantiser = QUANTISERS[header.quantiser];
    const coder: MacroblockCoder = header.key
      ? new IntraCoder(source, frame, mb, quantiser)
      : new InterCoder(source, frame, reference, mb, quantiser);
    const { columns, rows } = frame;
    const minimalBits = minimalMacroblockBits(header.key);
    let spentBits = 0;
    bits.rewind();
    writePictureHeader(bits, P264, header);
    for (let row = 0; row < rows; row++) {
      if (row > 0) writeRowHeader(bits, P264, row, header.quantiser);
      for (let column = 0; column < columns; column++) {
        const startBit = bits.bitCount;
        mb.moveTo(column, row);
        coder.code();
        writeMacroblock(bits, mb);
        const totalBits = spentBits + bits.bitCount - startBit - minimalBits;
        if (budgetBits === undefined || totalBits * rows * columns <= budgetBits * (row * columns + column + 1)) {
          spentBits = totalBits;
        } else {
          bits.rewind(startBit);
          coder.codeMinimal();
          writeMacroblock(bits, mb);
        }
      }
    }
    return { key: header.key, quantiser: header.quantiser, bits: spentBits };
  }
}

function minimalPictureBits({ columns, rows }: Frame, key: boolean): number {
  const headerBits = PICTURE_HEADER_BITS + (rows - 1) * ROW_HEADER_BITS + PICTURE_END_BITS;
  return headerBits + columns * rows * minimalMacroblockBits(key);
}
