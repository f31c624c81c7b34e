// The bit streams of UVLC and P264: most significant bit first within 32-bit words, and each word little-endian. A
// "level" is a quantised transform coefficient, and a "run" is the number of zeros before a level.
import { VlibError } from './picture.ts';

const END_OF_LIST = 0b101;
export const END_OF_LIST_BITS = 3;

/** The length of the code for a run of zeros. */
export const runBits = (run: number): number => (run === 0 ? 1 : 64 - 2 * Math.clz32(run));

/** The length of the code for a signed level. */
export function levelBits(level: number): number {
  const size = Math.abs(level);
  return size < 2 ? 2 : 65 - 2 * Math.clz32(size);
}

/** Writes a bit stream. Its buffer grows as needed, and can be reused for one picture after another. */
export class BitWriter {
  #words = new DataView(new ArrayBuffer(1 << 16));
  #offset = 0;
  /** The unfinished word, filled from the top. */
  #word = 0;
  #freeBits = 32;

  get bitCount(): number {
    return this.#offset * 8 + 32 - this.#freeBits;
  }

  /** Discards all but the first `bitCount` bits. */
  rewind(bitCount = 0): void {
    const offset = (bitCount >> 5) * 4;
    const keptBits = bitCount & 31;
    const word = offset < this.#offset ? this.#words.getInt32(offset, true) : this.#word;
    this.#word = word & ~(-1 >>> keptBits);
    this.#offset = offset;
    this.#freeBits = 32 - keptBits;
  }

  /** `count` is 1 to 31, and `value` must fit in it. */
  write(value: number, count: number): void {
    const freeBits = this.#freeBits - count;
    if (freeBits > 0) {
      this.#word |= value << freeBits;
      this.#freeBits = freeBits;
      return;
    }
    if (this.#offset === this.#words.byteLength) this.#grow();
    this.#words.setInt32(this.#offset, this.#word | (value >>> -freeBits), true);
    this.#offset += 4;
    // Two shifts, since one by 32 would shift by 0.
    this.#word = (value << 1) << (31 + freeBits);
    this.#freeBits = 32 + freeBits;
  }

  /** Writes a signed number from -32767 to 32767. */
  level(level: number): void {
    this.write(level === 0 ? 1 : (Math.abs(level) << 1) | (level >>> 31), levelBits(level));
  }

  /** Writes a non-zero level after `run` zeros. Parrot's decoder requires the two codes to total under 32 bits. */
  pair(run: number, level: number): void {
    const bits = levelBits(level);
    this.write(((run || 1) << bits) | (Math.abs(level) << 1) | (level >>> 31), runBits(run) + bits);
  }

  endOfList(): void {
    this.write(END_OF_LIST, END_OF_LIST_BITS);
  }

  /** Writes the levels from `start` up to `end` as run-level pairs, followed by the end-of-list code. */
  pairs(levels: Int16Array, start: number, end: number): void {
    for (let at = start, next = start; at < end; at++) {
      if (levels[at] === 0) continue;
      this.pair(at - next, levels[at]);
      next = at + 1;
    }
    this.endOfList();
  }

  /** Pads to a whole byte. */
  align(): void {
    if (this.#freeBits & 7) this.write(0, this.#freeBits & 7);
  }

  /** Pads to a whole word, and returns a copy of all that was written. */
  finish(): Uint8Array {
    if (this.#freeBits < 32) this.write(0, this.#freeBits);
    return new Uint8Array(this.#words.buffer.slice(0, this.#offset));
  }

  #grow(): void {
    const bytes = new Uint8Array(this.#words.byteLength * 2);
    bytes.set(new Uint8Array(this.#words.buffer));
    this.#words = new DataView(bytes.buffer);
  }
}

/** Reads a bit stream. It throws a `VlibError` rather than read past the end. */
export class BitReader {
  /** The stream, followed by two spare words so that looking ahead needs no bounds check. */
  readonly #words: Int32Array;
  readonly #endBit: number;
  #bit = 0;

  constructor(bytes: Uint8Array) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const count = bytes.length >> 2;
    this.#words = new Int32Array(count + 2);
    for (let at = 0; at < count; at++) this.#words[at] = view.getInt32(at * 4, true);
    this.#endBit = count * 32;
  }

  get bitsLeft(): number {
    return this.#endBit - this.#bit;
  }

  /** `count` is 1 to 32. */
  read(count: number): number {
    const value = this.#ahead() >>> (32 - count);
    this.#skip(count);
    return value;
  }

  run(): number {
    const zeros = this.#zeros();
    if (zeros > 0) return this.read(2 * zeros);
    this.#skip(1);
    return 0;
  }

  level(): number {
    const zeros = this.#zeros();
    const code = this.read(zeros < 2 ? 2 : 2 * zeros + 1);
    if (zeros === 1) return 0;
    return code & 1 ? -(code >> 1) : code >> 1;
  }

  /** Reads a list up to its end. Entry `i` goes to `levels[offset + scan[i]]`; zeros are not written. */
  pairs(levels: Int16Array | Int32Array, scan: Uint8Array, offset = 0): void {
    for (let at = 0; ; at++) {
      at += this.run();
      const level = this.level();
      if (level === 0) return;
      if (at >= scan.length) throw this.corruptionError(`a block has more than ${scan.length} levels`);
      levels[offset + scan[at]] = level;
    }
  }

  /** Skips to a whole byte. */
  align(): void {
    this.#skip(-this.#bit & 7);
  }

  /** Creates the error for a corrupt picture, which says where reading stopped. */
  corruptionError(what: string): VlibError {
    return new VlibError(`The picture is damaged near byte ${this.#bit >> 3} of ${this.#endBit >> 3}: ${what}.`);
  }

  #ahead(): number {
    const at = this.#bit >> 5;
    const used = this.#bit & 31;
    return (this.#words[at] << used) | ((this.#words[at + 1] >>> 1) >>> (31 - used));
  }

  #zeros(): number {
    const zeros = Math.clz32(this.#ahead());
    if (zeros <= 15) return zeros;
    this.#skip(16);
    throw this.corruptionError('a code is longer than any that exists');
  }

  #skip(count: number): void {
    if (count > this.bitsLeft) {
      throw new VlibError(`The picture is cut short at ${this.#endBit >> 3} bytes. Pass one whole datagram.`);
    }
    this.#bit += count;
  }
}
