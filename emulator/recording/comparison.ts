import type { NavdataDifference } from './replay-types.ts';

interface Packet {
  drone: number;
  crc: number;
}

/**
 * Bounds the memory that a damaged recording can use. It is far more packets than the largest number of drones can send
 * in one tick, even when a link fault releases everything that it has delayed.
 */
const MAX_UNMATCHED = 1_000_000;

/** Compares recorded navdata packets with replayed ones, tick by tick, up to the first difference. */
export class NavdataComparison {
  /** The number of packets that matched before the first difference. */
  matched = 0;
  difference: NavdataDifference | undefined;
  #recorded: Packet[] = [];
  #replayed: Packet[] = [];

  addRecorded(packet: Packet): void {
    if (!this.difference && this.#recorded.length < MAX_UNMATCHED) this.#recorded.push(packet);
  }

  addReplayed(packet: Packet): void {
    if (!this.difference) this.#replayed.push(packet);
  }

  /**
   * Compares the packets of one tick. `cutShort` means that the recording ends during this tick, so its last packets
   * may be missing.
   */
  endTick(timeMs: number, cutShort = false): void {
    const [recorded, replayed] = [this.#recorded, this.#replayed];
    const packets = cutShort ? recorded.length : Math.max(recorded.length, replayed.length);
    if (packets === 0) return;
    [this.#recorded, this.#replayed] = [[], []];
    for (let index = 0; index < packets; index++) {
      const [expected, actual]: (Packet | undefined)[] = [recorded[index], replayed[index]];
      if (expected?.drone !== actual?.drone || expected?.crc !== actual?.crc) {
        this.difference = { timeMs, ...classifyDifference(recorded.slice(index), replayed.slice(index)) };
        return;
      }
      this.matched++;
    }
  }
}

/** Tells whether a packet is missing, extra or changed. Both lists start at the first pair that differs. */
function classifyDifference(recorded: Packet[], replayed: Packet[]): Omit<NavdataDifference, 'timeMs'> {
  const surplus = (drone: number): number =>
    replayed.filter((packet) => packet.drone === drone).length -
    recorded.filter((packet) => packet.drone === drone).length;
  const [expected, actual] = [recorded.at(0), replayed.at(0)];
  if (expected && surplus(expected.drone) < 0) return { drone: expected.drone, packet: 'missing' };
  if (actual && surplus(actual.drone) > 0) return { drone: actual.drone, packet: 'extra' };
  return { drone: recorded[0].drone, packet: 'changed' };
}
