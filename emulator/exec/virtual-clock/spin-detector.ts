/**
 * What each kind of call counts towards a thread's allowance. A send costs as much as the smallest allowance, so that
 * a loop of sends settles at 1000 datagrams a second, which is within the drone's limit.
 */
export const COSTS = {
  /** A read that found nothing, a wait with a time-out of 0, or `sched_yield`. */
  poll: 4,
  /** A trap stands for 64 reads. A read of the realtime clock moves it by 1 µs, so 1000 of them use up an allowance. */
  monotonicRead: 4,
  realtimeRead: 128,
  send: 8,
  write: 1,
  /** A read that found data is progress, but even a loop of those must not stop time for ever. */
  read: 1 / 64,
} as const;

const CALL_ALLOWANCE = { first: 2048, least: 8 };
const CPU_ALLOWANCE_NS = { first: 250e6, least: 250e3 };
/**
 * Linux updates the processor time of a running thread only at its timer tick, which is usually every 4 ms. So a thread
 * is seen to overrun a small allowance many times over, and up to this much of that counts towards its next ones.
 */
const MOST_OVERRUN_NS = 4e6;

/** A thread that has used up its allowance gets a new one this much later. */
export const SPIN_STEP_NS = 1e6;

/** Steps fade with this time constant while a thread takes none, and one more is forgotten in each period. */
const FORGETTING_NS = { timeConstant: 500e6, period: 30e6 };

/**
 * How many allowances a thread has used up lately. It earns its large allowance back by the time that it rests, and not
 * by how often, or a flood that sleeps for a moment after each step would never be slowed.
 */
class RecentSteps {
  #count = 0;
  #lastEndNs = 0;

  countAt(nowNs: number): number {
    if (this.#count === 0) return 0;
    const restNs = Math.max(0, nowNs - this.#lastEndNs);
    return Math.max(0, this.#count * Math.exp(-restNs / FORGETTING_NS.timeConstant) - restNs / FORGETTING_NS.period);
  }

  add(nowNs: number): void {
    this.#count = this.countAt(nowNs) + 1;
    this.#lastEndNs = nowNs + SPIN_STEP_NS;
  }
}

/**
 * Decides when a thread that does not sleep has had its share of one instant, so that time may go on. The first share is
 * large, so that a burst of real work takes no time. It shrinks while the thread goes on spinning, to keep flights fast.
 */
export class SpinDetector {
  /** How often it has used up an allowance. */
  totalSteps = 0;
  /** The calls that it has made in this instant. */
  calls = 0;
  /** Kept apart, so that the unrepeatable measure of processor time never decides for a loop that makes calls. */
  readonly #recentSteps = { calls: new RecentSteps(), cpu: new RecentSteps() };
  #instantNs = -1;
  #cost = 0;
  /** Whether it has sent or polled since its last read of the clock that trapped. */
  #paysByCalls = false;
  #usageAtStart: { cpuNs: number; pageFaults: number } | undefined;
  #isOutOfCpu = false;
  #overrun: { cpuNs: number; pageFaults: number } | undefined;

  /** Starts a new allowance if time has moved. */
  enter(nowNs: number): this {
    if (nowNs === this.#instantNs) return this;
    if (nowNs - this.#instantNs > SPIN_STEP_NS) this.#overrun = undefined;
    this.#instantNs = nowNs;
    this.#cost = this.calls = 0;
    this.#usageAtStart = undefined;
    this.#isOutOfCpu = false;
    return this;
  }

  charge(cost: number): void {
    this.#cost += cost;
    this.#paysByCalls ||= cost >= COSTS.poll;
  }

  /**
   * All threads share the clock's free reads, so chance decides which of them traps. A loop that also sends or polls
   * pays only for that, and so is held at the same point in every run.
   */
  chargeClockReads(cost: number): void {
    if (!this.#paysByCalls) this.#cost += cost;
    this.#paysByCalls = false;
  }

  /** Says whether its calls have used up the allowance. Counting calls makes this the same in every run. */
  takeStepForCalls(): boolean {
    const steps = this.#recentSteps.calls.countAt(this.#instantNs);
    if (this.#cost < Math.max(CALL_ALLOWANCE.least, CALL_ALLOWANCE.first / (1 + steps / 4))) return false;
    this.#cost = 0;
    this.#countStep('calls');
    return true;
  }

  /** For a loop that makes no call. A thread that touches new memory is working, such as a compiler, and starts afresh. */
  isOutOfCpu(usage: () => { cpuNs: number; pageFaults: number }): boolean {
    if (this.#isOutOfCpu) return true;
    const now = usage();
    if (this.#usageAtStart?.pageFaults !== now.pageFaults) this.#usageAtStart = now;
    const steps = this.#recentSteps.cpu.countAt(this.#instantNs);
    const allowanceNs = Math.max(CPU_ALLOWANCE_NS.least, CPU_ALLOWANCE_NS.first / (1 + steps));
    const overrunNs = this.#overrun?.pageFaults === now.pageFaults ? this.#overrun.cpuNs : 0;
    const usedNs = overrunNs + now.cpuNs - this.#usageAtStart.cpuNs;
    if (usedNs < allowanceNs) return false;
    this.#overrun = { cpuNs: Math.min(usedNs - allowanceNs, MOST_OVERRUN_NS), pageFaults: now.pageFaults };
    this.#countStep('cpu');
    this.#isOutOfCpu = true;
    return true;
  }

  #countStep(kind: 'calls' | 'cpu'): void {
    this.totalSteps++;
    this.#recentSteps[kind].add(this.#instantNs);
  }
}
