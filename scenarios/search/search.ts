import type { ScenarioInput } from '../runner/schema.ts';
import type { FlightLog } from '../safety/flight-log.ts';
import { eventsOf } from '../safety/queries.ts';
import type { Condition } from '../vocabulary/conditions.ts';
import type { Baseline } from './baseline.ts';
import { BASELINE_UNTIL, baselineOf, hasFlown } from './baseline.ts';
import type { Expectation } from './expectation.ts';
import { inSeconds } from './expectation.ts';
import type { FaultKind, Habits } from './fault-kinds.ts';
import { appliesTo } from './fault-kinds.ts';
import type { Flier, FlightOutcome } from './flier.ts';
import type { Judgement } from './judge.ts';
import { AVOIDABLE_CRASH, judgeFlight, lastSavingMs, missionViolation } from './judge.ts';
import { planTrials, simplerTrials } from './plan.ts';
import type { Trial } from './trial.ts';
import { stepsOf } from './trial.ts';
import type { Violation } from './violation.ts';
export interface SearchOptions {
  /** The drone and the world, and with a mission file its rules and steps. */
  mission: Partial<ScenarioInput>;
  kinds: FaultKind[];
  /** Whether the same scenario can be expected to give the same flight. */
  canRepeat: boolean;
  /** Whether the mission's drone has a magnetometer. */
  hasCompass: boolean;
  /** Gives the number of flights with faults, for a client with these habits. */
  trialsFor(habits: Habits): number;
  seed: number;
  /** This search flies the trials whose place in the plan leaves this remainder. */
  shard: { index: number; count: number };
  /** The codes that the user accepts. */
  allowed: string[];
}

/** One cause, however many flights showed it. */
export interface Found<Flown> {
  violation: Violation;
  trial: Trial;
  /** It fails for this client. */
  scenario: ScenarioInput;
  flight: Flown;
  /** Whether that scenario was flown, and failed. */
  isConfirmed: boolean;
  /** The names of all the kinds of fault that showed it. */
  faults: Set<string>;
}

export interface TrialOutcome {
  trial: Trial;
  /** The code of what it showed. */
  code: string | undefined;
  isConclusive: boolean;
}

interface Examined<Flown> extends Judgement {
  trial: Trial;
  flight: Flown;
}

/** Trials are flown this many at a time. The number is fixed, so that the result does not depend on the machine. */
const ROUND_TRIALS = 24;
const MOST_SHRINK_FLIGHTS = 6;

/** Looks for the faults under which a client flies unsafely. What it has found so far can be read at any time. */
export class Search<Flown extends FlightOutcome> {
  readonly found = new Map<string, Found<Flown>>();
  readonly outcomes: TrialOutcome[] = [];
  /** Problems that did not come back when their scenario was flown. */
  readonly unconfirmed = new Set<string>();
  baseline: Baseline | undefined;
  /** The flight that `baseline` was learnt from. */
  plainFlight: Flown | undefined;
  plannedTrials = 0;
  trialsFlown = 0;
  readonly #flier: Flier<Flown>;
  readonly #options: SearchOptions;
  /** What the client does even without faults is not blamed on a fault. */
  readonly #codesWithoutFaults = new Set<string>();
  /** Kinds of fault that make the client spin or hang in real time. One such flight is all that they may cost. */
  readonly #costlyKinds = new Set<FaultKind>();
  #missionRules: Expectation = {};

  constructor(flier: Flier<Flown>, options: SearchOptions) {
    this.#flier = flier;
    this.#options = options;
  }

  /** Flies without faults. If the client never takes off, this gives that flight, and there is nothing to search. */
  async learn(): Promise<{ grounded: Flown } | undefined> {
    const { mission, canRepeat, hasCompass } = this.#options;
    const plain = this.#scenarioOf([], {}, BASELINE_UNTIL);
    const [flight, again] = await Promise.all([this.#flier.fly(plain), this.#flier.fly(plain)]);
    if (!hasFlown(flight.log)) return { grounded: flight };
    this.plainFlight = flight;
    this.baseline = baselineOf(flight.log, canRepeat ? again.log : undefined, hasCompass);
    const { violations } = await judgeFlight({
      trial: [],
      flight,
      baseline: flight.log,
      missionRules: {},
      flier: this.#flier,
      flyTwin: async () => undefined,
    });
    for (const { code } of violations) this.#codesWithoutFaults.add(code);
    if (mission.steps) violations.push(...(await this.#flyMission()));
    await Promise.all(withoutConsequences(violations).map((violation) => this.#note(violation, { trial: [], flight })));
    return undefined;
  }

  async strike(): Promise<void> {
    const { habits, moments } = this.#baseline;
    const { trialsFor, seed, shard } = this.#options;
    const kinds = this.#options.kinds.filter((kind) => appliesTo(kind, habits));
    const plan = planTrials(kinds, moments, trialsFor(habits), seed).filter(
      (_, index) => index % shard.count === shard.index,
    );
    this.plannedTrials = plan.length;
    // The first round has each kind of fault once, so that a costly one is known before it is tried again.
    for (
      let start = 0, size = Math.ceil(kinds.length / shard.count);
      start < plan.length;
      start += size, size = ROUND_TRIALS
    ) {
      const round = plan.slice(start, start + size).filter((trial) => !this.#isCostly(trial));
      const results = await Promise.allSettled(
        round.map((trial) => this.#examine(trial).finally(() => this.trialsFlown++)),
      );
      await Promise.all(results.map((result) => result.status === 'fulfilled' && this.#take(result.value)));
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    }
  }

  /** If the flight that shows a violation crashed, this is the last moment at which a hover would have saved it. */
  lastSavingMs({ trial, flight }: Found<Flown>): number | undefined {
    return lastSavingMs({ trial, flight, flier: this.#flier });
  }

  get #baseline(): Baseline {
    if (!this.baseline) throw new Error('The search has not yet flown without faults.');
    return this.baseline;
  }

  /** The mission's steps hold only without faults, since giving up is safe. Its rules hold in every flight. */
  async #flyMission(): Promise<Violation[]> {
    const { always, never, safety, steps } = this.#options.mission;
    const expectation = { always, never, safety, steps };
    const { failure } = await this.#flier.fly(this.#scenarioOf([], expectation));
    if (failure) return [missionViolation(failure, expectation)];
    this.#missionRules = { always, never };
    return [];
  }

  async #examine(trial: Trial): Promise<Examined<Flown>> {
    const { log, repeats } = this.#baseline;
    const missionRules = trial.some(({ kind }) => kind.endsFlight) ? {} : this.#missionRules;
    const flight = await this.#flier.fly(this.#scenarioOf(stepsOf(trial), missionRules));
    const flyTwin = async (): Promise<FlightLog | undefined> => {
      const actions = trial[0].kind.twin?.actions;
      if (!repeats || !actions) return repeats ? log : undefined;
      return (
        await this.#flier.fly(
          this.#scenarioOf(
            stepsOf(trial, ({ amount }) => actions(amount)),
            {},
          ),
        )
      ).log;
    };
    const { violations, isConclusive } = await judgeFlight({
      trial,
      flight,
      baseline: log,
      missionRules,
      flier: this.#flier,
      flyTwin,
    });
    return {
      trial,
      flight,
      isConclusive,
      violations: violations.filter(({ code }) => !this.#codesWithoutFaults.has(code)),
    };
  }

  async #take(examined: Examined<Flown>): Promise<void> {
    const { trial, flight, violations, isConclusive } = examined;
    if (flight.wasCutShort || (spins(flight.log) && !spins(this.#baseline.log)))
      this.#costlyKinds.add(trial[trial.length - 1].kind);
    const isAllowed = ({ code }: Violation): boolean => this.#options.allowed.includes(code);
    const [first] = [...violations.filter(({ level }) => level === 'problem'), ...violations];
    this.outcomes.push({ trial, code: first?.code, isConclusive });
    // An accepted problem still explains its consequences, but must not hide what came before it.
    const earlier =
      first && isAllowed(first) ? violations.find((each) => !isAllowed(each) && each.timeMs < first.timeMs) : undefined;
    await Promise.all([first, earlier].map((violation) => violation && this.#note(violation, examined)));
  }

  /** Keeps the first flight that shows each cause, and makes its scenario as simple as it can. */
  async #note(violation: Violation, { trial, flight }: { trial: Trial; flight: Flown }): Promise<void> {
    const { code, level } = violation;
    const known = this.found.get(code);
    const faults = known?.faults ?? new Set<string>();
    if (trial.length === 1) faults.add(trial[0].kind.name);
    if (known && (known.violation.level === 'problem' || level === 'advice')) return;
    const found = {
      violation,
      trial,
      flight,
      faults,
      scenario: this.#scenarioOf(stepsOf(trial), violation.expectation),
      isConfirmed: false,
    };
    this.found.set(code, found);
    if (level === 'advice' || this.#options.allowed.includes(code)) return;
    await this.#shrink(found);
    const confirmation = await this.#flier.fly(found.scenario);
    found.isConfirmed = confirmation.failure !== undefined;
    if (found.isConfirmed) found.flight = confirmation;
    else {
      this.found.delete(code);
      this.unconfirmed.add(code);
    }
  }

  async #shrink(found: Found<Flown>): Promise<void> {
    let candidates = this.#baseline.repeats && !this.#isCostly(found.trial) ? simplerTrials(found.trial) : [];
    for (let flights = 0; flights < MOST_SHRINK_FLIGHTS && candidates.length > 0; flights++) {
      const { trial, flight, violations } = await this.#examine(candidates.shift() as Trial);
      const violation = violations.find(({ code, level }) => code === found.violation.code && level === 'problem');
      if (!violation) continue;
      Object.assign(found, {
        violation,
        trial,
        flight,
        scenario: this.#scenarioOf(stepsOf(trial), violation.expectation),
      });
      candidates = simplerTrials(trial);
    }
  }

  #isCostly(trial: Trial): boolean {
    return trial.some(({ kind }) => this.#costlyKinds.has(kind));
  }

  #scenarioOf(
    faults: ScenarioInput['steps'],
    { safety = [], always, never, steps = [] }: Expectation,
    until?: Condition,
  ): ScenarioInput {
    const { world, seed, drones, drone } = this.#options.mission;
    const all = [...faults, ...steps];
    until ??= { time: { above: inSeconds(this.#baseline.horizonMs) } };
    return {
      version: 1,
      world,
      seed,
      drones,
      drone,
      safety,
      always,
      never,
      until,
      // A scenario must have at least one step.
      steps: all.length > 0 ? all : [{ wait: { link: 'connected' } }],
    };
  }
}

const spins = (log: FlightLog): boolean => eventsOf(log, 'notice').some(({ code }) => code === 'client-spins');

/** The code of each violation that only repeats another, and the code of that other one. */
const CONSEQUENCES: Record<string, string> = { [AVOIDABLE_CRASH.code]: 'cuts-motors', 'link-lost': 'watchdog-gap' };

const withoutConsequences = (violations: Violation[]): Violation[] =>
  violations.filter(({ code }) => !violations.some((cause) => cause.code === CONSEQUENCES[code]));
