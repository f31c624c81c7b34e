import type { Random } from '../../physics/random.ts';
import type { ValueOf } from './effects.ts';

export interface LinkFault {
  id: number;
  value: ValueOf<'link'>;
}

/** A datagram on its way. */
export interface QueuedDatagram {
  /** With its IP and UDP headers. */
  wireBytes: number;
  /** When it has come this far. It is not rounded to ticks, so that delays add up exactly. */
  atMs: number;
  /** It is not doubled again, however many faults overlap. */
  doubled?: boolean;
  deliver(): void;
}

/** A datagram that would wait longer than this for its turn on a slow link is dropped. */
const MAX_QUEUE_MS = 500;
/** How long a datagram waits to be overtaken: three packets of demo navdata, and less than the watchdog. */
const MAX_YIELD_MS = 200;

/** What one link fault does to the datagrams of one lane: loss, then bandwidth, delay, reordering and duplication. */
export class LinkFaultFilter {
  readonly fault: LinkFault;
  heldBytes = 0;
  readonly #random: Random;
  /** In the order of arrival, which is also that of leaving. */
  readonly #delayed: QueuedDatagram[] = [];
  /** Each waits to be overtaken by the next. */
  readonly #yielding: QueuedDatagram[] = [];
  #lostLast: boolean | undefined;
  #freeAtMs = 0;

  constructor(fault: LinkFault, random: Random) {
    this.fault = fault;
    this.#random = random;
  }

  /** Takes datagrams in, and gives those that come out by now. */
  pass(arriving: readonly QueuedDatagram[], nowMs: number): QueuedDatagram[] {
    const { reorder, duplicate } = this.fault.value;
    for (const parcel of arriving) this.#admit(parcel);

    const leaving: QueuedDatagram[] = [];
    const letGo = (atMs: number): void => {
      for (const parcel of this.#yielding.splice(0).reverse()) {
        this.heldBytes -= parcel.wireBytes;
        const doubles = !parcel.doubled && this.#happens(duplicate);
        leaving.push({ ...parcel, atMs, doubled: parcel.doubled || doubles });
        if (doubles) leaving.push({ ...parcel, atMs, doubled: true });
      }
    };
    const firstEarly = this.#delayed.findIndex(({ atMs }) => atMs > nowMs);
    for (const parcel of this.#delayed.splice(0, firstEarly < 0 ? Infinity : firstEarly)) {
      this.#yielding.push(parcel);
      if (!this.#happens(reorder)) letGo(parcel.atMs);
    }
    if (this.#yielding.length > 0 && nowMs - this.#yielding[0].atMs >= MAX_YIELD_MS) letGo(nowMs);
    return leaving;
  }

  /** The fault has ended, so all that it holds goes on at once, in order. */
  release(nowMs: number): QueuedDatagram[] {
    return [...this.#yielding, ...this.#delayed].map((parcel) => ({ ...parcel, atMs: nowMs }));
  }

  #admit(parcel: QueuedDatagram): void {
    const { blackout, bandwidth, latency = 0, jitter = 0 } = this.fault.value;
    if (blackout || this.#loses()) return;
    let { atMs } = parcel;
    if (bandwidth) {
      if (this.#freeAtMs - atMs > MAX_QUEUE_MS) return;
      this.#freeAtMs = Math.max(this.#freeAtMs, atMs) + (8 * parcel.wireBytes) / bandwidth;
      atMs = this.#freeAtMs;
    }
    atMs += latency + (jitter && jitter * this.#random.next());
    this.#delayed.push({ ...parcel, atMs: Math.max(atMs, this.#delayed.at(-1)?.atMs ?? 0) });
    this.heldBytes += parcel.wireBytes;
  }

  /** With a burst length, this is Gilbert's chain of two states, started in its steady state. */
  #loses(): boolean {
    const { loss = 0, burst } = this.fault.value;
    if (burst === undefined || loss === 100 || this.#lostLast === undefined) {
      this.#lostLast = this.#happens(loss);
      return this.#lostLast;
    }
    const lostPerKept = loss / (100 - loss);
    // A datagram gets through between two bursts, so a high loss makes them longer than was asked.
    const meanBurst = Math.max(burst, lostPerKept);
    this.#lostLast = this.#random.next() < (this.#lostLast ? 1 - 1 / meanBurst : lostPerKept / meanBurst);
    return this.#lostLast;
  }

  #happens(percent = 0): boolean {
    return percent > 0 && 100 * this.#random.next() < percent;
  }
}
