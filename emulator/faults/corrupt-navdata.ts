import type { Random } from '../../physics/random.ts';
import { createView } from '../../protocol/navdata/fields.ts';
import { OPTIONS, type OptionValues } from '../../protocol/navdata/options.ts';
import { CHECKSUM_BYTES, HEADER_BYTES, STATE_OFFSET } from '../../protocol/navdata/packet.ts';
import { STATE_MASKS } from '../../protocol/navdata/state.ts';
import type { ValueOf } from './effects.ts';

type Corruption = ValueOf<'corruptNavdata'>;

/**
 * A real drone sent options with these tags in 2015 (AutonomyLab/ardrone_autonomy, report 159). Their sizes and
 * contents are made up.
 */
const UNKNOWN_OPTIONS = [
  { tag: 28, sizeBytes: 16 },
  { tag: 29, sizeBytes: 36 },
].map(({ tag, sizeBytes }) => {
  const option = Buffer.alloc(sizeBytes, tag);
  option.writeUInt16LE(tag, 0);
  option.writeUInt16LE(sizeBytes, 2);
  return option;
});

function withChecksum(packet: Buffer, error = 0): Buffer {
  const sum = packet.subarray(0, -CHECKSUM_BYTES).reduce((total, byte) => total + byte, error);
  packet.writeUInt32LE(sum, packet.length - 4);
  return packet;
}

const SEQUENCE_OFFSET = 8;
/** Too few for a client to take the lower number for a reboot. For the same reason, it never goes down to 1. */
const STALE_PACKETS = 8;
const LOWEST_STALE_NUMBER = 2;
/** The bits that clients act on. */
const GARBLED_BITS = STATE_MASKS.emergency | STATE_MASKS.vbatLow | STATE_MASKS.comWatchdog | STATE_MASKS.commandAck;

/** Makes a packet as misleading as can be, with values that a drone could still send. */
function garble(packet: Buffer): Buffer {
  packet.writeInt32LE(packet.readInt32LE(STATE_OFFSET) ^ GARBLED_BITS, STATE_OFFSET);
  if (packet.readUInt16LE(HEADER_BYTES) === OPTIONS.demo.tag) {
    const data = new DataView(packet.buffer, packet.byteOffset + HEADER_BYTES, packet.readUInt16LE(HEADER_BYTES + 2));
    const demo = createView(OPTIONS.demo, data) as OptionValues<'demo'>;
    demo.batteryPercent = 7;
    demo.yawMilliDeg += demo.yawMilliDeg > 0 ? -90_000 : 90_000;
    demo.altitudeMm += 2000;
    demo.forwardMmPerS += 1500;
    demo.rightMmPerS += 1500;
  }
  return withChecksum(packet);
}

/**
 * The kinds of damage, ordered so that a later one never repairs an earlier one. Each may modify the packet in place.
 */
const DAMAGES: Record<Corruption['fault'], (packet: Buffer, random: Random, lastIntact: number) => Buffer> = {
  stale(packet, _, lastIntact) {
    const number = Math.min(packet.readUInt32LE(SEQUENCE_OFFSET) - STALE_PACKETS, lastIntact);
    packet.writeUInt32LE(Math.max(number, LOWEST_STALE_NUMBER), SEQUENCE_OFFSET);
    return withChecksum(packet);
  },
  unknownTag: (packet) =>
    withChecksum(
      Buffer.concat([packet.subarray(0, -CHECKSUM_BYTES), ...UNKNOWN_OPTIONS, packet.subarray(-CHECKSUM_BYTES)]),
    ),
  zeroSize(packet) {
    packet.writeUInt16LE(0, HEADER_BYTES + 2);
    return withChecksum(packet);
  },
  checksum: (packet, random) => withChecksum(packet, 1 + Math.floor(255 * random.next())),
  // The header is kept, so that a client gets as far as the options. The whole checksum value is cut, because its high
  // bytes are zeros: a client with a zero-filled buffer would not miss them.
  truncated: (packet, random) =>
    packet.subarray(0, HEADER_BYTES + 1 + Math.floor((packet.length - HEADER_BYTES - 4) * random.next())),
};

/** Applies the active `corruptNavdata` faults to the packets of one drone. */
export class NavdataDamage {
  readonly #random: Random;
  #damagedInARow = 0;

  constructor(random: Random) {
    this.#random = random;
  }

  /** Gives the packet itself, or a damaged copy. */
  apply(packet: Uint8Array, faults: readonly { value: Corruption }[]): Uint8Array {
    const triggered = faults.filter(({ value }) => 100 * this.#random.next() < value.share).map(({ value }) => value);
    const copy = triggered.length > 0 ? Buffer.from(packet) : undefined;
    const lastIntact = (copy?.readUInt32LE(SEQUENCE_OFFSET) ?? 0) - 1 - this.#damagedInARow;
    // A client can tell that a packet is stale only after it has had an intact one with at least that number.
    const applied = triggered.filter(({ fault }) => fault !== 'stale' || lastIntact >= LOWEST_STALE_NUMBER);
    this.#damagedInARow = applied.length > 0 ? this.#damagedInARow + 1 : 0;
    if (!copy || applied.length === 0) return packet;
    return (Object.keys(DAMAGES) as Corruption['fault'][])
      .filter((fault) => applied.some((each) => each.fault === fault))
      .reduce<Buffer>(
        (damaged, fault) => DAMAGES[fault](damaged, this.#random, lastIntact),
        applied.some(({ garbled }) => garbled) ? garble(copy) : copy,
      );
  }
}
