// Writes and reads the bit stream syntax of one P264 macroblock.
import type { BitReader, BitWriter } from '../bits.ts';
import { CHROMA_DC_LISTS, CHROMA_LISTS, LUMA_DC_LIST, MAX_VECTOR, type Macroblock, MIN_VECTOR } from './macroblock.ts';

/** The size of a minimal macroblock, which has no levels and, if it is inter, uses the predicted vector. */
export const minimalMacroblockBits = (key: boolean): number => (key ? 32 : 33);

/** The entries of a list that are sent: from `start` up to `end`. */
interface Span {
  list: number;
  start: number;
  end: number;
}

const blocks = (firstList: number, count: number, start: number): Span[] =>
  Array.from({ length: count }, (_, block) => ({ list: firstList + block, start, end: 16 }));

const CHROMA_SPANS = [0, 1].flatMap((component) => [
  { list: CHROMA_DC_LISTS + component, start: 0, end: 4 },
  ...blocks(CHROMA_LISTS + component * 4, 4, 1),
]);
const SPANS_4X4 = [...blocks(0, 16, 0), ...CHROMA_SPANS];
const SPANS_16X16 = [{ list: LUMA_DC_LIST, start: 0, end: 16 }, ...blocks(0, 16, 1), ...CHROMA_SPANS];

const spansOf = (mb: Macroblock): Span[] => (mb.kind === 'intra16x16' ? SPANS_16X16 : SPANS_4X4);

export function writeMacroblock(bits: BitWriter, mb: Macroblock): void {
  if (mb.kind === 'inter') {
    bits.write(0, 3);
    bits.level(mb.vector(0) - mb.predictedVector(0));
    bits.level(mb.vector(1) - mb.predictedVector(1));
  } else {
    bits.write(mb.kind === 'intra16x16' ? 1 : 0, 1);
    bits.write(mb.chromaMode, 2);
    if (mb.kind === 'intra16x16') bits.write(mb.lumaMode, 2);
    else writeModes(bits, mb);
  }
  for (const { list, start } of spansOf(mb)) {
    const end = mb.ends[list];
    bits.write(end === 0 ? 1 : 0, 1);
    if (end > 0) bits.pairs(mb.levels, list * 16 + start, list * 16 + end);
  }
}

function writeModes(bits: BitWriter, mb: Macroblock): void {
  for (let block = 0; block < 16; block++) {
    const mode = mb.mode(block);
    const predicted = mb.predictedMode(block);
    if (mode === predicted) bits.write(0, 1);
    else bits.write(0b1000 | (mode < predicted ? mode : mode - 1), 4);
  }
}

export function readMacroblock(bits: BitReader, mb: Macroblock, key: boolean): void {
  if (key) {
    const isWhole = bits.read(1) === 1;
    mb.chromaMode = bits.read(2);
    if (isWhole) mb.setIntra16x16(bits.read(2));
    else readModes(bits, mb);
  } else {
    if (bits.read(3) !== 0) throw bits.corruptionError('a macroblock is split into partitions');
    mb.setInter(readVector(bits, mb, 0), readVector(bits, mb, 1));
  }
  mb.levels.fill(0);
  mb.ends.fill(0);
  for (const span of spansOf(mb)) if (bits.read(1) === 0) readList(bits, mb, span);
}

function readModes(bits: BitReader, mb: Macroblock): void {
  mb.kind = 'intra4x4';
  for (let block = 0; block < 16; block++) {
    const predicted = mb.predictedMode(block);
    if (bits.read(1) === 0) {
      mb.setMode(block, predicted);
    } else {
      const code = bits.read(3);
      mb.setMode(block, code < predicted ? code : code + 1);
    }
  }
}

function readVector(bits: BitReader, mb: Macroblock, axis: number): number {
  const vector = mb.predictedVector(axis) + bits.level();
  if (vector < MIN_VECTOR || vector > MAX_VECTOR)
    throw bits.corruptionError(`a motion vector is ${vector} samples long`);
  return vector;
}

function readList(bits: BitReader, mb: Macroblock, { list, start, end }: Span): void {
  for (let place = start; ; place++) {
    place += bits.run();
    const level = bits.level();
    if (level === 0) return;
    if (place >= end) throw bits.corruptionError(`a block has more than ${end - start} levels`);
    mb.levels[list * 16 + place] = level;
    mb.ends[list] = place + 1;
  }
}
