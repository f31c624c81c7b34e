import type { Random } from '../../physics/random.ts';

/** The combined effect of a port's faults on one direction of its connections. */
export interface LinkConditions {
  silent: boolean;
  latencyMs: number;
  jitterMs: number;
  lossRatio: number;
  kbitPerS: number;
  sliceBytes: number;
}

export const NO_FAULTS: LinkConditions = {
  silent: false,
  latencyMs: 0,
  jitterMs: 0,
  lossRatio: 0,
  kbitPerS: Infinity,
  sliceBytes: Infinity,
};

interface ByteQueueParts {
  nowMs(): number;
  random: Random;
  /** Returns the `NO_FAULTS` object itself if there is no fault, because it is compared with `===`. */
  conditions(): LinkConditions;
  /** Passes bytes on. Nothing more is sent until `done` is called. `startsWrite` marks the first bytes of a write. */
  send(bytes: Buffer, startsWrite: boolean, done: () => void): void;
  /** The offset at which to cut this write, if the connection is to be cut in it. */
  cutAt?(write: Buffer, sentBytes: number): number | undefined;
  /** Called when all bytes before the cut have been sent. */
  onCut?(): void;
}

interface Write {
  bytes: Buffer;
  sentBytes: number;
  atMs: number;
  /** The fraction of the jitter by which this write is delayed, from 0 to 1. */
  jitterRatio: number;
}

/** During a fault, a writer may get this far ahead of what has been sent, as with TCP's window. */
const WINDOW = { bytes: 256 * 1024, writes: 1024 };
const SEGMENT_BYTES = 1460;
/** Linux's minimum retransmission time-out. It doubles with each loss of the same segment. */
const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 6400;

/**
 * One direction of a TCP connection. Every byte comes out once and in order, delayed by the link's faults. Delays are
 * computed from the current conditions, so queued bytes are sent as soon as a fault ends.
 */
export class ByteQueue {
  readonly #parts: ByteQueueParts;
  readonly #writes: Write[] = [];
  #queuedBytes = 0;
  #waiting: { isReady(): boolean; resume(): void }[] = [];
  /** When the previous segment finished sending. */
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

  /** How long the link's bandwidth needs for the bytes that are queued. */
  get drainMs(): number {
    return (8 * this.#queuedBytes) / this.#parts.conditions().kbitPerS;
  }

  /** Calls `resume` once there is room for another write. */
  write(bytes: Buffer, resume: () => void): void {
    const { nowMs, random, conditions } = this.#parts;
    this.#writes.push({ bytes, sentBytes: 0, atMs: nowMs(), jitterRatio: random.next() });
    this.#queuedBytes += bytes.length;
    const inWindow = (): boolean => this.#queuedBytes < WINDOW.bytes && this.#writes.length < WINDOW.writes;
    this.#waiting.push({ isReady: () => (conditions() === NO_FAULTS ? this.isEmpty : inWindow()), resume });
    this.pump();
  }

  whenEmpty(resume: () => void): void {
    this.#waiting.push({ isReady: () => this.isEmpty, resume });
    this.pump();
  }

  /** Drops all queued bytes, and resumes the callers that were waiting for room or for an empty queue. */
  discard(): void {
    this.#writes.length = 0;
    this.#queuedBytes = 0;
    this.pump();
  }

  /** Sends the bytes that are due. Call this whenever time has passed or the conditions have changed. */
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
    if (!this.#waiting[0]?.isReady()) return false;
    this.#waiting.shift()?.resume();
    return true;
  }

  #sendNext(): boolean {
    const [write] = this.#writes;
    if (!write || this.#sending) return false;
    const { bytes, sentBytes } = write;
    const cutAt = this.#parts.cutAt?.(bytes, sentBytes);
    const count = this.#sendableBytes(write, (cutAt ?? bytes.length) - sentBytes);
    if (count === undefined) return false;
    write.sentBytes += count;
    this.#queuedBytes -= count;
    if (write.sentBytes === bytes.length) this.#writes.shift();
    this.#sending = true;
    this.#parts.send(bytes.subarray(sentBytes, write.sentBytes), sentBytes === 0, () => {
      this.#sending = false;
      if (write.sentBytes === cutAt) this.#parts.onCut?.();
      else this.pump();
    });
    return true;
  }

  /** Returns how many of the next bytes can be sent now, or undefined if they must wait. */
  #sendableBytes(write: Write, wantedBytes: number): number | undefined {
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
      // A slice is smaller than a segment, so its chance of loss is scaled down to keep the same rate per byte.
      const share = Math.min(1, count / Math.min(SEGMENT_BYTES, write.bytes.length));
      if (!(lossRatio > 0 && this.#parts.random.next() < lossRatio * (this.#retryMs > 0 ? 1 : share))) break;
      this.#retryMs = Math.min(2 * this.#retryMs || FIRST_RETRY_MS, LONGEST_RETRY_MS);
    }
    this.#retryMs = 0;
    return count;
  }
}

const dueMsOf = ({ atMs, jitterRatio }: Write, { latencyMs, jitterMs }: LinkConditions): number =>
  atMs + latencyMs + jitterRatio * jitterMs;
