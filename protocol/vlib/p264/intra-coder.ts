// The encoder's choice of intra modes. It picks those with the lowest cost, which is the error plus a charge for each
// bit.
import { blockSad, NO_LIMIT } from './distortion.ts';
import type { Frame, Plane } from './frame.ts';
import { loadNeighbours, predict4x4, sad4x4 } from './intra-4x4.ts';
import { CHROMA_PREDICTIONS, isUsable, LUMA_PREDICTIONS, predictChroma, predictLuma } from './intra-whole.ts';
import type { Macroblock, MacroblockCoder } from './macroblock.ts';
import type { Quantiser } from './quantiser.ts';
import { addLuma16x16, lumaOffset } from './reconstruct.ts';
import { codeChroma, codeLuma16x16, codeLumaBlock } from './residual.ts';

/** How many bits 4x4 prediction must save to pay for its sixteen modes and for the loss of the DC transform. */
const SPLIT_BITS = 40;
/** A mode other than the predicted one takes this many bits more. */
const OTHER_MODE_BITS = 3;

/** Codes the macroblocks of one I picture. */
export class IntraCoder implements MacroblockCoder {
  readonly #source: Frame;
  readonly #frame: Frame;
  readonly #mb: Macroblock;
  readonly #quantiser: Quantiser;

  constructor(source: Frame, frame: Frame, mb: Macroblock, quantiser: Quantiser) {
    this.#source = source;
    this.#frame = frame;
    this.#mb = mb;
    this.#quantiser = quantiser;
  }

  code(): void {
    const source = this.#source;
    const frame = this.#frame;
    const mb = this.#mb;
    const quantiser = this.#quantiser;
    const wholeError = chooseLumaMode(source.luma, frame.luma, mb);
    if (!try4x4(source.luma, frame.luma, mb, quantiser, wholeError - SPLIT_BITS * quantiser.bitCost)) {
      mb.setIntra16x16(mb.lumaMode);
      predictLuma(frame.luma, mb, mb.lumaMode);
      codeLuma16x16(source.luma, frame.luma, mb, quantiser);
    }
    chooseChromaMode(source, frame, mb);
    predictChroma(frame, mb, mb.chromaMode);
    codeChroma(source, frame, mb, quantiser);
  }

  codeMinimal(): void {
    const frame = this.#frame;
    const mb = this.#mb;
    chooseLumaMode(this.#source.luma, frame.luma, mb);
    mb.setIntra16x16(mb.lumaMode);
    mb.ends.fill(0);
    predictLuma(frame.luma, mb, mb.lumaMode);
    addLuma16x16(frame.luma, mb, this.#quantiser);
    chooseChromaMode(this.#source, frame, mb);
    predictChroma(frame, mb, mb.chromaMode);
  }
}

/** Sets `mb.lumaMode` to the best 16x16 mode, and returns its error. */
function chooseLumaMode(source: Plane, luma: Plane, mb: Macroblock): number {
  const offset = lumaOffset(luma, mb, 0);
  let leastError = NO_LIMIT;
  for (let mode = 0; mode < 4; mode++) {
    if (!isUsable(LUMA_PREDICTIONS[mode], mb)) continue;
    predictLuma(luma, mb, mode);
    const error = blockSad(source, offset, luma, offset, 16, leastError);
    if (error < leastError) {
      leastError = error;
      mb.lumaMode = mode;
    }
  }
  return leastError;
}

function chooseChromaMode(source: Frame, frame: Frame, mb: Macroblock): void {
  const offset = (mb.row * frame.chroma[0].width + mb.column) * 8;
  let leastError = NO_LIMIT;
  for (let mode = 0; mode < 4; mode++) {
    if (!isUsable(CHROMA_PREDICTIONS[mode], mb)) continue;
    predictChroma(frame, mb, mode);
    let error = blockSad(source.chroma[0], offset, frame.chroma[0], offset, 8, leastError);
    error += blockSad(source.chroma[1], offset, frame.chroma[1], offset, 8, leastError - error);
    if (error < leastError) {
      leastError = error;
      mb.chromaMode = mode;
    }
  }
}

/**
 * Tries 4x4 prediction, and returns whether its cost stayed below `limit`. Each block is predicted from the
 * reconstruction of earlier ones, so trying it also codes the macroblock.
 */
function try4x4(source: Plane, luma: Plane, mb: Macroblock, quantiser: Quantiser, limit: number): boolean {
  const otherModeCost = OTHER_MODE_BITS * quantiser.bitCost;
  mb.kind = 'intra4x4';
  let totalCost = 0;
  for (let block = 0; block < 16 && totalCost < limit; block++) {
    const offset = lumaOffset(luma, mb, block);
    const usableModes = loadNeighbours(luma, mb, block);
    const predicted = mb.predictedMode(block);
    let best = predicted;
    let leastCost = sad4x4(source, offset, predicted, NO_LIMIT);
    for (let mode = 0; mode < 9 && leastCost > otherModeCost; mode++) {
      if (mode === predicted || ((usableModes >> mode) & 1) === 0) continue;
      const cost = otherModeCost + sad4x4(source, offset, mode, leastCost - otherModeCost);
      if (cost < leastCost) {
        leastCost = cost;
        best = mode;
      }
    }
    mb.setMode(block, best);
    predict4x4(luma, offset, best);
    codeLumaBlock(source, luma, mb, block, quantiser);
    totalCost += leastCost;
  }
  return totalCost < limit;
}
