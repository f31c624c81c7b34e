// Finds the phases of a flight without faults, and the moments at which to strike in them.
import type { FlightLog, Sample, StickValues } from '../safety/flight-log.ts';
import { SAMPLE_MS } from '../safety/flight-log.ts';
import { durationMsOf, eventsOf, largestStick, stretches } from '../safety/queries.ts';
import type { Condition } from '../vocabulary/conditions.ts';
import type { FlightState } from '../vocabulary/state.ts';

export type PhaseGroup = 'connecting' | 'configuring' | 'takeOff' | 'hover' | 'movement' | 'beforeLanding' | 'landing';

/** A moment of the mission, told in a way that still finds it when the client has been mended and its timing has moved. */
export interface Moment {
  /** Such as "take-off" or "flying forward". */
  phase: string;
  group: PhaseGroup;
  /** Whether the phase has just begun, as against being half over. */
  isChange: boolean;
  /** The moment comes `delayMs` after these have held, one after the other. */
  anchors: Condition[];
  delayMs: number;
  /** When it came in the flight without faults, and how long its phase lasted there. */
  timeMs: number;
  phaseMs: number;
}

/** A shorter movement is a correction, and no phase of its own. */
const SHORTEST_PHASE_MS = 400;
/** Only a phase that lasts this long is also struck in the middle. */
const LONG_PHASE_MS = 2000;
const JUST_AFTER_MS = 100;
const JUST_BEFORE_MS = 300;
const SMALLEST_STICK = 0.05;

/** For a negative and a positive stick. */
const MOVEMENTS: Record<keyof StickValues, [string, string]> = {
  pitch: ['flying forward', 'flying backward'],
  roll: ['flying left', 'flying right'],
  gaz: ['descending', 'climbing'],
  yaw: ['turning', 'turning'],
};

const TAKING_OFF: Condition = { flight: 'takingOff' };
const UP: Condition = { flight: ['hovering', 'flying'] };

/** The phase of a drone that is in the air. */
function phaseOf({ flight, sticks }: Sample): string | undefined {
  if (flight === 'flipping') return 'flipping';
  if (flight !== 'hovering' && flight !== 'flying') return undefined;
  const [axis, value] = largestStick(sticks);
  return Math.abs(value) < SMALLEST_STICK ? 'hovering' : MOVEMENTS[axis][Number(value > 0)];
}

/** In the order of the flight. Of each kind of phase, it takes the longest. */
export function momentsOf(log: FlightLog): Moment[] {
  const reachedMs = (...states: FlightState[]): number | undefined =>
    eventsOf(log, 'flight').find(({ flight }) => states.includes(flight))?.timeMs;
  const [takeOffMs = Infinity, upMs, landingMs] = [
    reachedMs('takingOff'),
    reachedMs('hovering', 'flying'),
    reachedMs('landing'),
  ];
  const moments: Moment[] = [];
  const add = (
    phase: string,
    group: PhaseGroup,
    anchors: Condition[],
    anchorMs: number,
    startMs: number,
    phaseMs = 0,
  ): void => {
    const at = (timeMs: number, isChange: boolean): Moment => {
      const delayMs = Math.round((timeMs - anchorMs) / SAMPLE_MS) * SAMPLE_MS;
      return { phase, group, isChange, anchors, delayMs, timeMs: anchorMs + delayMs, phaseMs };
    };
    moments.push(at(startMs + (phaseMs > 0 ? JUST_AFTER_MS : 0), true));
    if (phaseMs >= LONG_PHASE_MS) moments.push(at(startMs + phaseMs / 2, false));
  };

  add('connecting', 'connecting', [], 0, 0);
  const configMs = log.commands.find(({ command }) => command.name === 'CONFIG')?.timeMs ?? Infinity;
  if (configMs < takeOffMs) add('configuring', 'configuring', [{ command: 'CONFIG' }], configMs, configMs);
  add('taking off', 'takeOff', [TAKING_OFF], takeOffMs, takeOffMs, (upMs ?? landingMs ?? log.exitMs) - takeOffMs);
  if (upMs !== undefined) {
    for (const phase of new Set(log.samples.flatMap((sample) => phaseOf(sample) ?? []))) {
      const runs = stretches(log, SHORTEST_PHASE_MS, (sample) => phaseOf(sample) === phase);
      // The first hover leaves the most time to see a reaction.
      const [run] = phase === 'hovering' ? runs : runs.sort((one, other) => durationMsOf(other) - durationMsOf(one));
      if (run) add(phase, phase === 'hovering' ? 'hover' : 'movement', [UP], upMs, run[0].timeMs, durationMsOf(run));
    }
    if (landingMs !== undefined && landingMs - upMs > JUST_BEFORE_MS) {
      add('about to land', 'beforeLanding', [UP], upMs, landingMs - JUST_BEFORE_MS);
    }
  }
  if (landingMs !== undefined) add('landing', 'landing', [{ flight: 'landing' }], landingMs, landingMs);
  return moments.sort((one, other) => one.timeMs - other.timeMs);
}
