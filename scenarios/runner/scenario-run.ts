import { UsageError } from '../support/usage-error.ts';
import type { Action } from '../vocabulary/actions.ts';
import type { DroneEvent } from '../vocabulary/events.ts';
import { describeHistory, type ReceivedCommand } from '../vocabulary/history.ts';
import { type TickSnapshot, type Watch, watch } from '../vocabulary/watch.ts';
import type { Rule, Scenario, Step } from './scenario.ts';

/** All that a scenario needs of a drone. */
export interface ScenarioDrone {
  /** The present, with nothing that has just happened. */
  readonly tickSnapshot: TickSnapshot;
  readonly commands: readonly ReceivedCommand[];
  readonly events: readonly DroneEvent[];
  apply(action: Action): { undo(): void };
  /** Calls the listener at every tick, until the function that it returns is called or time stops for good. */
  observe(listener: (moment: TickSnapshot) => void): () => void;
}

export interface Failure {
  /** What was expected and what was seen, in one sentence. */
  message: string;
  /** The step's `because`, then the last commands and events. */
  details: string[];
  timeMs: number;
}

/** A step, or one of the `always` and `never` conditions. */
export interface Outcome {
  label: string;
  /** `skipped` is an expectation that was switched off, or anything that the run did not get to. */
  status: 'pending' | 'running' | 'passed' | 'failed' | 'skipped';
  startMs?: number;
  endMs?: number;
  failure?: Failure;
}

export interface ScenarioResult {
  name: string;
  status: 'running' | 'passed' | 'failed';
  steps: Outcome[];
  rules: Outcome[];
  /** The first, which ended the run. */
  failure?: Failure;
}

export interface RunOptions {
  /** With `false`, only the faults are kept: expectations merely wait, and nothing fails. */
  expectations?: boolean;
}

interface RunnerOptions extends RunOptions {
  /** Called whenever an outcome changes. */
  onProgress(outcome: Outcome): void;
}

type Deed = { step: Step & { kind: 'act' }; undo(): void };

/** A scenario being played on simulated time. Its `always` and `never` are watched until `finish`. */
export class ScenarioRun {
  /** Resolves when the last step has passed, something has failed, or `finish` is called. */
  readonly done: Promise<ScenarioResult>;
  readonly #scenario: Scenario;
  readonly #subjects: readonly ScenarioDrone[];
  readonly #expects: boolean;
  readonly #onProgress: RunnerOptions['onProgress'];
  readonly #result: ScenarioResult;
  readonly #stops: (() => void)[];
  /** What its steps have done and not yet undone, latest last. */
  #deeds: Deed[] = [];
  #resolve: (result: ScenarioResult) => void = () => {};
  #index = 0;
  #watch: Watch | undefined;
  #finished = false;

  /** @internal */
  constructor(
    scenario: Scenario,
    subjects: readonly ScenarioDrone[],
    { expectations = true, onProgress }: RunnerOptions,
  ) {
    this.#scenario = scenario;
    this.#subjects = subjects;
    this.#expects = expectations;
    this.#onProgress = onProgress;
    this.done = new Promise((resolve) => {
      this.#resolve = resolve;
    });
    const startMs = this.#nowMs;
    this.#result = {
      name: scenario.name,
      status: 'running',
      steps: scenario.steps.map(({ label }) => ({ label, status: 'pending' })),
      rules: scenario.rules.map(({ label }) =>
        expectations ? { label, status: 'running', startMs } : { label, status: 'skipped' },
      ),
    };
    this.#stops = subjects.map((subject) => {
      const rules = expectations ? scenario.rules.map((rule) => ({ rule, watch: watch(rule.condition) })) : [];
      return subject.observe((moment) => this.#tick(subject, moment, rules));
    });
    this.#proceed();
  }

  /** As things stand. */
  get result(): ScenarioResult {
    return structuredClone(this.#result);
  }

  /** @internal The one that is running. */
  get step(): Step | undefined {
    return this.#finished ? undefined : this.#scenario.steps[this.#index];
  }

  /** Ends the run, which fails if steps are left that are not optional. `reason` completes "It never finished: ...". It may be called again. */
  finish(reason = 'the run was ended'): ScenarioResult {
    const left = this.#scenario.steps.slice(this.#index);
    if (this.#result.status === 'running' && this.#expects && left.some(({ optional }) => !optional)) {
      const [step] = left;
      const subject = this.#subjects[step.drone - 1];
      const seen = this.#watch ? `, and ${this.#watch.seen(subject.tickSnapshot)}` : '';
      this.#failStep(
        step,
        `The scenario never finished: ${reason} during step ${this.#index + 1}, ${step.label}${seen}.`,
      );
    }
    this.#end();
    return this.result;
  }

  get #nowMs(): number {
    return this.#subjects[0].tickSnapshot.state.timeMs;
  }

  #tick(subject: ScenarioDrone, moment: TickSnapshot, rules: { rule: Rule; watch: Watch }[]): void {
    for (const [index, { rule, watch }] of rules.entries()) {
      if (this.#finished || watch.holds(moment) === rule.mustHold) continue;
      const who = this.#subjects.length > 1 ? ` for drone ${this.#subjects.indexOf(subject) + 1}` : '';
      const message = `Expected ${rule.label}${who}, but ${watch.seen(moment)}.`;
      this.#fail(this.#result.rules[index], subject, message, rule.because);
    }
    const step = this.#scenario.steps[this.#index];
    if (!this.#finished && step && this.#subjects[step.drone - 1] === subject && this.#settle(step, moment))
      this.#proceed();
  }

  /** Begins one step after another, for as long as they take no time. */
  #proceed(): void {
    for (let step = this.#scenario.steps[this.#index]; step; step = this.#scenario.steps[this.#index]) {
      this.#watch = 'condition' in step ? watch(step.condition) : undefined;
      this.#update(this.#result.steps[this.#index], { status: 'running', startMs: this.#nowMs });
      if (!this.#settle(step, this.#subjects[step.drone - 1].tickSnapshot)) return;
    }
    this.#result.status = 'passed';
    this.#resolve(this.result);
  }

  /** Says whether the step is over and the run goes on. */
  #settle(step: Step, moment: TickSnapshot): boolean {
    const outcome = this.#result.steps[this.#index];
    const status = this.#judge(step, moment, moment.state.timeMs - (outcome.startMs ?? 0));
    if (!status || this.#finished) return false;
    this.#index++;
    this.#update(outcome, { status, endMs: moment.state.timeMs });
    return true;
  }

  #judge(step: Step, moment: TickSnapshot, elapsedMs: number): 'passed' | 'skipped' | undefined {
    if (step.kind === 'pause') return elapsedMs >= step.durationMs ? 'passed' : undefined;
    if (step.kind === 'act') return this.#act(step);
    if (this.#watch?.holds(moment)) return 'passed';
    if (elapsedMs < step.withinMs) return undefined;
    if (!this.#expects) return step.kind === 'expect' ? 'skipped' : undefined;
    const verb = step.kind === 'expect' ? 'Expected' : 'Waited for';
    const limit = step.withinMs > 0 ? ` within ${step.withinMs / 1000} s` : '';
    return this.#failStep(step, `${verb} ${step.text}${limit}, but ${this.#watch?.seen(moment)}.`);
  }

  #act(step: Step & { kind: 'act' }): 'passed' | undefined {
    const { undo } = step.action;
    try {
      // The starting charge, and faults from elsewhere, are not the scenario's to undo.
      if (typeof undo === 'string') this.#undo(undo, step.drone);
      else this.#deeds.push({ step, undo: this.#subjects[step.drone - 1].apply(step.action).undo });
      return 'passed';
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      return this.#failStep(step, error.message);
    }
  }

  #undo(kind: string, drone: number): void {
    const isMeant = ({ step }: Deed): boolean => step.drone === drone && (kind === 'all' || kind in step.action);
    const meant = this.#deeds.filter(isMeant);
    this.#deeds = this.#deeds.filter((deed) => !isMeant(deed));
    for (const { undo } of meant.reverse()) undo();
  }

  #failStep(step: Step, message: string): undefined {
    this.#fail(this.#result.steps[this.#index], this.#subjects[step.drone - 1], message, step.because);
  }

  #fail(outcome: Outcome, subject: ScenarioDrone, message: string, because?: string): void {
    const timeMs = this.#nowMs;
    const failure = { message, details: [...(because ? [because] : []), ...describeHistory(subject)], timeMs };
    Object.assign(this.#result, { status: 'failed', failure });
    this.#update(outcome, { status: 'failed', endMs: timeMs, failure });
    this.#end();
  }

  #end(): void {
    if (this.#finished) return;
    this.#finished = true;
    for (const stop of this.#stops) stop();
    const result = this.#result;
    if (result.status === 'running') result.status = 'passed';
    const endMs = this.#nowMs;
    for (const rule of result.rules) if (rule.status === 'running') this.#update(rule, { status: 'passed', endMs });
    for (const step of result.steps) if (step.endMs === undefined) step.status = 'skipped';
    this.#resolve(this.result);
  }

  #update(outcome: Outcome, change: Partial<Outcome>): void {
    Object.assign(outcome, change);
    this.#onProgress({ ...outcome });
  }
}
