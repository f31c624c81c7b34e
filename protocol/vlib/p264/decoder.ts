import { BitReader } from '../bits.ts';
import { P264, readPictureEnd, readPictureHeader, readRowHeader } from '../headers.ts';
import { type DecodedPicture, type PictureDecoder, VlibError } from '../picture.ts';
import { Frame } from './frame.ts';
import { predictInter } from './inter.ts';
import { loadNeighbours, predict4x4 } from './intra-4x4.ts';
import { CHROMA_PREDICTIONS, isUsable, LUMA_PREDICTIONS, predictChroma, predictLuma } from './intra-whole.ts';
import { Macroblock } from './macroblock.ts';
import { QUANTISERS, type Quantiser } from './quantiser.ts';
import { addChroma, addLuma16x16, addLumaBlock, lumaOffset } from './reconstruct.ts';
import { readMacroblock } from './syntax.ts';

/**
 * Decodes P264 to the same samples as the decoder of Parrot's SDK. The SDK's decoder does not show some of the pictures
 * that follow a gap in the frame numbers, whereas this one returns them all.
 */
export class P264Decoder implements PictureDecoder {
  #reference?: Frame;

  /** Decodes one datagram. If it is damaged, throws a `VlibError` and keeps the last good picture as the reference. */
  decode(bytes: Uint8Array): DecodedPicture {
    const bits = new BitReader(bytes);
    const header = readPictureHeader(bits, P264);
    const { width, height, key, frameNumber } = header;
    const reference = key ? undefined : this.#reference;
    if (!key && !reference?.hasSize(header)) {
      throw new VlibError(
        `Picture ${frameNumber} is a P picture, but does not follow one of ${width}x${height}. Wait for an I picture.`,
      );
    }
    const frame = new Frame(width, height);
    const mb = new Macroblock(frame);
    for (let row = 0; row < frame.rows; row++) {
      const quantiser = QUANTISERS[row === 0 ? header.quantiser : readRowHeader(bits, P264, row)];
      for (let column = 0; column < frame.columns; column++) {
        mb.moveTo(column, row);
        readMacroblock(bits, mb, key);
        if (reference) rebuildInter(frame, reference, mb, quantiser);
        else rebuildIntra(frame, mb, quantiser, bits);
        addChroma(frame, mb, quantiser);
      }
    }
    readPictureEnd(bits, P264);
    this.#reference = frame;
    return { width, height, yuv: frame.yuv.slice(), frameNumber };
  }
}

function rebuildInter(frame: Frame, reference: Frame, mb: Macroblock, quantiser: Quantiser): void {
  predictInter(frame, reference, mb);
  for (let block = 0; block < 16; block++) addLumaBlock(frame.luma, mb, block, quantiser);
}

function rebuildIntra(frame: Frame, mb: Macroblock, quantiser: Quantiser, bits: BitReader): void {
  // For a mode that needs samples outside the picture, Parrot's decoder would show stale memory. This one throws.
  const outside = 'an intra mode needs samples outside the picture';
  const { luma } = frame;
  if (!isUsable(CHROMA_PREDICTIONS[mb.chromaMode], mb)) throw bits.corruptionError(outside);
  predictChroma(frame, mb, mb.chromaMode);
  if (mb.kind === 'intra16x16') {
    if (!isUsable(LUMA_PREDICTIONS[mb.lumaMode], mb)) throw bits.corruptionError(outside);
    predictLuma(luma, mb, mb.lumaMode);
    addLuma16x16(luma, mb, quantiser);
    return;
  }
  for (let block = 0; block < 16; block++) {
    const usableModes = loadNeighbours(luma, mb, block);
    if (((usableModes >> mb.mode(block)) & 1) === 0) throw bits.corruptionError(outside);
    predict4x4(luma, lumaOffset(luma, mb, block), mb.mode(block));
    addLumaBlock(luma, mb, block, quantiser);
  }
}
