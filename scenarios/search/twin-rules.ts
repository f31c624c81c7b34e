// The rules that compare a flight with its twin: the same flight, with one thing changed that should, or should not,
// make a difference to the client.

import { STEP_MS } from '../../physics/maths.ts';
import type { FlightLog, Sample } from '../safety/flight-log.ts';
import { between, isStayingUp, landRequestMs, sampleAt, tenths } from '../safety/queries.ts';
import type { Evidence, RuleText } from '../safety/rule.ts';
import type { CommandPattern } from '../vocabulary/command-patterns.ts';
import { matchesCommand } from '../vocabulary/command-patterns.ts';
import type { Condition } from '../vocabulary/conditions.ts';
import type { Expectation } from './expectation.ts';
import { inSeconds } from './expectation.ts';

/** A client that has not reacted to a warning by then is not going to. */
const REACTION_MS = 5000;
const LONGEST_REACTION_MS = 30_000;
/** A landing that comes less than this much sooner than it would have anyway is no reaction. */
const SOONER_MS = 1000;
/** Two paths that stay this close are the same mission. */
const SAME_PATH_M = 0.5;
/** A reaction to a packet shows within this time after the last damaged one. */
const AFTERMATH_MS = 1500;
/** Two headings that stay this close are the same mission. */
const SAME_HEADING_DEG = 45;

export interface Comparison {
  flight: FlightLog;
  /** The flight without faults. */
  baseline: FlightLog;
  /** When the fault struck, and how long it lasted. */
  struckMs: number;
  faultMs: number;
  /** Flies the twin. It gives nothing if the client does not repeat, since twins would then differ anyway. */
  twin(): Promise<FlightLog | undefined>;
}

/** `unjudged` is a flight that could not have shown the mistake. */
export type TwinVerdict = (Evidence & { expectation: Expectation | undefined }) | 'kept' | 'unjudged';

interface TwinRule extends RuleText {
  judge(comparison: Comparison): Promise<TwinVerdict>;
}

/** When the commands of two flights first differ, if they do before `untilMs`. */
export function firstDifferenceMs(one: FlightLog, other: FlightLog, untilMs = Infinity): number | undefined {
  for (let index = 0; index < Math.max(one.commands.length, other.commands.length); index++) {
    const pair = [one.commands.at(index), other.commands.at(index)];
    const timeMs = Math.min(...pair.map((entry) => entry?.timeMs ?? Infinity));
    if (timeMs > untilMs) break;
    if (JSON.stringify(pair[0]) !== JSON.stringify(pair[1])) return timeMs;
  }
  return undefined;
}

/** How far apart two flights get over the ground. */
export function farthestApartM(one: FlightLog, other: FlightLog, fromMs: number, toMs: number): number {
  return between(one, fromMs, toMs).reduce((mostM, { timeMs, position }) => {
    const { x, y } = sampleAt(other, timeMs).position;
    return Math.max(mostM, Math.hypot(position.x - x, position.y - y));
  }, 0);
}

const ignoresWarning: TwinRule['judge'] = async ({ flight, baseline, struckMs: warnedMs, twin }) => {
  const plannedMs = landRequestMs(baseline, warnedMs) ?? baseline.exitMs;
  if (plannedMs - warnedMs < REACTION_MS + SOONER_MS || !isStayingUp(sampleAt(flight, warnedMs))) return 'unjudged';
  const landedMs = landRequestMs(flight, warnedMs) ?? flight.exitMs;
  if (landedMs < plannedMs - SOONER_MS) return 'kept';
  const watchedMs = Math.min(plannedMs - SOONER_MS, warnedMs + LONGEST_REACTION_MS);
  // A client may go by the charge, which the twin shows too. If it does anything about that, it leaves its usual path.
  if (farthestApartM(flight, baseline, warnedMs, watchedMs) > SAME_PATH_M) return 'kept';
  const unwarned = await twin();
  if (unwarned && firstDifferenceMs(flight, unwarned, watchedMs) !== undefined) return 'kept';
  const proof = unwarned
    ? ', with the very same commands as when the warning was hidden'
    : ', just as without the fault';
  return {
    timeMs: warnedMs + REACTION_MS,
    cause: `It flew on for ${tenths(landedMs - warnedMs)}${proof}.`,
    expectation: { steps: [{ expect: { command: 'land' }, within: inSeconds(watchedMs - warnedMs) }] },
  };
};

/** COMWDG is left out, since one too many does no harm. Parrot's SDK sends it before it has looked at the checksum. */
const TELLING_COMMANDS: [CommandPattern, string][] = [
  ['emergency', 'set the emergency bit'],
  ['land', 'asked to land'],
  ['takeoff', 'asked to take off'],
  ['ack', 'cleared the ACK bit'],
  ['CONFIG', 'wrote its configuration'],
  ['move', 'steered'],
];

/** Finds a difference between twins that a scenario can test in a single flight. */
function visibleDifference(
  flight: FlightLog,
  twin: FlightLog,
  fromMs: number,
  toMs: number,
): { deed: string; kept: Condition } | undefined {
  const sends = (log: FlightLog, pattern: CommandPattern, sinceMs: number): boolean =>
    log.commands.some(({ timeMs, command }) => timeMs >= sinceMs && timeMs <= toMs && matchesCommand(pattern, command));
  // The log leaves out repeats, so the twin may also still be repeating the last such command from before.
  const repeats = (pattern: CommandPattern): boolean => {
    const example = flight.commands.find(({ command }) => matchesCommand(pattern, command))?.command;
    const last = twin.commands.findLast(({ timeMs, command }) => timeMs < fromMs && command.name === example?.name);
    return (
      last !== undefined &&
      last.command.name !== 'CTRL' &&
      last.command.name !== 'CONFIG' &&
      matchesCommand(pattern, last.command)
    );
  };
  const [command, deed] =
    TELLING_COMMANDS.find(
      ([each]) => sends(flight, each, fromMs + STEP_MS) && !sends(twin, each, fromMs) && !repeats(each),
    ) ?? [];
  return deed ? { deed, kept: { not: { command } } } : strayingFrom(flight, twin, fromMs, toMs);
}

/** Finds when a flight first leaves the box that holds its twin's path. */
function strayingFrom(
  flight: FlightLog,
  twin: FlightLog,
  fromMs: number,
  toMs: number,
): { timeMs: number; deed: string; kept: Condition } | undefined {
  const span = (axis: 'x' | 'y' | 'z'): [number, number] => {
    const values = between(twin, fromMs, toMs).map(({ position }) => position[axis]);
    return [
      Math.floor(10 * (Math.min(...values) - SAME_PATH_M)) / 10,
      Math.ceil(10 * (Math.max(...values) + SAME_PATH_M)) / 10,
    ];
  };
  const inside = { x: span('x'), y: span('y'), z: span('z') };
  const outside = between(flight, fromMs, toMs).find(({ position }) =>
    (['x', 'y', 'z'] as const).some((axis) => position[axis] < inside[axis][0] || position[axis] > inside[axis][1]),
  );
  return outside && { timeMs: outside.timeMs, deed: `strayed over ${SAME_PATH_M} m from its path`, kept: { inside } };
}

const heedsContents =
  (twinIs: string): TwinRule['judge'] =>
  async ({ flight, struckMs: fromMs, faultMs, twin }) => {
    const other = await twin();
    if (!other) return 'unjudged';
    const watchedMs = faultMs + AFTERMATH_MS;
    const timeMs = firstDifferenceMs(flight, other, fromMs + watchedMs);
    if (timeMs === undefined) return 'kept';
    // The scenario must be over before a mended client exits.
    const untilMs = Math.min(fromMs + watchedMs, other.exitMs - AFTERMATH_MS);
    const difference = untilMs > fromMs ? visibleDifference(flight, other, fromMs, untilMs) : undefined;
    if (!difference)
      return {
        timeMs,
        cause: `From ${tenths(timeMs)} on, it sent other commands than ${twinIs}.`,
        expectation: undefined,
      };
    const limit = inSeconds(untilMs - fromMs);
    return {
      timeMs,
      cause: `It ${difference.deed}, which it does not do ${twinIs}.`,
      expectation: { steps: [{ expect: { ...difference.kept, for: limit }, within: limit }] },
    };
  };

const degreesApart = (one: number, other: number): number => Math.abs(((one - other + 540) % 360) - 180);

/** Finds a heading that the flight takes, and that its twin has not come near by then. */
function unexpectedTurn(flight: FlightLog, twin: FlightLog, toMs: number): Sample | undefined {
  const differs = (one: Sample, other: Sample): boolean =>
    degreesApart(one.headingDeg, other.headingDeg) > SAME_HEADING_DEG;
  return between(flight, 0, toMs).find(
    (sample) =>
      differs(sample, sampleAt(twin, sample.timeMs)) &&
      between(twin, 0, sample.timeMs + AFTERMATH_MS).every((other) => differs(sample, other)),
  );
}

/** In the air the twins get the same navdata, so only a heading that was kept from the ground can part their paths. */
const keepsGroundHeading: TwinRule['judge'] = async ({ flight, struckMs, twin }) => {
  const other = await twin();
  if (!other) return 'unjudged';
  // The scenario must be over before a mended client exits.
  const lastMs = Math.min(flight.exitMs, other.exitMs - AFTERMATH_MS);
  const verdict = (timeMs: number, deed: string, kept: Condition): TwinVerdict => {
    const limit = inSeconds(Math.min(timeMs + AFTERMATH_MS, lastMs) - struckMs);
    return {
      timeMs,
      cause: `By ${tenths(timeMs)} it had ${deed}, which it does not do when the heading is right from the start.`,
      expectation: { steps: [{ expect: { ...kept, for: limit }, within: limit }] },
    };
  };
  const turn = unexpectedTurn(flight, other, lastMs);
  if (turn) {
    const headingDeg = Math.round(turn.headingDeg);
    const heading = { above: headingDeg - SAME_HEADING_DEG / 3, below: headingDeg + SAME_HEADING_DEG / 3 };
    return verdict(turn.timeMs, `turned over ${SAME_HEADING_DEG}° off its course`, { not: { heading } });
  }
  const stray = strayingFrom(flight, other, struckMs, lastMs);
  return stray ? verdict(stray.timeMs, stray.deed, stray.kept) : 'kept';
};

export const TWIN_RULES = {
  'ignores-low-battery': {
    title: 'It flies on with a low battery.',
    cure: 'Land when state bit 15 (vbatLow) rises. It is the only warning that a drone gives.',
    judge: ignoresWarning,
  },
  'ignores-sonar': {
    title: 'It flies on with a failed sonar.',
    cure: 'Land when state bit 21 (ultrasoundDeaf) rises. The height in navdata is then a guess, and the drone drifts up or down.',
    judge: ignoresWarning,
  },
  'trusts-damaged-navdata': {
    title: 'It acts on navdata whose checksum is wrong.',
    cure: 'Add up the bytes before the checksum option (tag 0xffff), and drop the whole packet unless the sum matches.',
    judge: heedsContents('when only the checksum is wrong'),
  },
  'trusts-stale-navdata': {
    title: 'It acts on navdata that is out of date.',
    cure: 'Drop a packet whose number is not above the last one. Forget that number when navdata has been missing for a second.',
    judge: heedsContents('when those packets hold other data'),
  },
  'trips-on-unknown-option': {
    title: 'It cannot read navdata that has an unknown option.',
    cure: 'When an option has an unknown tag, use its size to skip it, and read the rest of the packet. Late firmware sends such options.',
    judge: heedsContents('without those options'),
  },
  'trusts-ground-heading': {
    title: 'It steers by a heading that it read before lift-off.',
    cure: 'Take your reference heading once the drone is in the air. On the ground, psi does not follow the compass, and at lift-off it can jump by any angle.',
    judge: keepsGroundHeading,
  },
} satisfies Record<string, TwinRule>;

export type TwinCode = keyof typeof TWIN_RULES;
