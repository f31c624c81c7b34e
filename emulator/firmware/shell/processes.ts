import type { Clock } from '../board.ts';
import { checkLimit } from './errors.ts';
import { SHELL_LIMITS } from './limits.ts';

export const SIGNALS = { HUP: 1, INT: 2, QUIT: 3, KILL: 9, TERM: 15 } as const;
const FIRST_FREE_PID = 1000;

/** Work that can wait. It yields a test of whether it can go on. */
export type Run<Result = number> = Generator<() => boolean, Result, void>;

export interface Process {
  readonly pid: number;
  readonly name: string;
  readonly commandLine: string;
  signal(number: number): void;
}

/** Unwinds a job up to the process that a signal has ended. */
export class Killed {
  readonly pid: number;
  readonly signal: number;

  constructor(pid: number, signal: number) {
    this.pid = pid;
    this.signal = signal;
  }

  get status(): number {
    return 128 + this.signal;
  }
}

/** The drone's processes. Its jobs take turns, and share a budget of steps that grows with simulated time. */
export class ProcessTable {
  readonly clock: Clock;
  /** It may fall below 0, and nothing then runs until ticks have paid that back. */
  budgetSteps: number = SHELL_LIMITS.burstSteps;
  readonly #processes = new Map<number, Process>();
  readonly #waiting = new Map<Run<unknown>, () => boolean>();
  #nextPid = FIRST_FREE_PID;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  get all(): Process[] {
    return [...this.#processes.values()];
  }

  get hasJobs(): boolean {
    return this.#waiting.size > 0;
  }

  get(pid: number): Process | undefined {
    return this.#processes.get(pid);
  }

  add(process: Omit<Process, 'pid'>, pid = this.#nextPid++): number {
    this.#processes.set(pid, { ...process, pid });
    return pid;
  }

  /** Like `add`, for a process that a client asks for. */
  addWithinLimit(process: Omit<Process, 'pid'>): number {
    checkLimit(this.#processes.size + 1, SHELL_LIMITS.processes, 'processes');
    return this.add(process);
  }

  remove(pid: number): void {
    this.#processes.delete(pid);
  }

  /** Starts a job in a new process. It first runs in `runJobs`. */
  start(name: string, commandLine: string, body: (job: Job) => Run): Job {
    const job = new Job(this, name, commandLine);
    this.#waiting.set(job.run(body), () => true);
    return job;
  }

  tick(): void {
    this.budgetSteps = Math.min(this.budgetSteps + SHELL_LIMITS.stepsPerTick, SHELL_LIMITS.burstSteps);
  }

  /**
   * Runs the jobs until all of them wait, and calls `prepare` before each turn. A job that has had its turn goes to the
   * back, so that none can starve another.
   */
  runJobs(prepare: () => void): void {
    for (let hasRun = true; hasRun; ) {
      hasRun = false;
      for (const [run, canGoOn] of [...this.#waiting]) {
        if (this.budgetSteps <= 0 || !canGoOn()) continue;
        hasRun = true;
        this.#waiting.delete(run);
        prepare();
        const next = run.next();
        if (!next.done) this.#waiting.set(run, next.value);
      }
    }
  }
}

/** One line of execution: a process, and within it the commands that it is waiting for. */
export class Job {
  readonly pid: number;
  /** It is set when the job has ended. */
  status: number | undefined;
  readonly #table: ProcessTable;
  #killed: Killed | undefined;
  #steps = 0;
  #depth = 0;

  constructor(table: ProcessTable, name: string, commandLine: string) {
    this.#table = table;
    this.pid = this.#addProcess(name, commandLine);
  }

  *run(body: (job: Job) => Run): Run<void> {
    this.status = yield* this.#asProcess(this.pid, () => body(this));
  }

  /** Runs a command as a process of its own, which `ps` lists and `kill` can end. */
  inProcess(name: string, commandLine: string, body: () => Run): Run {
    return this.#asProcess(this.#addProcess(name, commandLine), body);
  }

  /** Ends the process `pid` of this job, and all that runs within it. */
  kill(pid: number, signal: number): void {
    // A parent is older than its children, so it has the lower number.
    if (!this.#killed || pid < this.#killed.pid) this.#killed = new Killed(pid, signal);
  }

  spend(steps: number): void {
    this.#table.budgetSteps -= steps;
    this.#steps += steps;
    checkLimit(this.#steps, SHELL_LIMITS.steps, 'steps without a sleep');
  }

  /** Starts the count of steps afresh. */
  rest(): void {
    this.#steps = 0;
  }

  /** Counts one step, and first lets time pass if the budget is used up. */
  *step(): Run<void> {
    yield* this.waitUntil(() => this.#table.budgetSteps > 0);
    this.spend(1);
  }

  *waitUntil(isReady: () => boolean): Run<void> {
    if (!this.#killed && !isReady()) yield () => this.#killed !== undefined || isReady();
    const killed = this.#killed;
    this.#killed = undefined;
    if (killed) throw killed;
  }

  *sleep(durationMs: number): Run<void> {
    const { clock } = this.#table;
    const untilMs = clock.nowMs + durationMs;
    yield* this.waitUntil(() => clock.nowMs >= untilMs);
    if (durationMs > 0) this.rest();
  }

  *nested<Result>(body: () => Run<Result>): Run<Result> {
    try {
      checkLimit(++this.#depth, SHELL_LIMITS.nesting, 'levels of nesting');
      return yield* body();
    } finally {
      this.#depth--;
    }
  }

  #addProcess(name: string, commandLine: string): number {
    const pid: number = this.#table.addWithinLimit({ name, commandLine, signal: (number) => this.kill(pid, number) });
    return pid;
  }

  *#asProcess(pid: number, body: () => Run): Run {
    try {
      return yield* body();
    } catch (error) {
      if (error instanceof Killed && error.pid === pid) return error.status;
      throw error;
    } finally {
      if (this.#killed?.pid === pid) this.#killed = undefined;
      this.#table.remove(pid);
    }
  }
}
