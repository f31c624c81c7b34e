import type { Random } from '../../physics/random.ts';

/** What the faults of a port come to, for its bytes in one direction. */
export interface Conditions {
  silent: boolean;
  latencyMs: number;
  jitterMs: number;
  lossRatio: number;
  kbitPerS: number;
  sliceBytes: number;
}

export const CLEAR: Conditions = {
  silent: false,
  latencyMs: 0,
  jitterMs: 0,
  lossRatio: 0,
  kbitPerS: Infinity,
  sliceBytes: Infinity,
};

export interface ByteQueueParts {
  nowMs(): number;
  random: Random;
  /** `CLEAR` itself if there is no fault. */
  conditions(): Conditions;
  /** Nothing more is sent until `done` is called. `opens` is whether these are the first bytes of a write. */
  send(bytes: Buffer, opens: boolean, done: () => void): void;
  /** The offset at which to cut this write, if the connection is to be cut in it. */
  cutAt?(write: Buffer, sentBytes: number): number | undefined;
  /** All before the cut has been sent. */
  onCut?(): void;
}

interface Write {
  bytes: Buffer;
  sentBytes: number;
  atMs: number;
  /** Its share of the jitter. */
  luck: number;
}

/** Like TCP's window, it lets a writer go on while earlier bytes are under way. */
const WINDOW = { bytes: 256 * 1024, writes: 1024 };
const SEGMENT_BYTES = 1460;
/** Linux's shortest time-out. It doubles with each loss of the same segment. */
const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 6400;

/**
 * One direction of a TCP connection: every byte comes out once and in order, as late as the faults make it.
 * No delay is fixed in advance, so when a fault ends, what it held goes on at once.
 */
export class ByteQueue {
  readonly #parts: ByteQueueParts;
  readonly #writes: Write[] = [];
  #heldBytes = 0;
  #waiting: { holds(): boolean; resume(): void }[] = [];
  /** When the previous segment went. */
  #freeAtMs = 0;
  #retryMs = 0;
  #sending = false;
  #pumping = false;

  constructor(parts: ByteQueueParts) {
    this.#parts = parts;
  }

  get isEmpty(): boolean {
    return this.#writes.length === 0 && !this.#sending;
  }

  /** How long the oldest bytes have waited, beyond their latency and jitter. */
  get lagMs(): number {
    const [oldest] = this.#writes;
    return oldest ? Math.max(0, this.#parts.nowMs() - dueMsOf(oldest, this.#parts.conditions())) : 0;
  }

  /** Calls `resume` once there is room for another write. */
  write(bytes: Buffer, resume: () => void): void {
    const { nowMs, random, conditions } = this.#parts;
    this.#writes.push({ bytes, sentBytes: 0, atMs: nowMs(), luck: random.next() });
    this.#heldBytes += bytes.length;
    const inWindow = (): boolean => this.#heldBytes < WINDOW.bytes && this.#writes.length < WINDOW.writes;
    this.#waiting.push({ holds: () => (conditions() === CLEAR ? this.isEmpty : inWindow()), resume });
    this.pump();
  }

  whenEmpty(resume: () => void): void {
    this.#waiting.push({ holds: () => this.isEmpty, resume });
    this.pump();
  }

  /** Drops all that it holds, and lets those who wait for that go on. */
  discard(): void {
    this.#writes.length = 0;
    this.#heldBytes = 0;
    this.pump();
  }

  /** Sends what has fallen due. To be called whenever time has passed or the conditions have changed. */
  pump(): void {
    if (this.#pumping) return;
    this.#pumping = true;
    try {
      while (this.#sendNext() || this.#resumeNext());
    } finally {
      this.#pumping = false;
    }
  }

  #resumeNext(): boolean {
    if (!this.#waiting[0]?.holds()) return false;
    this.#waiting.shift()?.resume();
    return true;
  }

  #sendNext(): boolean {
    const [write] = this.#writes;
    if (!write || this.#sending) return false;
    const { bytes, sentBytes } = write;
    const cutAt = this.#parts.cutAt?.(bytes, sentBytes);
    const count = this.#passable(write, (cutAt ?? bytes.length) - sentBytes);
    if (count === undefined) return false;
    write.sentBytes += count;
    this.#heldBytes -= count;
    if (write.sentBytes === bytes.length) this.#writes.shift();
    this.#sending = true;
    this.#parts.send(bytes.subarray(sentBytes, write.sentBytes), sentBytes === 0, () => {
      this.#sending = false;
      if (write.sentBytes === cutAt) this.#parts.onCut?.();
      else this.pump();
    });
    return true;
  }

  /** How many of the next bytes get through by now, if any do. */
  #passable(write: Write, wantedBytes: number): number | undefined {
    const conditions = this.#parts.conditions();
    const { silent, lossRatio, kbitPerS, sliceBytes } = conditions;
    const nowMs = this.#parts.nowMs();
    const dueMs = dueMsOf(write, conditions);
    const isPaced = lossRatio > 0 || kbitPerS < Infinity;
    if (silent || !isPaced) this.#freeAtMs = nowMs;
    if (lossRatio === 0) this.#retryMs = 0;
    if (silent) return undefined;
    const count = Math.min(wantedBytes, sliceBytes, isPaced ? SEGMENT_BYTES : Infinity);
    for (;;) {
      const doneMs = Math.max(this.#freeAtMs, dueMs) + this.#retryMs + (8 * count) / kbitPerS;
      if (doneMs > nowMs) return undefined;
      this.#freeAtMs = doneMs;
      // A slice is a part of a segment, and is lost as often, byte for byte.
      const share = Math.min(1, count / Math.min(SEGMENT_BYTES, write.bytes.length));
      if (!(lossRatio > 0 && this.#parts.random.next() < lossRatio * (this.#retryMs > 0 ? 1 : share))) break;
      this.#retryMs = Math.min(2 * this.#retryMs || FIRST_RETRY_MS, LONGEST_RETRY_MS);
    }
    this.#retryMs = 0;
    return count;
  }
}

const dueMsOf = ({ atMs, luck }: Write, { latencyMs, jitterMs }: Conditions): number =>
  atMs + latencyMs + luck * jitterMs;
