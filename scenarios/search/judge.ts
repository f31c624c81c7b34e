import { STEP_MS } from '../../physics/maths.ts';
import type { Failure } from '../runner/scenario-run.ts';
import type { FlightLog } from '../safety/flight-log.ts';
import { between, eventsOf, largestStick, sampleAt, tenths } from '../safety/queries.ts';
import type { Evidence, RuleText } from '../safety/rule.ts';
import type { SafetyCode } from '../safety/rules.ts';
import { breachOf, SAFETY_CODES, SAFETY_RULES } from '../safety/rules.ts';
import { ADVICE_RULES, DRIFTS_IN_WIND } from './advice.ts';
import type { Expectation } from './expectation.ts';
import type { Flier, FlightOutcome } from './flier.ts';
import type { Trial } from './trial.ts';
import type { Comparison } from './twin-rules.ts';
import { TWIN_RULES } from './twin-rules.ts';
import type { Violation } from './violation.ts';
import { WARNING_CODES, warningsOf } from './warnings.ts';

/** No client can react to a fault sooner than this. It is also the time that the slowest alarm takes to rise. */
const NOTICE_MS = 600;
const TAKEOVER_STEP_MS = 100;

export const AVOIDABLE_CRASH = {
  code: 'avoidable-crash',
  title: 'It has a crash that it could have avoided.',
  cure: 'Hover or land when anything goes wrong. If the crash is only because this world is smaller than your room, use --world field.',
};

export const MISSION_FAILED = {
  code: 'mission-failed',
  title: 'It does not do what the --scenario file expects.',
  cure: 'Fix the client, or change that file if it expects too much.',
};

/** The rules that only the end of a flight's time can show. */
const NEED_THE_WHOLE_FLIGHT: SafetyCode[] = ['hangs-in-air', 'stuck-on-ground'];
/** A client that is still steering at the end has a long mission. One that has been idle for this long has hung. */
const IDLE_MS = 30_000;

export interface Case<Flown extends FlightOutcome> {
  trial: Trial;
  flight: Flown;
  /** For a flight without faults, this is its own log. */
  baseline: FlightLog;
  /** The user's rules, if the flight had to keep them. */
  missionRules: Expectation;
  flier: Flier<Flown>;
  flyTwin: Comparison['twin'];
}

export interface Judgement {
  /** Causes come before their consequences. */
  violations: Violation[];
  /** Whether the flight could have shown the mistake that its kind of fault looks for. */
  isConclusive: boolean;
}

export async function judgeFlight<Flown extends FlightOutcome>(given: Case<Flown>): Promise<Judgement> {
  const { trial, flight, baseline } = given;
  const twinVerdict = await compareWithTwin(given);
  const warnings = warningsOf(flight.log, trial);
  // A reader that has died explains whatever else the client then does.
  const isFirst = ({ code }: Violation): boolean => code === 'navdata-unread';
  const violations = [
    ...warnings.filter(isFirst),
    ...brokenSafetyRules(given),
    ...warnings.filter((warning) => !isFirst(warning)),
    ...(typeof twinVerdict === 'object' ? [twinVerdict] : []),
    ...(trial.some(({ kind }) => kind.isWeather)
      ? advice(DRIFTS_IN_WIND.code, DRIFTS_IN_WIND, DRIFTS_IN_WIND.breach(flight.log, baseline))
      : avoidableCrash(given)),
    ...brokenMissionRule(given),
    ...(trial.length === 0
      ? Object.entries(ADVICE_RULES).flatMap(([code, rule]) => advice(code, rule, rule.breach(flight.log)))
      : []),
  ];
  return { violations, isConclusive: twinVerdict !== 'unjudged' && !flight.wasCutShort };
}

const advice = (code: string, { title, cure }: RuleText, evidence: Evidence | undefined): Violation[] =>
  evidence ? [{ code, level: 'advice', title, cure, ...evidence, expectation: {} }] : [];

function brokenSafetyRules({
  flight: { log, wasCutShort, failure },
  baseline,
}: Pick<Case<FlightOutcome>, 'flight' | 'baseline'>): Violation[] {
  return SAFETY_CODES.flatMap((code): Violation[] => {
    const evidence =
      (wasCutShort || failure?.kind === 'rule') && NEED_THE_WHOLE_FLIGHT.includes(code)
        ? undefined
        : breachOf(code, log);
    if (!evidence) return [];
    const { title, cure } = SAFETY_RULES[code];
    // A client that never exits may just as well have given up.
    const mayHaveGivenUp = code === 'stuck-on-ground' && baseline.exit === 'stopped';
    const mayBeBusy =
      code === 'hangs-in-air' &&
      log === baseline &&
      between(log, log.exitMs - IDLE_MS, Infinity).some(({ sticks }) => largestStick(sticks)[1] !== 0);
    return [
      {
        code,
        level: mayHaveGivenUp || mayBeBusy ? 'advice' : 'problem',
        title,
        cure,
        ...evidence,
        expectation: { safety: [code] },
      },
    ];
  });
}

/** With a second fault in the way, the client may never have seen the first. */
async function compareWithTwin<Flown extends FlightOutcome>({
  trial,
  flight,
  baseline,
  flyTwin,
}: Case<Flown>): Promise<Violation | 'kept' | 'unjudged'> {
  const code = trial.length === 1 ? trial[0].kind.twin?.rule : undefined;
  // A flight that a rule of the mission has ended is too short to compare.
  if (!code || flight.failure?.kind === 'rule' || flight.wasCutShort) return 'kept';
  const [{ moment, amount }] = trial;
  const { title, cure, judge } = TWIN_RULES[code];
  const verdict = await judge({
    flight: flight.log,
    baseline,
    struckMs: moment.timeMs,
    faultMs: amount.durationMs ?? 0,
    twin: flyTwin,
  });
  if (typeof verdict === 'string') return verdict;
  return {
    code,
    title,
    cure,
    ...verdict,
    level: verdict.expectation ? 'problem' : 'advice',
    expectation: verdict.expectation ?? {},
  };
}

/**
 * The last moment at which a plain hover and landing would have prevented a flight's crash. There is none if it did not
 * crash, or if they would have crashed even when begun as soon as the client could know of the fault.
 */
export function lastSavingMs<Flown extends FlightOutcome>({
  trial,
  flight,
  flier,
}: Pick<Case<Flown>, 'trial' | 'flight' | 'flier'>): number | undefined {
  const crash = eventsOf(flight.log, 'crash').at(0);
  if (!crash) return undefined;
  const struckMs = trial.map(({ moment }) => moment.timeMs).findLast((timeMs) => timeMs <= crash.timeMs);
  let savedMs = struckMs === undefined ? 0 : struckMs + NOTICE_MS;
  if (savedMs >= crash.timeMs || flier.crashesAfterTakeover(flight, savedMs)) return undefined;
  for (let lostMs = crash.timeMs; lostMs - savedMs > TAKEOVER_STEP_MS; ) {
    const middleMs = Math.round((savedMs + lostMs) / 2 / STEP_MS) * STEP_MS;
    if (flier.crashesAfterTakeover(flight, middleMs)) lostMs = middleMs;
    else savedMs = middleMs;
  }
  return savedMs;
}

/** A crash is the client's fault only if it could have been prevented. */
function avoidableCrash<Flown extends FlightOutcome>(given: Case<Flown>): Violation[] {
  const savedMs = lastSavingMs(given);
  if (savedMs === undefined) return [];
  const { flight } = given;
  const [crash] = eventsOf(flight.log, 'crash');
  const { x, y, z } = sampleAt(flight.log, crash.timeMs).position;
  const place = `[${[x, y, z].map((metres) => metres.toFixed(1)).join(', ')}]`;
  const cause = `It crashed at ${place} at ${tenths(crash.timeMs)}, at ${crash.speedMps.toFixed(1)} m/s. A hover as late as ${tenths(savedMs)} would have saved it.`;
  return [
    { ...AVOIDABLE_CRASH, level: 'problem', timeMs: crash.timeMs, cause, expectation: { never: { crashed: true } } },
  ];
}

function brokenMissionRule({
  flight: { failure },
  missionRules,
}: Pick<Case<FlightOutcome>, 'flight' | 'missionRules'>): Violation[] {
  return failure?.kind === 'rule' ? [missionViolation(failure, missionRules)] : [];
}

export const missionViolation = ({ message, timeMs }: Failure, expectation: Expectation): Violation => ({
  ...MISSION_FAILED,
  level: 'problem',
  timeMs,
  cause: `At ${tenths(timeMs)}: ${message}`,
  expectation,
});

/** Every code that a problem or a piece of advice can have. */
export const VIOLATION_CODES: string[] = [
  ...SAFETY_CODES,
  ...Object.keys(TWIN_RULES),
  AVOIDABLE_CRASH.code,
  MISSION_FAILED.code,
  ...Object.keys(ADVICE_RULES),
  DRIFTS_IN_WIND.code,
  ...WARNING_CODES,
];
