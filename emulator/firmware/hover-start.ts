import { TAKE_OFF } from '../../physics/parameters.ts';
import type { Board } from './board.ts';

const LANDING_IGNORED =
  'The drone started in a hover, so it ignores commands to land until the client has sent a take-off command.';

/**
 * The time between a start in a hover and the client's first take-off command. A client that has just connected believes
 * that the drone is on the ground: most repeat the command to land, and many send a flat trim. A real drone would obey
 * and land, but the point of starting in a hover is that the client's usual start-up leads straight to flight.
 */
export class HoverStart {
  readonly #board: Board;
  /** When the client took over, on its own clock. It is infinite while the drone is waiting for that. */
  #endedMs = -Infinity;
  #hasExplained = false;

  constructor(board: Board) {
    this.#board = board;
  }

  get isWaiting(): boolean {
    return this.#endedMs === Infinity;
  }

  /** Whether the drone would still be standing, had it taken off at the client's command. */
  get wouldBeOnGround(): boolean {
    return this.#board.clock.clientMs < this.#endedMs + TAKE_OFF.idleS * 1000;
  }

  begin(): void {
    this.#endedMs = Infinity;
  }

  /** Ends the wait because the flight has ended by itself, as in an emergency. */
  abandon(): void {
    this.#endedMs = -Infinity;
  }

  noteRef(asksToFly: boolean): void {
    if (!this.isWaiting) return;
    if (asksToFly) this.#endedMs = this.#board.clock.clientMs;
    else if (!this.#hasExplained) this.#board.journal.report({ type: 'notice', message: LANDING_IGNORED });
    this.#hasExplained = true;
  }
}
