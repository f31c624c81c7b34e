import { BitReader } from '../bits.ts';
import { readPictureEnd, readPictureHeader, readRowHeader, UVLC } from '../headers.ts';
import { type DecodedPicture, type Picture, type PictureDecoder, yuvBytes } from '../picture.ts';
import {
  BLOCKS_PER_MACROBLOCK,
  blockOffset,
  blockStride,
  DC_BITS,
  PLAIN_MACROBLOCK,
  reconstructBlock,
  ZIGZAG,
} from './blocks.ts';

const AC_ZIGZAG = ZIGZAG.subarray(1);

/** Decodes UVLC to the same samples as the decoder of Parrot's SDK 2.0.1. */
export class UvlcDecoder implements PictureDecoder {
  readonly #levels = new Int16Array(64);

  /** Throws a `VlibError` unless `bytes` hold a whole UVLC picture. */
  decode(bytes: Uint8Array): DecodedPicture {
    const bits = new BitReader(bytes);
    const { width, height, frameNumber, ...header } = readPictureHeader(bits, UVLC);
    if (!header.key) throw bits.corruptionError('UVLC has no predicted pictures');
    const picture = { width, height, yuv: new Uint8Array(yuvBytes(width, height)), frameNumber };
    for (let row = 0; row < height / 16; row++) {
      const quantiser = row === 0 ? header.quantiser : readRowHeader(bits, UVLC, row);
      if (quantiser === 0) throw bits.corruptionError('the quantiser is 0');
      for (let column = 0; column < width / 16; column++) this.#macroblock(bits, quantiser, picture, row, column);
    }
    readPictureEnd(bits, UVLC);
    return picture;
  }

  #macroblock(bits: BitReader, quantiser: number, picture: Picture, row: number, column: number): void {
    // The SDK leaves zeros, which show as green, in a macroblock without data. It does not keep the last picture there.
    if (bits.read(1) === 1) return;
    const descriptor = bits.read(8);
    if ((descriptor & 0xc0) !== PLAIN_MACROBLOCK)
      throw bits.corruptionError('a macroblock has flags that no client can read');
    const levels = this.#levels;
    for (let block = 0; block < BLOCKS_PER_MACROBLOCK; block++) {
      levels.fill(0);
      levels[0] = bits.read(DC_BITS);
      if (descriptor & (1 << block)) bits.pairs(levels, AC_ZIGZAG);
      reconstructBlock(
        levels,
        quantiser,
        picture.yuv,
        blockOffset(picture, row, column, block),
        blockStride(picture, block),
      );
    }
  }
}
