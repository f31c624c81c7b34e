import type { Random } from '../../physics/random.ts';
import { type LinkFault, LinkFaultFilter, type QueuedDatagram } from './link-fault-filter.ts';

/** This is about 19 s of full navdata. While the queue holds more, new datagrams are dropped. */
const MAX_HELD_BYTES = 8_000_000;

/** Queues the datagrams of one port in one direction. They pass through each link fault in turn, oldest fault first. */
export class DatagramQueue {
  readonly #random: Random;
  #filters: LinkFaultFilter[] = [];

  constructor(random: Random) {
    this.#random = random;
  }

  /** Whether no fault was active when the queue was last used, which means that it is empty. */
  get isIdle(): boolean {
    return this.#filters.length === 0;
  }

  /** Adds a datagram, if one is given, and delivers every datagram that is due by now. */
  process(faults: readonly LinkFault[], nowMs: number, datagram?: QueuedDatagram): void {
    for (const fault of faults) {
      if (!this.#filters.some((filter) => filter.fault.id === fault.id))
        this.#filters.push(new LinkFaultFilter(fault, this.#random));
    }
    const isActive = (filter: LinkFaultFilter): boolean => faults.some(({ id }) => id === filter.fault.id);
    const heldBytes = this.#filters.reduce((sum, filter) => sum + (isActive(filter) ? filter.heldBytes : 0), 0);
    let datagrams = datagram && heldBytes < MAX_HELD_BYTES ? [datagram] : [];
    for (const filter of this.#filters) {
      datagrams = isActive(filter) ? filter.pass(datagrams, nowMs) : [...filter.release(nowMs), ...datagrams];
    }
    this.#filters = this.#filters.filter(isActive);
    for (const { deliver } of datagrams) deliver();
  }
}
