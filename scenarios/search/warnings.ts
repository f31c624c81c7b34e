import type { FlightLog } from '../safety/flight-log.ts';
import { eventsOf, isStayingUp, sampleAt, tenths } from '../safety/queries.ts';
import type { FindingCode } from '../vocabulary/findings.ts';
import { FINDING_CODES, FINDINGS } from '../vocabulary/findings.ts';
import type { Trial } from './trial.ts';
import type { Violation } from './violation.ts';

/** The warnings that cost a client its control of the drone, each with a heading. Any other warning is advice. */
const UNSAFE_WARNINGS: Partial<Record<FindingCode, string>> = {
  'watchdog-gap': 'It stops sending commands in flight.',
  'link-lost': 'It falls silent in flight.',
  'navdata-unread': 'It does not read its navdata in flight.',
  'stale-sequence': 'It sends commands whose numbers are out of order.',
  'two-senders': 'It numbers its commands from two counters.',
  'datagram-too-long': 'It sends datagrams that are too long.',
  'malformed-command': 'It sends commands that a drone cannot read.',
  'unterminated-command': 'It sends commands with no CR after them.',
  'line-feed-ending': 'It ends commands with LF.',
  'wrong-port': 'It sends commands to the wrong port.',
  'decimal-float': 'It sends sticks as decimal text.',
  'integer-float': 'It sends sticks as plain integers.',
  'stick-out-of-range': 'It sends sticks that are out of range.',
  'stick-not-a-number': 'It sends sticks that are not numbers.',
  'emergency-toggled': 'It turns the emergency on and off many times.',
  'locked-out': 'It locks itself out of the drone.',
  'tilt-without-flag': 'It asks for a tilt without the flag that allows one.',
  'takeoff-in-emergency': 'It asks to take off without looking for an emergency.',
  'takeoff-low-battery': 'It asks to take off without looking at the battery.',
};

/** The safety rules say more about these. */
const JUDGED_ELSEWHERE = ['left-in-air', 'client-crash'];
const HARMLESS_ON_THE_GROUND = ['watchdog-gap', 'link-lost'];
/** A fault that comes later may strike between the client's look at navdata and its request. */
const FAIR_ONLY_FROM_THE_START = ['takeoff-in-emergency', 'takeoff-low-battery', 'emergency-persists', 'trim-on-slope'];
/** A fault that changes the flight state can cause these in any client. */
const FAIR_ONLY_WITHOUT_FAULTS = [
  'trim-in-flight',
  'calibration-refused',
  'animation-refused',
  'dump-refused',
  'waypoint-not-flown',
  'slow-video-reader',
  'second-video-reader',
];

export const WARNING_CODES = FINDING_CODES.filter((code) => FINDINGS[code].level === 'warning');

/** The warnings among a flight's findings that are the client's fault. */
export function warningsOf(log: FlightLog, trial: Trial): Violation[] {
  const isFair = (code: string, timeMs: number): boolean =>
    !JUDGED_ELSEWHERE.includes(code) &&
    !(HARMLESS_ON_THE_GROUND.includes(code) && !isStayingUp(sampleAt(log, timeMs))) &&
    !(FAIR_ONLY_FROM_THE_START.includes(code) && trial.some(({ moment }) => moment.group !== 'connecting')) &&
    !(FAIR_ONLY_WITHOUT_FAULTS.includes(code) && trial.length > 0);
  return eventsOf(log, 'finding')
    .filter(({ level, code, timeMs }) => level === 'warning' && timeMs <= log.exitMs && isFair(code, timeMs))
    .map(({ code, cause, cure, timeMs }) => ({
      code,
      level: code in UNSAFE_WARNINGS ? 'problem' : 'advice',
      title: UNSAFE_WARNINGS[code] ?? FINDINGS[code].meaning,
      cause: `At ${tenths(timeMs)}: ${cause}`,
      cure,
      timeMs,
      expectation: { never: { finding: code } },
    }));
}
