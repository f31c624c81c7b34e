import { wallClock } from '../../time/time-source.ts';
import type { VirtualTime } from '../../time/virtual-time.ts';
import { sleepNs, yieldProcessor } from './linux/scheduling.ts';
import { SPIN_STEP_NS } from './spin-detector.ts';
import type { TracedThread } from './traced-thread.ts';
import type { Tracer } from './tracer.ts';

/** A client that has been busy for this many looks in a row is working, and is looked at less often. */
const QUICK_LOOKS = 12;
const FIRST_SLEEP_NS = 20_000;
const LONGEST_SLEEP_NS = 500_000;

/** Finds the moments at which no thread of the client can do anything more, so that time may pass. */
export class RestDetector {
  /** Whether the last rest left a thread running that makes no calls and has had its share of the processor. */
  hasRunningSpinner = false;
  readonly #tracer: Tracer;
  readonly #time: VirtualTime;
  readonly #onSpin: (thread: TracedThread) => void;
  #processesEnded = 0;
  /** This thread is looked at first, which spares a look at all the others while it works, as a video decoder does. */
  #lastBusyTid = 0;

  constructor(tracer: Tracer, time: VirtualTime, onSpin: (thread: TracedThread) => void) {
    this.#tracer = tracer;
    this.#time = time;
    this.#onSpin = onSpin;
  }

  /** Lets the client run, and blocks until it is at rest. Gives false if it is still busy after `patienceMs`. */
  waitForRest(patienceMs: number): boolean {
    const giveUpMs = wallClock.nowMs() + patienceMs;
    // A spinner has another processor, so to yield this one would only give it away to other programs.
    const firstLook = this.hasRunningSpinner ? QUICK_LOOKS : 0;
    for (let looks = firstLook; wallClock.nowMs() < giveUpMs; looks++) {
      if (looks < QUICK_LOOKS) yieldProcessor();
      else sleepNs(Math.min(FIRST_SLEEP_NS * (looks - QUICK_LOOKS + 1), LONGEST_SLEEP_NS));
      if (this.#tracer.handleStop()) looks = firstLook - 1;
      else if (this.#isAtRest(looks >= QUICK_LOOKS)) return true;
    }
    return false;
  }

  #isAtRest(looksForSpinners: boolean): boolean {
    const tracer = this.#tracer;
    if (!tracer.hasStarted) return tracer.root.hasEnded;
    const lastBusy = tracer.threads.get(this.#lastBusyTid);
    if (lastBusy && this.#activityOf(lastBusy, looksForSpinners) === 'busy') return false;
    this.#lastBusyTid = 0;
    const cpuNs = this.#cpuNs();
    const spinners: TracedThread[] = [];
    for (const thread of tracer.threads.values()) {
      const activity = this.#activityOf(thread, looksForSpinners);
      if (activity === 'spinning') spinners.push(thread);
      if (activity === 'busy') {
        this.#lastBusyTid = thread.tid;
        return false;
      }
    }
    // A thread that ran during the pass may have woken one that had already been seen asleep.
    if ((spinners.length === 0 && this.#cpuNs() !== cpuNs) || tracer.handleStop()) return false;
    this.#processesEnded = tracer.processesEnded;
    this.hasRunningSpinner = spinners.length > 0;
    for (const thread of spinners) {
      thread.cancelTimer?.();
      thread.cancelTimer = tracer.clock.schedule(this.#time.nowNs + SPIN_STEP_NS - 1, thread.rank, () => {});
      this.#onSpin(thread);
    }
    return true;
  }

  #activityOf(thread: TracedThread, looksForSpinners: boolean): 'resting' | 'busy' | 'spinning' {
    if (thread.isHeld) return 'resting';
    // SIGCONT wakes a suspended thread, which must get the processor before it can tell the tracer so.
    if (thread.isSuspended) return thread.state === 'R' ? 'busy' : 'resting';
    // A slow reader of the client's output must not cost it simulated time.
    if (thread.waitsFor === 'output') return 'busy';
    const { state } = thread;
    if (state === 'R' && looksForSpinners && thread.spin.enter(this.#time.nowNs).isOutOfCpu(() => thread.usage))
      return 'spinning';
    if (state === 'R' || state === 'D' || state === 't') return 'busy';
    // A parent shows as asleep all the while that it reaps a child, even if it is preempted meanwhile.
    return this.#tracer.processesEnded === this.#processesEnded || thread.isReallyAsleep ? 'resting' : 'busy';
  }

  #cpuNs(): number {
    let sumNs = 0;
    for (const process of this.#tracer.processes.values()) sumNs += process.realCpuNs;
    return sumNs;
  }
}
