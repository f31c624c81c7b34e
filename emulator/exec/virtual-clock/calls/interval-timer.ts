import type { CancelTimer } from '../../../time/time-source.ts';
import type { ClientClock, ClockKind } from '../client-clock.ts';
import { ERRNO } from '../linux/syscall.ts';
import type { TracedThread } from '../traced-thread.ts';
import { fromNs, isValidTime, TIMESPEC, type TimeUnitNs, toNs } from './handler.ts';

/** The four integers of an `itimerspec` or `itimerval`: the period, and then the time to the first expiry. */
export type TimerSetting = number[];

export const isValidSetting = (setting: TimerSetting | undefined, unitNs?: TimeUnitNs): setting is TimerSetting =>
  setting !== undefined && isValidTime(setting, unitNs) && isValidTime(setting.slice(2), unitNs);

/** Skips the call, and writes a timer's setting to an address unless that is null. */
export function answerWithSetting(thread: TracedThread, address: number, setting: TimerSetting): void {
  thread.answer(address === 0 || thread.process.memory.writeInt64s(address, ...setting) ? 0 : -ERRNO.EFAULT);
}

/** When an itimer or a POSIX timer is stopped, it also forgets its period. A timerfd does not. */
export const withoutIdlePeriod = (setting: TimerSetting): TimerSetting =>
  setting[2] || setting[3] ? setting : [0, 0, 0, 0];

/** A timer on virtual time that expires once or periodically. alarm, setitimer, POSIX timers and timerfd are all this. */
export class IntervalTimer {
  readonly #clock: ClientClock;
  readonly #expire: (count: number) => boolean;
  #periodNs = 0;
  #deadlineNs: number | undefined;
  #cancel: CancelTimer | undefined;

  /** `expire` gets the number of expiries since it was last called, and says whether the timer's owner still exists. */
  constructor(clock: ClientClock, expire: (count: number) => boolean) {
    this.#clock = clock;
    this.#expire = expire;
  }

  /** An armed timer never shows 0, which would mean that it is not armed. */
  get(unitNs: TimeUnitNs = TIMESPEC): TimerSetting {
    const leftNs = this.#deadlineNs === undefined ? 0 : Math.max(unitNs, this.#deadlineNs - this.#clock.nowNs);
    return [...fromNs(this.#periodNs, unitNs), ...fromNs(leftNs, unitNs)];
  }

  /** With `absoluteOn`, the first expiry is a value of that clock. */
  set(setting: TimerSetting, rank: number, unitNs: TimeUnitNs = TIMESPEC, absoluteOn?: ClockKind): void {
    const first = setting.slice(2);
    this.stop();
    this.#periodNs = toNs(setting, unitNs);
    if (toNs(first) === 0) return;
    this.#arm(absoluteOn ? this.#clock.sinceStartNs(absoluteOn, first) : this.#clock.nowNs + toNs(first, unitNs), rank);
  }

  stop(): void {
    this.#cancel?.();
    this.#deadlineNs = undefined;
  }

  #arm(deadlineNs: number, rank: number): void {
    this.#deadlineNs = deadlineNs;
    this.#cancel = this.#clock.schedule(deadlineNs, rank, () => {
      const count = this.#periodNs ? 1 + Math.floor((this.#clock.nowNs - deadlineNs) / this.#periodNs) : 1;
      this.#deadlineNs = undefined;
      if (this.#expire(count) && this.#periodNs) this.#arm(deadlineNs + count * this.#periodNs, rank);
    });
  }
}
