import type { FlightState } from '../../scenarios/vocabulary/state.ts';
import type { PilotInput } from './feed-types.ts';

/** Each is a duration in simulated seconds and the sticks to hold. The drone stays within about a metre of its start. */
const MANOEUVRES: [number, PilotInput][] = [
  [1, { gaz: 0.7 }],
  [1.2, { pitch: -0.35 }],
  [1.5, {}],
  [1.2, { roll: -0.35, pitch: 0.2 }],
  [1.5, {}],
  [1.2, { roll: 0.35, pitch: 0.15 }],
  [1.5, {}],
  [3.8, { yaw: 1 }],
  [1, {}],
];
/** The demo gives up if the drone is still on the ground, or not yet hovering, after this long. */
const TIMEOUTS_MS = { leavingGround: 1500, hovering: 15_000 };

/** A short flight that shows the drone moving. It runs here and not in the page, whose timers a busy browser delays. */
export class DemoFlight {
  readonly #askedMs: number;
  #beganMs: number | undefined;

  constructor(nowMs: number) {
    this.#askedMs = nowMs;
  }

  /** Gives the sticks for this moment of simulated time, or nothing once the demo is over. */
  sticksAt(nowMs: number, flight: FlightState): PilotInput | undefined {
    const isOnGround = flight === 'landed' || flight === 'emergency';
    if (flight === 'hovering') this.#beganMs ??= nowMs;
    if (this.#beganMs === undefined) {
      return nowMs - this.#askedMs > TIMEOUTS_MS[isOnGround ? 'leavingGround' : 'hovering'] ? undefined : {};
    }
    if (isOnGround) return undefined;
    let endMs = this.#beganMs;
    for (const [durationS, sticks] of MANOEUVRES) {
      endMs += durationS * 1000;
      if (nowMs < endMs) return sticks;
    }
    return undefined;
  }
}
