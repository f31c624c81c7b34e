import type { Random } from '../../physics/random.ts';
import type { ValueOf } from './effects.ts';

export interface LinkFault {
  id: number;
  value: ValueOf<'link'>;
}

/** A datagram that is passing through the link faults. */
export interface QueuedDatagram {
  /** The size, including the IP and UDP headers. */
  wireBytes: number;
  /**
   * When the datagram reaches its current place in the chain of faults. It is not rounded to ticks, so that delays add
   * up exactly.
   */
  atMs: number;
  /** Whether a fault has duplicated this datagram. It is duplicated at most once, however many faults overlap. */
  duplicated?: boolean;
  deliver(): void;
}

/** A datagram that would wait longer than this for its turn on a slow link is dropped. */
const MAX_QUEUE_MS = 500;
/**
 * The longest that a reordered datagram waits to be overtaken. It spans three packets of demo navdata, and is shorter
 * than the watchdog's time-out.
 */
const MAX_REORDER_WAIT_MS = 200;

/**
 * Applies one link fault to the datagrams of one queue, in this order: loss, bandwidth limit, delay, reordering and
 * duplication.
 */
export class LinkFaultFilter {
  readonly fault: LinkFault;
  heldBytes = 0;
  readonly #random: Random;
  /** The datagrams that are waiting out their delay. They leave in the order in which they arrived. */
  readonly #delayed: QueuedDatagram[] = [];
  /** The datagrams that are held back for reordering. Each waits to be overtaken by the next. */
  readonly #heldForReorder: QueuedDatagram[] = [];
  #lostLast: boolean | undefined;
  #freeAtMs = 0;

  constructor(fault: LinkFault, random: Random) {
    this.fault = fault;
    this.#random = random;
  }

  /** Accepts the arriving datagrams, and returns those that are due to leave by now. */
  pass(arriving: readonly QueuedDatagram[], nowMs: number): QueuedDatagram[] {
    const { reorder, duplicate } = this.fault.value;
    for (const datagram of arriving) this.#enqueue(datagram);

    const leaving: QueuedDatagram[] = [];
    const releaseHeld = (atMs: number): void => {
      for (const datagram of this.#heldForReorder.splice(0).reverse()) {
        this.heldBytes -= datagram.wireBytes;
        const duplicates = !datagram.duplicated && this.#happens(duplicate);
        leaving.push({ ...datagram, atMs, duplicated: datagram.duplicated || duplicates });
        if (duplicates) leaving.push({ ...datagram, atMs, duplicated: true });
      }
    };
    const firstNotDue = this.#delayed.findIndex(({ atMs }) => atMs > nowMs);
    for (const datagram of this.#delayed.splice(0, firstNotDue < 0 ? Infinity : firstNotDue)) {
      this.#heldForReorder.push(datagram);
      if (!this.#happens(reorder)) releaseHeld(datagram.atMs);
    }
    if (this.#heldForReorder.length > 0 && nowMs - this.#heldForReorder[0].atMs >= MAX_REORDER_WAIT_MS)
      releaseHeld(nowMs);
    return leaving;
  }

  /** Returns every held datagram at once and in order. Call it when the fault has ended. */
  release(nowMs: number): QueuedDatagram[] {
    return [...this.#heldForReorder, ...this.#delayed].map((datagram) => ({ ...datagram, atMs: nowMs }));
  }

  #enqueue(datagram: QueuedDatagram): void {
    const { blackout, bandwidth, latency = 0, jitter = 0 } = this.fault.value;
    if (blackout || this.#loses()) return;
    let { atMs } = datagram;
    if (bandwidth) {
      if (this.#freeAtMs - atMs > MAX_QUEUE_MS) return;
      this.#freeAtMs = Math.max(this.#freeAtMs, atMs) + (8 * datagram.wireBytes) / bandwidth;
      atMs = this.#freeAtMs;
    }
    atMs += latency + (jitter && jitter * this.#random.next());
    this.#delayed.push({ ...datagram, atMs: Math.max(atMs, this.#delayed.at(-1)?.atMs ?? 0) });
    this.heldBytes += datagram.wireBytes;
  }

  /**
   * Decides whether the next datagram is lost. With a burst length, loss follows the Gilbert model, a two-state Markov
   * chain, which starts in its steady state.
   */
  #loses(): boolean {
    const { loss = 0, burst } = this.fault.value;
    if (burst === undefined || loss === 100 || this.#lostLast === undefined) {
      this.#lostLast = this.#happens(loss);
      return this.#lostLast;
    }
    const lostPerKept = loss / (100 - loss);
    // At least one datagram gets through between two bursts, so a high loss rate needs longer bursts than requested.
    const meanBurst = Math.max(burst, lostPerKept);
    this.#lostLast = this.#random.next() < (this.#lostLast ? 1 - 1 / meanBurst : lostPerKept / meanBurst);
    return this.#lostLast;
  }

  #happens(percent = 0): boolean {
    return percent > 0 && 100 * this.#random.next() < percent;
  }
}
