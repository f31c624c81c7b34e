import { FigureManoeuvre } from '../../physics/animations/figure-manoeuvre.ts';
import { FIGURES } from '../../physics/animations/figures.ts';
import { clearanceM, FLIPS, Flip } from '../../physics/animations/flip.ts';
import type { Manoeuvre } from '../../physics/manoeuvre.ts';
import { type Mode, TRANSITIONS } from '../../physics/modes.ts';
import { FLIGHT_ANIMATIONS, type FlightAnimationName } from '../../protocol/animations.ts';
import type { AnimationRequest } from '../../protocol/config/action-keys.ts';
import type { Board } from './board.ts';

/** The lowest battery level at which a flip is allowed. The value is assumed. */
const FLIP_BATTERY_PERCENT = 30;
/**
 * The least height for a flip. The value is assumed: the height that a flip may lose, plus the hull's radius. The hover
 * after take-off is high enough.
 */
const FLIP_CLEARANCE_M = 0.6;

/** A shorter figure moves nothing. The developer guide's own example gives the duration as if it were in seconds. */
const SHORTEST_FIGURE_MS = 100;

/** node-ar-drone sends each request ten times, each after the previous one's ACK or a time-out of 500 ms. */
const COPIES = 10;
const COPY_GAP_MS = 750;

const REFUSAL_REASONS: Partial<Record<Mode, string>> = {
  off: 'the motors were off',
  spinningUp: 'the drone was still taking off',
  climbing: 'the drone was still taking off',
  calibrating: 'the drone was calibrating its compass',
};

interface Played {
  durationMs: number;
  manoeuvre: Manoeuvre;
  copies: number;
  lastCopyMs: number;
}

const isFlip = (name: FlightAnimationName): name is keyof typeof FLIPS => name in FLIPS;

/** Checks requests for flight animations, and passes the accepted ones to the autopilot. */
export class Animations {
  readonly #board: Board;
  /** The last animation played for each id. The repeats of two requests can arrive interleaved. */
  readonly #played = new Map<number, Played>();

  constructor(board: Board) {
    this.#board = board;
  }

  play(request: AnimationRequest): void {
    const { id, durationMs } = request;
    // Ignore the key's default value, which a client writes when it restores a saved configuration.
    if (id === 0 && durationMs === 0) return;
    if (this.#countAsRepeat(request) || this.#refuses(request)) return;
    const { clock, journal, quadrotor } = this.#board;
    const { name, defaultMs } = FLIGHT_ANIMATIONS[id];
    if (!isFlip(name) && durationMs < SHORTEST_FIGURE_MS) {
      journal.addFinding('animation-too-short', `${name} lasted ${durationMs} ms, where ${defaultMs} is usual.`);
    }
    const manoeuvre = isFlip(name)
      ? new Flip(FLIPS[name])
      : new FigureManoeuvre(FIGURES[name], durationMs / 1000, quadrotor.autopilot.limits);
    quadrotor.autopilot.perform(manoeuvre);
    this.#played.set(id, { durationMs, manoeuvre, copies: 1, lastCopyMs: clock.clientMs });
    journal.report({ type: 'animation', animation: name });
  }

  /** Ends the current animation early, unless it is a flip, which is safer to finish. */
  abandon(): void {
    const { manoeuvre } = this.#board.quadrotor.autopilot;
    if (manoeuvre instanceof FigureManoeuvre) manoeuvre.abandon();
  }

  /**
   * Counts the request and returns true if it repeats an earlier one. Ten copies take longer to arrive than a flip
   * lasts, so an unbroken series counts as one request even after its animation has ended.
   */
  #countAsRepeat({ id, durationMs }: AnimationRequest): boolean {
    const { clock, quadrotor } = this.#board;
    const played = this.#played.get(id);
    if (played?.durationMs !== durationMs) return false;
    const inRun = played.copies < COPIES && clock.clientMs - played.lastCopyMs < COPY_GAP_MS;
    if (!inRun && played.manoeuvre !== quadrotor.autopilot.manoeuvre) return false;
    played.copies++;
    played.lastCopyMs = clock.clientMs;
    return true;
  }

  #refuses({ id, durationMs }: AnimationRequest): boolean {
    const { autopilot, battery, estimate } = this.#board.quadrotor;
    const { mode, manoeuvre } = autopilot;
    const { name, defaultMs } = FLIGHT_ANIMATIONS[id];
    const refuse = (subject: string, reason: string): true => {
      this.#board.journal.addFinding('animation-refused', `${name} was refused: ${reason}.`, subject);
      return true;
    };
    if (!TRANSITIONS[mode].perform) return refuse(mode, REFUSAL_REASONS[mode] ?? `the drone was ${mode}`);
    if (manoeuvre?.flips) return refuse('flip', 'a flip was still under way');
    if (!isFlip(name)) {
      return durationMs === 0 && refuse('duration', `its duration was 0 ms, where ${defaultMs} is usual`);
    }
    if (battery.percent < FLIP_BATTERY_PERCENT) {
      return refuse('battery', `the battery was at ${battery.percent} %, and a flip needs ${FLIP_BATTERY_PERCENT} %`);
    }
    const heightM = Math.floor(clearanceM(estimate) * 100) / 100;
    return (
      heightM < FLIP_CLEARANCE_M &&
      refuse('height', `the drone was ${heightM} m above the surface below, and a flip needs ${FLIP_CLEARANCE_M} m`)
    );
  }
}
