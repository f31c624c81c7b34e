import { type CancelTimer, type TimeSource, wallClock } from './time-source.ts';

const NS_PER_MS = 1e6;
/** Work that takes longer than this in real time has hung. Time then goes on, so that its own time-outs can say so. */
const LONGEST_HOLD_MS = 30_000;
/** Work that was asked for this recently is taken to go on, as a video stream does. */
const BACKGROUND_WORK_NS = 1e9;

interface Timer {
  dueNs: number;
  rank: number;
  callback(): void;
}

/** Time that moves only when its owner runs the next timer. */
export class VirtualTime implements TimeSource {
  readonly isVirtual = true;
  nowNs = 0;
  /** Whether a timer has done something that a client may react to. The owner clears it. */
  hasOutput = false;
  /** While this is set, the owner must wait for it before it runs another timer. */
  heldUntil: Promise<unknown> | undefined;
  isStopped = false;
  /** The next one to run is last. */
  readonly #timers: Timer[] = [];
  /** Each lets a `takeTime` resolve as soon as its work has. */
  readonly #releases = new Set<() => void>();
  #lastWorkNs = -Infinity;

  get nextTimerMs(): number {
    return (this.#timers.at(-1)?.dueNs ?? Infinity) / NS_PER_MS;
  }

  get hasBackgroundWork(): boolean {
    return this.nowNs - this.#lastWorkNs < BACKGROUND_WORK_NS;
  }

  nowMs(): number {
    return this.nowNs / NS_PER_MS;
  }

  /** Timers that are due together run by rising rank, and then in the order in which they were set. */
  at(dueNs: number, rank: number, callback: () => void): CancelTimer {
    const timers = this.#timers;
    const timer = { dueNs, rank, callback };
    const laterIndex = timers.findLastIndex((other) => (other.dueNs - dueNs || other.rank - rank) > 0);
    timers.splice(laterIndex + 1, 0, timer);
    return () => {
      const index = timers.lastIndexOf(timer);
      if (index >= 0) timers.splice(index, 1);
    };
  }

  after(delayMs: number, callback: () => void): CancelTimer {
    return this.at(this.nowNs + Math.ceil(Math.max(0, delayMs) * NS_PER_MS), 0, callback);
  }

  every(periodMs: number, callback: () => void): CancelTimer {
    const repeat = (): void => {
      cancel = this.after(periodMs, repeat);
      callback();
    };
    let cancel = this.after(periodMs, repeat);
    return () => cancel();
  }

  soon(callback: () => void): void {
    if (this.isStopped) setImmediate(callback);
    else this.after(0, callback);
  }

  noteOutput(): void {
    this.hasOutput = true;
  }

  async takeTime<Result>(durationMs: number, work: Promise<Result>): Promise<Result> {
    if (this.isStopped) return work;
    this.#lastWorkNs = this.nowNs;
    const settled = work.then(ignore, ignore);
    await new Promise<void>((release) => {
      this.#releases.add(release);
      this.after(durationMs, () => {
        this.#releases.delete(release);
        this.#holdUntil(settled);
        release();
      });
    });
    return work;
  }

  /** `onMove` is called when the time has been set, and before the timer runs. */
  runNextTimer(onMove: () => void): void {
    const timer = this.#timers.pop();
    if (!timer) return;
    if (timer.dueNs > this.nowNs) {
      this.nowNs = timer.dueNs;
      onMove();
    }
    timer.callback();
  }

  /** No timer runs after this, and work no longer waits for its time. */
  stop(): void {
    this.isStopped = true;
    for (const release of this.#releases) release();
  }

  #holdUntil(settled: Promise<void>): void {
    this.noteOutput();
    this.heldUntil = new Promise<void>((resolve) => {
      const cancel = wallClock.after(LONGEST_HOLD_MS, resolve);
      settled.then(cancel).then(resolve);
    }).then(() => {
      this.heldUntil = undefined;
    });
  }
}

const ignore = (): void => {};
