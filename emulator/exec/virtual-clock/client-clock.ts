import type { CancelTimer } from '../../time/time-source.ts';
import type { VirtualTime } from '../../time/virtual-time.ts';
import { cannotUse } from './errors.ts';
import { errorName, native, syscall } from './linux/syscall.ts';
import type { SharedClockLayout } from './linux/x86-64.ts';

export type ClockKind = 'monotonic' | 'realtime';

export const NS_PER_S = 1e9;

/**
 * Each read of a clock gives a little more than the read before, since clients divide by the difference. The steps are
 * as small as the usual ways to read that clock can show, because a runtime's helper threads read it too, unrepeatably.
 */
const CLOCKS = {
  // MONOTONIC, its RAW and COARSE forms, BOOTTIME and BOOTTIME_ALARM. The machine seems to have been up for 1000 s.
  monotonic: { offset: 8, stepNs: 1, clockIds: [1, 4, 6, 7, 9], startS: 1000 },
  // REALTIME, its COARSE and ALARM forms, and TAI. The date is fixed, because programs seed random numbers with it.
  realtime: { offset: 16, stepNs: 1000, clockIds: [0, 5, 8, 11], startS: Date.UTC(2025, 0, 1) / 1000 },
};
const KINDS = Object.keys(CLOCKS) as ClockKind[];

/** After this many reads, one goes to the tracer, which is how it finds a loop on the clock. */
const FREE_READS = 64n;

/**
 * A wait ends at the next multiple of this after its deadline, much as Linux's timer slack and the
 * time to wake a thread have it. That also rounds
 * away the steps of the clock's reads, so that their number does not change when the wait ends.
 */
const SLACK_NS = 100_000;

const IPC_PRIVATE = 0;
const IPC_RMID = 0;

export const clockKindOf = (clockId: number): ClockKind | undefined =>
  KINDS.find((kind) => CLOCKS[kind].clockIds.includes(clockId));

/** Virtual time as the client sees it, in a page of memory that all its processes share. Times count from the start. */
export class ClientClock {
  readonly layout: SharedClockLayout;
  /** Gives the time by which a wait ends late. Its arguments name that wait, in the same way in every run. */
  lagNsOf: (rank: number, dueNs: number) => number = () => 0;
  readonly #time: VirtualTime;
  readonly #address: number;
  /** The free reads that are left, and then what the next read of each clock will give. */
  readonly #page: BigInt64Array;

  constructor(time: VirtualTime) {
    const id = syscall('shmget', IPC_PRIVATE, 4096, 0o600);
    this.#address = id < 0 ? id : syscall('shmat', id);
    if (this.#address < 0) {
      throw cannotUse(`It needs System V shared memory, which failed with ${errorName(this.#address)}. See "ipcs -l".`);
    }
    // Linux lets further processes attach a removed segment, and frees it when the last has gone.
    syscall('shmctl', id, IPC_RMID);
    this.#time = time;
    this.#page = new BigInt64Array(native().koffi.view(BigInt(this.#address), 24));
    this.layout = { sharedMemoryId: id, freeReadsOffset: 0, ...CLOCKS };
    this.publish();
  }

  /** No clock has been read as later than this. */
  get nowNs(): number {
    return Math.max(this.#nextReadNs('monotonic'), this.#nextReadNs('realtime'));
  }

  /** To be called whenever virtual time has moved. */
  publish(): void {
    const { nowNs } = this.#time;
    for (const kind of KINDS) {
      if (this.#nextReadNs(kind) < nowNs) this.#page[CLOCKS[kind].offset / 8] = START_NS[kind] + BigInt(nowNs);
    }
    this.#page[0] = FREE_READS;
  }

  /** Reads a clock for a thread that has made the system call, and allows further free reads. */
  read(kind: ClockKind): [seconds: number, nanoseconds: number] {
    const { offset, stepNs } = CLOCKS[kind];
    const valueNs = Atomics.add(this.#page, offset / 8, BigInt(stepNs));
    this.#page[0] = FREE_READS;
    return [Number(valueNs / 1_000_000_000n), Number(valueNs % 1_000_000_000n)];
  }

  /** Converts a value of one of the client's clocks to time since the start. */
  sinceStartNs(kind: ClockKind, [seconds, nanoseconds]: number[]): number {
    return (seconds - CLOCKS[kind].startS) * NS_PER_S + nanoseconds;
  }

  /** Like `schedule`, for a thread's sleep or time-out, which a busy computer ends late. */
  scheduleWaitEnd(deadlineNs: number, rank: number, wake: () => void): CancelTimer {
    return this.schedule(deadlineNs + this.lagNsOf(rank, this.#dueNs(deadlineNs)), rank, wake);
  }

  /** Calls `wake` just after the deadline. Those that are due together are called one by one, by rising `rank`. */
  schedule(deadlineNs: number, rank: number, wake: () => void): CancelTimer {
    return this.#time.at(this.#dueNs(deadlineNs), rank, () => {
      this.#time.noteOutput();
      wake();
    });
  }

  /** The page must not be used after this. */
  close(): void {
    syscall('shmdt', this.#address);
  }

  #dueNs(deadlineNs: number): number {
    return (Math.floor(Math.max(deadlineNs, this.#time.nowNs) / SLACK_NS) + 1) * SLACK_NS;
  }

  #nextReadNs(kind: ClockKind): number {
    return Number(this.#page[CLOCKS[kind].offset / 8] - START_NS[kind]);
  }
}

const START_NS = {
  monotonic: BigInt(CLOCKS.monotonic.startS) * 1_000_000_000n,
  realtime: BigInt(CLOCKS.realtime.startS) * 1_000_000_000n,
};
