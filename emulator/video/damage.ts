// What `corruptVideo` does to a frame. Mere noise often decodes without a word, so each scar opens with a run of zero
// bits that is longer than any code word.

import type { Random } from '../../physics/random.ts';
import type { ActiveFaults } from '../faults/fault-list.ts';

const START_CODE = Buffer.of(0, 0, 1);
/** The start code, the unit's type, and as much as a slice's own header takes. */
const UNIT_HEAD_BYTES = 8;
/** H.264 drops the threes. They keep the zeros from forming a start code. */
const ESCAPED_ZEROS = Buffer.alloc(18, Buffer.of(0, 0, 3));
const NOISE_BYTES = 24;

const VLIB_HEAD_BYTES = 12;
const VLIB_END_BYTES = 8;
const VLIB_ZEROS = Buffer.alloc(12);

/** Damages as many of a drone's frames as the faults ask for. */
export class VideoDamage {
  readonly #faults: ActiveFaults;
  readonly #random: Random;

  constructor(faults: ActiveFaults, random: Random) {
    this.#faults = faults;
    this.#random = random;
  }

  /** An H.264 or MPEG-4 frame. Its start codes and parameter sets stay, and a very short one grows. */
  toUnits(frame: Uint8Array): Uint8Array {
    if (!this.#strikes()) return frame;
    const bytes = Buffer.from(frame);
    const from = Math.min(bytes.lastIndexOf(START_CODE) + UNIT_HEAD_BYTES, bytes.length - 1);
    const scar = this.#scar(ESCAPED_ZEROS);
    let at = this.#between(from, bytes.length - scar.length);
    while (bytes[at - 1] === 0) at--;
    return Buffer.concat([bytes.subarray(0, at), scar, bytes.subarray(at + scar.length)]);
  }

  /** A UVLC or P264 datagram. Its size, its picture header and its end code stay. */
  toVlib(datagram: Uint8Array): Uint8Array {
    if (!this.#strikes()) return datagram;
    const bytes = Buffer.from(datagram);
    const body = bytes.subarray(VLIB_HEAD_BYTES, -VLIB_END_BYTES);
    const scar = this.#scar(VLIB_ZEROS);
    scar.copy(body, this.#between(0, body.length - scar.length));
    return bytes;
  }

  #strikes(): boolean {
    return this.#faults.of('corruptVideo').some(({ value }) => 100 * this.#random.next() < value);
  }

  /** No byte of the noise is below 4, so it forms no start code with what follows or precedes it. */
  #scar(zeros: Buffer): Buffer {
    return Buffer.concat([zeros, Buffer.alloc(NOISE_BYTES).map(() => this.#between(4, 256))]);
  }

  #between(low: number, high: number): number {
    return low + Math.floor(Math.max(0, high - low) * this.#random.next());
  }
}
