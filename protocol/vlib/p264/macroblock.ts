import type { Frame } from './frame.ts';

/** Where each of the sixteen luma blocks lies in its macroblock, in coding order and in units of four samples. */
export const BLOCK_COLUMN = Uint8Array.of(0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3);
export const BLOCK_ROW = Uint8Array.of(0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3);

// A macroblock has 27 lists of levels: luma blocks 0 to 15, four Cb and four Cr blocks, then the three DC lists.
export const CHROMA_LISTS = 16;
export const CHROMA_DC_LISTS = 24;
export const LUMA_DC_LIST = 26;
const LISTS = 27;

/** The DC mode of 4x4 prediction. It needs no neighbour, and is assumed for a block that has no 4x4 mode. */
const DC_4X4 = 2;

/** Parrot's decoder keeps each component of a vector in a signed byte. */
export const MIN_VECTOR = -128;
export const MAX_VECTOR = 127;

const median = (a: number, b: number, c: number): number => Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

/** The macroblock being coded, with the modes and vectors of the earlier ones, from which its own are predicted. */
export class Macroblock {
  kind: 'intra4x4' | 'intra16x16' | 'inter' = 'inter';
  column = 0;
  row = 0;
  lumaMode = 0;
  chromaMode = 0;
  /** The levels, sixteen entries per list, in stream order. */
  readonly levels = new Int16Array(LISTS * 16);
  /** For each list, the index after its last non-zero level, or 0. Entries from there on hold stale values. */
  readonly ends = new Uint8Array(LISTS);

  readonly #columns: number;
  readonly #modes: Uint8Array;
  readonly #vectors: Int8Array;

  constructor({ columns, rows }: Frame) {
    this.#columns = columns;
    this.#modes = new Uint8Array(columns * rows * 16);
    this.#vectors = new Int8Array(columns * rows * 2);
  }

  moveTo(column: number, row: number): void {
    this.column = column;
    this.row = row;
  }

  mode(block: number): number {
    return this.#modes[this.#modeIndex(block)];
  }

  setMode(block: number, mode: number): void {
    this.#modes[this.#modeIndex(block)] = mode;
  }

  predictedMode(block: number): number {
    if (this.column + BLOCK_COLUMN[block] === 0 || this.row + BLOCK_ROW[block] === 0) return DC_4X4;
    const index = this.#modeIndex(block);
    return Math.min(this.#modes[index - 1], this.#modes[index - this.#columns * 4]);
  }

  setIntra16x16(lumaMode: number): void {
    this.kind = 'intra16x16';
    this.lumaMode = lumaMode;
    for (let block = 0; block < 16; block++) this.setMode(block, DC_4X4);
  }

  /**
   * One component of the motion vector, in whole luma samples; axis 0 is x and 1 is y. Until `setInter` is called, it
   * is the last P picture's value at this position.
   */
  vector(axis: number): number {
    return this.#vectors[this.#vectorIndex() + axis];
  }

  setInter(vectorX: number, vectorY: number): void {
    this.kind = 'inter';
    this.#vectors[this.#vectorIndex()] = vectorX;
    this.#vectors[this.#vectorIndex() + 1] = vectorY;
  }

  predictedVector(axis: number): number {
    const index = this.#vectorIndex() + axis;
    const left = this.column > 0 ? this.#vectors[index - 2] : 0;
    if (this.row === 0) return left;
    const above = index - this.#columns * 2;
    const diagonal = this.column < this.#columns - 1 ? above + 2 : above - 2;
    return median(left, this.#vectors[above], this.#vectors[diagonal]);
  }

  #modeIndex(block: number): number {
    return (this.row * 4 + BLOCK_ROW[block]) * this.#columns * 4 + this.column * 4 + BLOCK_COLUMN[block];
  }

  #vectorIndex(): number {
    return (this.row * this.#columns + this.column) * 2;
  }
}

/** Each method codes the macroblock at its present position, and writes the reconstruction into the frame. */
export interface MacroblockCoder {
  code(): void;
  /** Codes a minimal macroblock, the smallest that the format allows: a prediction, and no levels. */
  codeMinimal(): void;
}
