import type { Verb } from '../../scenarios/vocabulary/actions.ts';
import type { ActiveFaults } from '../faults/fault-list.ts';
import type { Board } from '../firmware/board.ts';
import type { PowerCycle } from '../firmware/power-cycle.ts';

/** These can bring a drone down, or keep a client from steering it, for as long as they are active. */
const LASTING: Verb[] = [
  'cutout',
  'motor',
  'reboot',
  'sensor',
  'wind',
  'gust',
  'shove',
  'link',
  'loseCommand',
  'clientLag',
];
/** These stay in the list of faults, but disturb the drone only when they begin. */
const SUDDEN: Verb[] = ['emergency', 'place', 'move'];
/** A drone needs this long to come to rest after a fault. */
const AFTERMATH_MS = 5000;
/** This is a fall from about 100 m. */
const LONGEST_FALL_MS = 10_000;
/** A drone that is slower than this did not hit anything: it was hit. */
const STILL_MPS = 0.3;

/** When a fault last disturbed any drone. They share it, since wind reaches all and one may fall on another. */
export interface Disturbance {
  lastMs: number;
}

/** Gives the finding `client-crash` for a crash that no injected fault explains. It never affects the drone. */
export class CrashBlame {
  readonly #board: Board;
  readonly #faults: ActiveFaults;
  readonly #disturbance: Disturbance;
  #wasCrashed = false;
  #speedMps = 0;
  #lastFlownMs = -Infinity;
  /** Why the motors stopped, once they have. */
  #stop: 'client' | 'fault' | 'other' | undefined = 'other';

  constructor(board: Board, faults: ActiveFaults, disturbance: Disturbance) {
    this.#board = board;
    this.#faults = faults;
    this.#disturbance = disturbance;
  }

  /** Runs at each tick while any fault is active, before the faults that are due have ended. */
  noteFaults(): void {
    const { nowMs } = this.#board.clock;
    const disturbance = this.#disturbance;
    if (LASTING.some((verb) => this.#faults.has(verb))) disturbance.lastMs = nowMs;
    for (const verb of SUDDEN) {
      if (!this.#faults.has(verb)) continue;
      for (const { sinceMs } of this.#faults.of(verb)) disturbance.lastMs = Math.max(disturbance.lastMs, sinceMs);
    }
  }

  /** Runs after the firmware's tick. */
  tick({ crashed, firmware: { flight } }: PowerCycle): void {
    const { clock, quadrotor } = this.#board;
    if (flight.airborne) {
      this.#lastFlownMs = clock.nowMs;
      this.#stop = undefined;
    } else if (!this.#stop) {
      const isInjected = flight.emergency === 'battery' || this.#faults.has('emergency');
      this.#stop = isInjected ? 'fault' : flight.emergency === 'user' ? 'client' : 'other';
    }
    if (crashed && !this.#wasCrashed) this.#judge();
    this.#wasCrashed = crashed;
    const { x, y, z } = quadrotor.velocity;
    this.#speedMps = Math.sqrt(x * x + y * y + z * z);
  }

  #judge(): void {
    const { clock, journal, quadrotor } = this.#board;
    const flownMs = this.#lastFlownMs;
    if (clock.nowMs - flownMs > LONGEST_FALL_MS || this.#stop === 'fault' || this.#speedMps < STILL_MPS) return;
    const speed = `${quadrotor.crashMps.toFixed(1)} m/s`;
    if (this.#stop === 'client') {
      journal.addFinding('client-crash', `The client cut the motors in the air, and the drone came down at ${speed}.`);
    } else if (flownMs - this.#disturbance.lastMs > AFTERMATH_MS) {
      journal.addFinding('client-crash', `The drone hit something at ${speed}, with no fault to disturb it.`);
    }
  }
}
