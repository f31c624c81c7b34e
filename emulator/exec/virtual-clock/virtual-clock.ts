import { setImmediate as nextTurn } from 'node:timers/promises';
import type { NoticeCode } from '../../../scenarios/vocabulary/events.ts';
import type { Emulator } from '../../live/emulator.ts';
import { wallClock } from '../../time/time-source.ts';
import { VirtualTime } from '../../time/virtual-time.ts';
import type { ClientOutput } from '../client-output.ts';
import { clientLagNs } from './client-lag.ts';
import { allowedProcessors, currentProcessor, makeSleepsExact, runOn } from './linux/scheduling.ts';
import { RestDetector } from './rest-detector.ts';
import type { TracedThread } from './traced-thread.ts';
import { Tracer } from './tracer.ts';

/** While the client is busy, this process looks at its own sockets and messages only this often, to keep their order. */
const PATIENCE_MS = 500;
/** Signals and requests from outside are noticed after at most this many timers that did nothing for the client. */
const MOST_QUIET_TIMERS = 200;
const REAL_TIME_STEP_MS = 5;
/** A thread that has used up this many allowances is spinning, and not just busy. */
const SPIN_NOTICE_STEPS = 300;

/** How many I/O events the event loop has handled. Node 20.18 has this, and its type declarations do not. */
const eventsHandled = (): number =>
  (performance.nodeTiming as unknown as { uvMetricsInfo: { events: number } }).uvMetricsInfo.events;

/**
 * Runs a client and an emulator on one virtual time. They take turns until neither has anything left to do, and time
 * then jumps to the next timer of either.
 */
export class VirtualClock {
  readonly time = new VirtualTime();
  readonly #tracer: Tracer;
  readonly #rest: RestDetector;
  readonly #noticesGiven = new Set<string>();
  readonly #processors = { all: allowedProcessors(), client: currentProcessor() };
  #emulator: Emulator | undefined;
  #running: Promise<void> | undefined;
  #sharesProcessor = false;
  #hasToldOfSpinning = false;
  /** While time is kept to its real pace, this is how far the wall clock is ahead of it. */
  #realTimeOffsetMs: number | undefined;

  /** Takes over the launcher with this pid. It throws a `UsageError` if this machine does not allow that. */
  constructor(launcherPid: number) {
    const onSpin = (thread: TracedThread): void => this.#tellOfSpinning(thread);
    this.#tracer = new Tracer(launcherPid, this.time, { notice: (message) => this.#notice(message), onSpin });
    this.#rest = new RestDetector(this.#tracer, this.time, onSpin);
    // On one processor a client's threads race less, and runtimes start fewer of them.
    runOn(launcherPid, this.#processors.client);
  }

  /** The seccomp filter that the launcher has to install. */
  get filter(): Buffer {
    return this.#tracer.filter;
  }

  /** Lets time pass until the command has exited. `output` is given all that the command prints. */
  run(emulator: Emulator, output: ClientOutput | undefined): void {
    this.#tracer.output = output;
    this.#emulator = emulator;
    this.#tracer.seed(emulator.simulation.settings.seed);
    this.#tracer.clock.lagNsOf = (rank, dueNs) => clientLagNs(emulator.drones, rank, dueNs);
    makeSleepsExact();
    this.#running = this.#keepTime(emulator);
  }

  /** The command is about to be stopped. Time then goes on until all its processes have ended, so that any can land. */
  waitForEveryProcess(): void {
    this.#tracer.isEnding = true;
  }

  /** Stops time for good, and kills what is left of the client, which cannot run without its tracer. */
  async finish(): Promise<void> {
    this.time.stop();
    await this.#running;
    this.#tracer.killAll();
    this.#tracer.clock.close();
  }

  async #keepTime(emulator: Emulator): Promise<void> {
    while (await this.#settle()) {
      if (this.#mustKeepRealPace(emulator) && (await this.#waitedForRealTime())) continue;
      this.#runTimers();
    }
    this.time.stop();
    this.#shareProcessor(false);
  }

  /** Lets client and emulator answer each other until both are at rest. Says whether the run goes on. */
  async #settle(): Promise<boolean> {
    const { time } = this;
    // Node sends a datagram only after the code that asked for it has returned.
    await new Promise(process.nextTick);
    while (!time.isStopped) {
      // Waking another processor is slow. But threads and programs that draw and encode would inherit ours.
      this.#shareProcessor(!time.hasBackgroundWork && !this.#rest.hasRunningSpinner);
      time.hasOutput = false;
      const isAtRest = this.#rest.waitForRest(PATIENCE_MS);
      await this.#drainEventLoop();
      if (time.heldUntil) await time.heldUntil;
      else if (isAtRest && !time.hasOutput) return !this.#tracer.hasCommandEnded;
    }
    return false;
  }

  /** Lets the emulator read and answer all that has arrived. */
  async #drainEventLoop(): Promise<void> {
    for (let handled = -1; handled !== eventsHandled(); await nextTurn()) handled = eventsHandled();
  }

  #runTimers(): void {
    const { time } = this;
    const publish = (): void => this.#tracer.clock.publish();
    const most = this.#realTimeOffsetMs === undefined ? MOST_QUIET_TIMERS : 1;
    for (let count = 0; count < most && !time.hasOutput; count++) time.runNextTimer(publish);
  }

  /** Time keeps its real pace while the client waits for a person's input, or a person has paused it. */
  #mustKeepRealPace(emulator: Emulator): boolean {
    let waitsForInput = false;
    for (const { waitsFor, process } of this.#tracer.threads.values()) {
      waitsForInput ||= waitsFor === 'input' || process.watchedInputs.size > 0;
    }
    if (waitsForInput) {
      this.#notice(
        'The command is waiting for standard input, so time runs at its real pace for as long as it does. If it needs none, add < /dev/null.',
      );
    }
    const keepsPace = waitsForInput || emulator.clock.paused || this.#isSuspended;
    if (!keepsPace) this.#realTimeOffsetMs = undefined;
    return keepsPace;
  }

  /** After Ctrl-Z, for example. */
  get #isSuspended(): boolean {
    return this.#tracer.threads.get(this.#tracer.root.pid)?.isSuspended ?? false;
  }

  /** Says whether the next timer was not yet due by the wall clock, in which case the client may have woken meanwhile. */
  async #waitedForRealTime(): Promise<boolean> {
    this.#realTimeOffsetMs ??= wallClock.nowMs() - this.time.nowMs();
    const earlyMs = this.time.nextTimerMs + this.#realTimeOffsetMs - wallClock.nowMs();
    if (earlyMs < 1) return false;
    await new Promise<void>((resolve) => wallClock.after(Math.min(earlyMs, REAL_TIME_STEP_MS), resolve));
    return true;
  }

  #shareProcessor(shares: boolean): void {
    if (shares !== this.#sharesProcessor) runOn(0, shares ? this.#processors.client : this.#processors.all);
    this.#sharesProcessor = shares;
  }

  #tellOfSpinning({ spin, process }: TracedThread): void {
    if (spin.totalSteps < SPIN_NOTICE_STEPS || this.#hasToldOfSpinning) return;
    this.#hasToldOfSpinning = true;
    this.#notice(
      `${process.name} has a loop that never sleeps. Time goes on in steps of 1 ms for it, so the flight is several times slower, and may differ from run to run. Add a short sleep to that loop.`,
      'client-spins',
    );
  }

  #notice(message: string, code?: NoticeCode): void {
    if (!this.#noticesGiven.has(message)) this.#emulator?.notice(message, code);
    this.#noticesGiven.add(message);
  }
}
