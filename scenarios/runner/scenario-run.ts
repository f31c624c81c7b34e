import type { ClientExit, FlightLog } from '../safety/flight-log.ts';
import { FlightLogger } from '../safety/flight-log.ts';
import { breachOf, SAFETY_RULES } from '../safety/rules.ts';
import { UsageError } from '../support/usage-error.ts';
import type { Action } from '../vocabulary/actions.ts';
import type { DroneEvent } from '../vocabulary/events.ts';
import { describeHistory, type ReceivedCommand } from '../vocabulary/history.ts';
import { type TickSnapshot, type Watch, watch } from '../vocabulary/watch.ts';
import type { Rule, Scenario, Step } from './scenario.ts';

/** The part of a drone that the scenario runner uses. */
export interface ScenarioDrone {
  /** The drone's current state, with empty lists of commands, events and findings. */
  readonly tickSnapshot: TickSnapshot;
  readonly commands: readonly ReceivedCommand[];
  readonly events: readonly DroneEvent[];
  apply(action: Action): { undo(): void };
  /** Calls the listener at every tick, until the returned function is called or the simulation is closed. */
  observe(listener: (snapshot: TickSnapshot) => void): () => void;
}

export interface Failure {
  /** What was expected and what was seen, in one sentence. */
  message: string;
  /** The step's `because`, then the last commands and events. */
  details: string[];
  timeMs: number;
  /** When a safety rule was broken. Such a rule is judged later, at `timeMs`. */
  breachMs?: number;
}

/** A step, or one of the `always` and `never` conditions. */
export interface Outcome {
  label: string;
  /** `skipped` means that expectations were switched off, or that the run ended before this step finished. */
  status: 'pending' | 'running' | 'passed' | 'failed' | 'skipped';
  startMs?: number;
  endMs?: number;
  failure?: Failure;
}

export interface ScenarioResult {
  name: string;
  /** `skipped` means that the scenario does not apply to this client. That is no pass. */
  status: 'running' | 'passed' | 'failed' | 'skipped';
  steps: Outcome[];
  rules: Outcome[];
  /** The first failure, which ended the run. */
  failure?: Failure;
  /** Why a scenario that was skipped does not apply. */
  notApplicable?: string;
  /** What a pass does not show. */
  caveats?: string[];
}

export interface RunOptions {
  /** With `false`, actions still run, but expectations only wait and never fail, and rules are not checked. */
  expectations?: boolean;
}

interface RunnerOptions extends RunOptions {
  /** Called whenever an outcome changes. */
  onProgress(outcome: Outcome): void;
}

const READING_UNSEEN = "The client's socket could not be seen, so it may not have read navdata at all.";

type AppliedAction = { step: Step & { kind: 'act' }; undo(): void };

/**
 * A scenario that is running on simulated time. Its `always`, `never` and `safety` rules count until `finish` is called.
 */
export class ScenarioRun {
  /**
   * Resolves when the last step has passed, something has failed, or `finish` is called. A scenario that has `until`
   * goes on after its last step.
   */
  readonly done: Promise<ScenarioResult>;
  /** @internal Whether the scenario's `until` has ended the run. */
  hasReachedUntil = false;
  readonly #logger: FlightLogger | undefined;
  readonly #until: Watch | undefined;
  readonly #scenario: Scenario;
  readonly #drones: readonly ScenarioDrone[];
  readonly #checksExpectations: boolean;
  readonly #onProgress: RunnerOptions['onProgress'];
  readonly #result: ScenarioResult;
  readonly #stopObserving: (() => void)[];
  /** The actions that steps have applied and no `undo` step has undone, oldest first. */
  #appliedActions: AppliedAction[] = [];
  #resolve: (result: ScenarioResult) => void = () => {};
  #stepIndex = 0;
  #watch: Watch | undefined;
  #unless: Watch | undefined;
  /** Says which steps an `unless` has left out. */
  #leftOut: string | undefined;
  #hasHadCommands = false;
  #finished = false;

  /** @internal */
  constructor(
    scenario: Scenario,
    drones: readonly ScenarioDrone[],
    { expectations = true, onProgress }: RunnerOptions,
  ) {
    this.#scenario = scenario;
    this.#drones = drones;
    this.#checksExpectations = expectations;
    this.#onProgress = onProgress;
    this.done = new Promise((resolve) => {
      this.#resolve = resolve;
    });
    const startMs = this.#nowMs;
    this.#result = {
      name: scenario.name,
      status: 'running',
      steps: scenario.steps.map(({ label }) => ({ label, status: 'pending' })),
      rules: [
        ...scenario.rules.map(({ label }) => label),
        ...(scenario.safety ?? []).map((code) => `safety ${code}`),
      ].map((label) => (expectations ? { label, status: 'running', startMs } : { label, status: 'skipped' })),
    };
    this.#logger = scenario.safety && new FlightLogger();
    this.#until = scenario.until && watch(scenario.until);
    this.#stopObserving = drones.map((drone) => {
      const rules = expectations ? scenario.rules.map((rule) => ({ rule, watch: watch(rule.condition) })) : [];
      return drone.observe((snapshot) => this.#tick(drone, snapshot, rules));
    });
    this.#startNextSteps();
  }

  /** A copy of the result so far. */
  get result(): ScenarioResult {
    const caveats = this.#result.status === 'passed' && this.#checksExpectations ? this.#caveats() : [];
    return { ...structuredClone(this.#result), ...(caveats.length > 0 && { caveats }) };
  }

  /** @internal It is kept only for a scenario that has `safety`, even an empty one. */
  get flightLog(): FlightLog | undefined {
    return this.#logger?.log;
  }

  /** @internal Tells the safety rules that the client's process has ended by itself. */
  noteClientExit(exit: ClientExit): void {
    if (this.#logger && !this.#finished) this.#logger.log.exit = exit;
  }

  /** @internal The step that is running. */
  get step(): Step | undefined {
    return this.#finished ? undefined : this.#scenario.steps[this.#stepIndex];
  }

  /**
   * Ends the run. The run fails if any remaining step is not optional, and `reason` then completes the message "The
   * scenario never finished: ...". During a precondition, it is skipped instead. Calling it again is safe.
   */
  finish(reason = 'the run was ended'): ScenarioResult {
    this.#judgeSafety('ended');
    const left = this.#scenario.steps.slice(this.#stepIndex);
    if (this.#result.status === 'running' && this.#checksExpectations && left.some(({ optional }) => !optional)) {
      const [step] = left;
      const drone = this.#drones[step.drone - 1];
      const seen = this.#watch ? `, and ${this.#watch.describeActual(drone.tickSnapshot)}` : '';
      const what = `${reason} during step ${this.#stepIndex + 1}, ${step.label}${seen}.`;
      // A client that never reached the drone has a problem of its own, whatever the scenario.
      if (step.precondition && this.#hasHadCommands) this.#skip(step, what.charAt(0).toUpperCase() + what.slice(1));
      else this.#failStep(step, `The scenario never finished: ${what}`);
    }
    this.#end();
    return this.result;
  }

  get #nowMs(): number {
    return this.#drones[0].tickSnapshot.state.timeMs;
  }

  #tick(drone: ScenarioDrone, snapshot: TickSnapshot, rules: { rule: Rule; watch: Watch }[]): void {
    const isFirstDrone = drone === this.#drones[0];
    this.#hasHadCommands ||= snapshot.commands.length > 0;
    if (isFirstDrone) this.#logger?.add(snapshot);
    for (const [index, { rule, watch }] of rules.entries()) {
      if (this.#finished || watch.holds(snapshot) === rule.mustHold) continue;
      const who = this.#drones.length > 1 ? ` for drone ${this.#drones.indexOf(drone) + 1}` : '';
      const message = `Expected ${rule.label}${who}, but ${watch.describeActual(snapshot)}.`;
      this.#judgeSafety('soFar');
      this.#fail(this.#result.rules[index], drone, message, rule.because);
    }
    const step = this.#scenario.steps[this.#stepIndex];
    if (!this.#finished && step && this.#drones[step.drone - 1] === drone && this.#tryFinishStep(step, snapshot))
      this.#startNextSteps();
    if (this.#finished || !isFirstDrone || !this.#until?.holds(snapshot)) return;
    this.hasReachedUntil = true;
    this.finish('its "until" was reached');
  }

  #caveats(): string[] {
    const { caveat } = this.#scenario;
    const { packetsReceived, unreadMs } = this.#drones[0].tickSnapshot.traffic;
    const isUnseen = caveat !== undefined && packetsReceived > 0 && unreadMs === undefined;
    return [this.#leftOut, caveat, isUnseen && READING_UNSEEN].filter((text) => typeof text === 'string');
  }

  /**
   * Before the end, only a breach that does not depend on how the client will end counts. It is looked for before any
   * other failure is told, since it is nearer to the cause.
   */
  #judgeSafety(when: 'soFar' | 'ended'): void {
    const log = this.#logger?.log;
    if (!log || !this.#checksExpectations) return;
    const { rules, safety = [] } = this.#scenario;
    for (const [index, code] of safety.entries()) {
      const breach = !this.#finished && breachOf(code, log);
      if (breach && when === 'soFar' && log.exit === 'stopped' && !breachOf(code, { ...log, exit: 'exited' })) continue;
      const { title, cure } = SAFETY_RULES[code];
      if (breach)
        this.#fail(
          this.#result.rules[rules.length + index],
          this.#drones[0],
          `The client broke the rule ${code}. ${title} ${breach.cause}`,
          cure,
          breach.timeMs,
        );
    }
  }

  /** Starts steps one after another, until one has to wait or none are left. */
  #startNextSteps(): void {
    for (let step = this.#scenario.steps[this.#stepIndex]; step; step = this.#scenario.steps[this.#stepIndex]) {
      this.#watch = 'condition' in step ? watch(step.condition) : undefined;
      this.#unless = step.unless && watch(step.unless.condition);
      this.#update(this.#result.steps[this.#stepIndex], { status: 'running', startMs: this.#nowMs });
      if (!this.#tryFinishStep(step, this.#drones[step.drone - 1].tickSnapshot)) return;
    }
    if (this.#scenario.until) return;
    this.#judgeSafety('soFar');
    if (this.#finished) return;
    this.#result.status = 'passed';
    this.#resolve(this.result);
  }

  /** Evaluates the current step and moves past it if it is over. Returns whether the next step can start. */
  #tryFinishStep(step: Step, snapshot: TickSnapshot): boolean {
    const outcome = this.#result.steps[this.#stepIndex];
    // With the expectations off, every fault is still to be played.
    const isExcused = this.#checksExpectations && this.#unless?.holds(snapshot);
    const elapsedMs = snapshot.state.timeMs - (outcome.startMs ?? 0);
    const status = isExcused ? 'passed' : this.#evaluateStep(step, snapshot, elapsedMs);
    if (!status || this.#finished) return false;
    this.#stepIndex++;
    this.#update(outcome, { status, endMs: snapshot.state.timeMs });
    if (isExcused) this.#leaveOutRest(step);
    return true;
  }

  #leaveOutRest({ unless }: Step): void {
    const rest = this.#result.steps.slice(this.#stepIndex);
    if (rest.length > 0)
      this.#leftOut = `The steps after step ${this.#stepIndex} were left out, since ${unless?.text} held.`;
    this.#stepIndex += rest.length;
    for (const outcome of rest) outcome.status = 'skipped';
  }

  #evaluateStep(step: Step, snapshot: TickSnapshot, elapsedMs: number): 'passed' | 'skipped' | undefined {
    if (step.kind === 'pause') return elapsedMs >= step.durationMs ? 'passed' : undefined;
    if (step.kind === 'act') return this.#act(step);
    if (this.#watch?.holds(snapshot)) return 'passed';
    if (elapsedMs < step.withinMs) return undefined;
    if (!this.#checksExpectations) return step.kind === 'expect' ? 'skipped' : undefined;
    const verb = step.kind === 'expect' ? 'Expected' : 'Waited for';
    const limit = step.withinMs > 0 ? ` within ${step.withinMs / 1000} s` : '';
    const message = `${verb} ${step.text}${limit}, but ${this.#watch?.describeActual(snapshot)}.`;
    this.#judgeSafety('soFar');
    return step.precondition ? this.#skip(step, message) : this.#failStep(step, message);
  }

  #act(step: Step & { kind: 'act' }): 'passed' | undefined {
    const { undo } = step.action;
    try {
      // `undo` with a kind or `all` covers only this scenario's steps, not the initial battery charge or other faults.
      if (typeof undo === 'string') this.#undo(undo, step.drone);
      else this.#appliedActions.push({ step, undo: this.#drones[step.drone - 1].apply(step.action).undo });
      return 'passed';
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      return this.#failStep(step, error.message);
    }
  }

  #undo(kind: string, droneNumber: number): void {
    const matches = ({ step }: AppliedAction): boolean =>
      step.drone === droneNumber && (kind === 'all' || kind in step.action);
    const matching = this.#appliedActions.filter(matches);
    this.#appliedActions = this.#appliedActions.filter((applied) => !matches(applied));
    for (const { undo } of matching.reverse()) undo();
  }

  #skip({ because }: Step, message: string): undefined {
    if (this.#finished) return;
    Object.assign(this.#result, { status: 'skipped', notApplicable: because ? `${because} ${message}` : message });
    for (const rule of this.#result.rules) rule.status = 'skipped';
    this.#update(this.#result.steps[this.#stepIndex], { status: 'skipped', endMs: this.#nowMs });
    this.#end();
  }

  #failStep(step: Step, message: string): undefined {
    this.#fail(this.#result.steps[this.#stepIndex], this.#drones[step.drone - 1], message, step.because);
  }

  #fail(outcome: Outcome, drone: ScenarioDrone, message: string, because?: string, breachMs?: number): void {
    if (this.#finished) return;
    const timeMs = this.#nowMs;
    const details = [...(because ? [because] : []), ...describeHistory(drone)];
    const failure = { message, details, timeMs, ...(breachMs !== undefined && { breachMs }) };
    Object.assign(this.#result, { status: 'failed', failure });
    this.#update(outcome, { status: 'failed', endMs: timeMs, failure });
    this.#end();
  }

  #end(): void {
    if (this.#finished) return;
    this.#finished = true;
    for (const stop of this.#stopObserving) stop();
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
