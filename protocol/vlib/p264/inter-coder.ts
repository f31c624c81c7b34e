// The encoder's motion search. It starts from the likeliest vectors, then does a diamond search with shrinking steps.
import { levelBits } from '../bits.ts';
import { blockSad, NO_LIMIT } from './distortion.ts';
import type { Frame } from './frame.ts';
import { copyBlock, predictInter } from './inter.ts';
import { MAX_VECTOR, type Macroblock, type MacroblockCoder, MIN_VECTOR } from './macroblock.ts';
import type { Quantiser } from './quantiser.ts';
import { lumaOffset } from './reconstruct.ts';
import { codeChroma, codeLumaBlock } from './residual.ts';

/** A match is poor, and worth a wider search, above this cost: a mean error of 6 levels of grey. */
const POOR_COST = 6 * 256;
const WIDEST_STEP = 16;

/** Codes the macroblocks of one P picture. */
export class InterCoder implements MacroblockCoder {
  readonly #source: Frame;
  readonly #frame: Frame;
  readonly #reference: Frame;
  readonly #mb: Macroblock;
  readonly #quantiser: Quantiser;
  #predictedX = 0;
  #predictedY = 0;
  #bestX = 0;
  #bestY = 0;
  #leastCost = 0;

  constructor(source: Frame, frame: Frame, reference: Frame, mb: Macroblock, quantiser: Quantiser) {
    this.#source = source;
    this.#frame = frame;
    this.#reference = reference;
    this.#mb = mb;
    this.#quantiser = quantiser;
  }

  code(): void {
    const mb = this.#mb;
    const frame = this.#frame;
    this.#search();
    mb.setInter(this.#bestX, this.#bestY);
    predictInter(frame, this.#reference, mb);
    for (let block = 0; block < 16; block++) codeLumaBlock(this.#source.luma, frame.luma, mb, block, this.#quantiser);
    codeChroma(this.#source, frame, mb, this.#quantiser);
  }

  codeMinimal(): void {
    const mb = this.#mb;
    mb.setInter(mb.predictedVector(0), mb.predictedVector(1));
    mb.ends.fill(0);
    predictInter(this.#frame, this.#reference, mb);
  }

  #search(): void {
    const mb = this.#mb;
    this.#bestX = this.#predictedX = mb.predictedVector(0);
    this.#bestY = this.#predictedY = mb.predictedVector(1);
    this.#leastCost = this.#cost(this.#bestX, this.#bestY, NO_LIMIT);
    this.#consider(mb.vector(0), mb.vector(1));
    this.#consider(0, 0);
    this.#descend(1);
    if (this.#leastCost < POOR_COST) return;
    const nearCost = this.#leastCost;
    for (let step = WIDEST_STEP; step > 1; step >>= 1) this.#descend(step);
    if (this.#leastCost < nearCost) this.#descend(1);
  }

  #descend(step: number): void {
    for (let fromX = NO_LIMIT, fromY = NO_LIMIT; ; ) {
      const x = this.#bestX;
      const y = this.#bestY;
      if (x - step !== fromX) this.#consider(x - step, y);
      if (x + step !== fromX) this.#consider(x + step, y);
      if (y - step !== fromY) this.#consider(x, y - step);
      if (y + step !== fromY) this.#consider(x, y + step);
      if (this.#bestX === x && this.#bestY === y) return;
      fromX = x;
      fromY = y;
    }
  }

  #consider(x: number, y: number): void {
    if (x === this.#bestX && y === this.#bestY) return;
    if (Math.min(x, y) < MIN_VECTOR || Math.max(x, y) > MAX_VECTOR) return;
    const cost = this.#cost(x, y, this.#leastCost);
    if (cost >= this.#leastCost) return;
    this.#leastCost = cost;
    this.#bestX = x;
    this.#bestY = y;
  }

  #cost(x: number, y: number, limit: number): number {
    const mb = this.#mb;
    const source = this.#source.luma;
    const reference = this.#reference.luma;
    const offset = lumaOffset(source, mb, 0);
    const vectorCost = (levelBits(x - this.#predictedX) + levelBits(y - this.#predictedY)) * this.#quantiser.bitCost;
    const left = mb.column * 16 + x;
    const top = mb.row * 16 + y;
    if (left >= 0 && top >= 0 && left + 16 <= source.width && top + 16 <= source.height) {
      return vectorCost + blockSad(source, offset, reference, top * source.width + left, 16, limit - vectorCost);
    }
    // The block crosses the picture's edge, so build it with the edge repeated, in the place where the prediction will
    // go.
    copyBlock(this.#frame.luma, reference, mb, 16, x, y);
    return vectorCost + blockSad(source, offset, this.#frame.luma, offset, 16, limit - vectorCost);
  }
}
