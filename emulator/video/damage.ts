// The `corruptVideo` fault. Random bytes alone often decode without an error, so the bytes that overwrite part of a
// frame begin with a run of zero bits that is longer than any valid code word.

import type { Random } from '../../physics/random.ts';
import type { ActiveFaults } from '../faults/fault-list.ts';

const START_CODE = Buffer.of(0, 0, 1);
/** Room for the start code, the NAL unit type and the slice header, which are left intact. */
const UNIT_HEAD_BYTES = 8;
/** The threes are H.264's emulation prevention bytes. They keep the zeros from forming a start code. */
const ESCAPED_ZEROS = Buffer.alloc(18, Buffer.of(0, 0, 3));
const NOISE_BYTES = 24;

const VLIB_HEAD_BYTES = 12;
const VLIB_END_BYTES = 8;
const VLIB_ZEROS = Buffer.alloc(12);

/** Corrupts the percentage of a drone's frames that the `corruptVideo` faults ask for. */
export class VideoDamage {
  readonly #faults: ActiveFaults;
  readonly #random: Random;

  constructor(faults: ActiveFaults, random: Random) {
    this.#faults = faults;
    this.#random = random;
  }

  /** May corrupt an H.264 or MPEG-4 frame. Start codes and parameter sets are kept. A very short frame gets longer. */
  corruptFrame(frame: Uint8Array): Uint8Array {
    if (!this.#shouldCorrupt()) return frame;
    const bytes = Buffer.from(frame);
    const from = Math.min(bytes.lastIndexOf(START_CODE) + UNIT_HEAD_BYTES, bytes.length - 1);
    const garbage = this.#garbage(ESCAPED_ZEROS);
    let at = this.#randomBetween(from, bytes.length - garbage.length);
    while (bytes[at - 1] === 0) at--;
    return Buffer.concat([bytes.subarray(0, at), garbage, bytes.subarray(at + garbage.length)]);
  }

  /** May corrupt a UVLC or P264 datagram. Its size, picture header and end code are kept. */
  corruptVlibDatagram(datagram: Uint8Array): Uint8Array {
    if (!this.#shouldCorrupt()) return datagram;
    const bytes = Buffer.from(datagram);
    const body = bytes.subarray(VLIB_HEAD_BYTES, -VLIB_END_BYTES);
    const garbage = this.#garbage(VLIB_ZEROS);
    garbage.copy(body, this.#randomBetween(0, body.length - garbage.length));
    return bytes;
  }

  #shouldCorrupt(): boolean {
    return this.#faults.of('corruptVideo').some(({ value }) => 100 * this.#random.next() < value);
  }

  /** No byte of the noise is below 4, so it forms no start code with what follows or precedes it. */
  #garbage(zeros: Buffer): Buffer {
    return Buffer.concat([zeros, Buffer.alloc(NOISE_BYTES).map(() => this.#randomBetween(4, 256))]);
  }

  #randomBetween(low: number, high: number): number {
    return low + Math.floor(Math.max(0, high - low) * this.#random.next());
  }
}
