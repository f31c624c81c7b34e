import type { ChildProcess } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Report } from '../../scenarios/reports/report.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import type { Flier, FlightOutcome } from '../../scenarios/search/flier.ts';
import { Interrupted } from '../../scenarios/search/flier.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { ClientEnd } from '../exec/client-end.ts';
import type { FlightOptions } from '../exec/client-runner.ts';
import { ClientRunner } from '../exec/client-runner.ts';
import type { ExecOptions } from '../exec/options.ts';
import { OutputTail } from '../exec/output-tail.ts';
import type { RunningClient } from '../exec/supervise-client.ts';
import { crashesAfterTakeover } from './takeover.ts';

export interface RecordedFlight extends FlightOutcome {
  /** The path of a temporary file. */
  recording: string;
  /** The end of what the client printed. */
  output: string;
  client: ClientEnd;
  report: Report;
}

export interface PoolOptions {
  /** What every flight has in common. */
  exec: ExecOptions;
  jobs: number;
  signal: AbortSignal | undefined;
  onFlight(): void;
  /** Gets each warning once, however many flights give it. */
  onWarning(message: string): void;
}

/** Until a flight has shown how long the client takes, and at least this on the real clock. */
const FIRST_LIMIT_MS = 6 * 60_000;
/** Later flights may take this many times as long as the first, and this much more. */
const LIMIT = { factor: 10, marginMs: 30_000 };

/** Flies scenarios side by side, each job in a private network of its own. */
export class FlightPool implements Flier<RecordedFlight> {
  flights = 0;
  readonly #options: PoolOptions;
  readonly #folder = mkdtempSync(join(tmpdir(), 'ardrone-check-'));
  readonly #runners: (ClientRunner | undefined)[] = [];
  readonly #freeJobs: number[];
  readonly #waiting: ((job: number) => void)[] = [];
  readonly #clients = new Set<ChildProcess>();
  readonly #running = new Set<Promise<unknown>>();
  readonly #warnings = new Set<string>();
  #started = 0;
  #limitMs: number | undefined;
  #isClosed = false;

  constructor(options: PoolOptions) {
    this.#options = options;
    this.#freeJobs = Array.from({ length: options.jobs }, (_, job) => job);
    options.signal?.addEventListener('abort', () => this.#killClients());
  }

  async fly(scenario: ScenarioInput): Promise<RecordedFlight> {
    const job = this.#freeJobs.shift() ?? (await new Promise<number>((resolve) => this.#waiting.push(resolve)));
    const flight = this.#flyOn(job, scenario);
    this.#running.add(flight);
    try {
      return await flight;
    } finally {
      this.#running.delete(flight);
      const next = this.#waiting.shift();
      if (next) next(job);
      else this.#freeJobs.push(job);
    }
  }

  crashesAfterTakeover({ recording }: RecordedFlight, takeoverMs: number): boolean {
    return crashesAfterTakeover(recording, takeoverMs);
  }

  /** The recordings go too. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#killClients();
    await Promise.allSettled(this.#running);
    await Promise.all(this.#runners.map((runner) => runner?.close()));
    rmSync(this.#folder, { recursive: true, force: true });
  }

  get #isStopped(): boolean {
    return this.#isClosed || (this.#options.signal?.aborted ?? false);
  }

  async #flyOn(job: number, scenario: ScenarioInput): Promise<RecordedFlight> {
    if (this.#isStopped) throw new Interrupted();
    const { exec, jobs, onFlight } = this.#options;
    const place = join(this.#folder, `${++this.#started}`);
    // No flight may change the state folder for the next, or for the user.
    if (exec.stateDir !== undefined && existsSync(exec.stateDir)) cpSync(exec.stateDir, place, { recursive: true });
    const options: FlightOptions = {
      ...exec,
      scenario,
      mode: 'batch',
      record: `${place}.rec`,
      stateDir: exec.stateDir && place,
      timeoutMs: exec.timeoutMs ?? this.#limitMs ?? FIRST_LIMIT_MS,
      processor: jobs >= availableParallelism() ? job : undefined,
    };
    const runner = this.#runners[job] ?? (await ClientRunner.open(options));
    this.#runners[job] = runner;
    const output = new OutputTail();
    const onSpawn = ({ process: client }: RunningClient): void => {
      output.follow(client);
      this.#clients.add(client);
      client.once('exit', () => {
        this.#clients.delete(client);
        killGroup(client);
      });
      if (this.#isStopped) killGroup(client);
    };
    const { report, log, client } = await runner.fly(options, { onSpawn, onWarning: (message) => this.#warn(message) });
    if (this.#isStopped) throw new Interrupted();
    if (!log) throw new UsageError('The emulator died during a flight, perhaps for lack of memory. Try fewer --jobs.');
    if (exec.clock === 'virtual') this.#limitMs ??= LIMIT.factor * report.realDurationMs + LIMIT.marginMs;
    this.flights++;
    onFlight();
    const failed = report.checks.find(({ kind, failure }) => failure && (kind === 'step' || kind === 'rule'));
    const failure = failed?.failure && { ...failed.failure, kind: failed.kind as 'step' | 'rule' };
    return {
      log,
      failure,
      wasCutShort: client.kind === 'timedOut',
      recording: `${place}.rec`,
      output: await output.text(),
      client,
      report,
    };
  }

  #warn(message: string): void {
    if (!this.#warnings.has(message)) this.#options.onWarning(message);
    this.#warnings.add(message);
  }

  #killClients(): void {
    for (const client of this.#clients) killGroup(client);
  }
}

/** The client leads a process group of its own, so this also ends the programs that it has started. */
function killGroup(client: ChildProcess): void {
  try {
    if (client.pid !== undefined) process.kill(process.platform === 'win32' ? client.pid : -client.pid, 'SIGKILL');
  } catch {
    // They have all gone already.
  }
}
