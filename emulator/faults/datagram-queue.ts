import type { Random } from '../../physics/random.ts';
import { type LinkFault, LinkFaultFilter, type QueuedDatagram } from './link-fault-filter.ts';

/** Some 19 s of full navdata. Past this, a datagram is lost as it enters. */
const MAX_HELD_BYTES = 8_000_000;

/** The datagrams of one port in one direction. They pass each link fault in turn, oldest first. */
export class DatagramQueue {
  readonly #random: Random;
  #hops: LinkFaultFilter[] = [];

  constructor(random: Random) {
    this.#random = random;
  }

  /** Whether it had no fault when it was last used, and so holds nothing. */
  get isClear(): boolean {
    return this.#hops.length === 0;
  }

  /** Takes a datagram, if there is one, and delivers all that have come through by now. */
  carry(faults: readonly LinkFault[], nowMs: number, parcel?: QueuedDatagram): void {
    for (const fault of faults) {
      if (!this.#hops.some((hop) => hop.fault.id === fault.id))
        this.#hops.push(new LinkFaultFilter(fault, this.#random));
    }
    const isActive = (hop: LinkFaultFilter): boolean => faults.some(({ id }) => id === hop.fault.id);
    const heldBytes = this.#hops.reduce((sum, hop) => sum + (isActive(hop) ? hop.heldBytes : 0), 0);
    let parcels = parcel && heldBytes < MAX_HELD_BYTES ? [parcel] : [];
    for (const hop of this.#hops) {
      parcels = isActive(hop) ? hop.pass(parcels, nowMs) : [...hop.release(nowMs), ...parcels];
    }
    this.#hops = this.#hops.filter(isActive);
    for (const { deliver } of parcels) deliver();
  }
}
