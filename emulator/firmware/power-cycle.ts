import type { Board } from './board.ts';
import { ClientChecker } from './client-checker.ts';
import { Firmware } from './firmware.ts';

/** Assumed: with the motors cut, a flat battery keeps the board up for long enough to tell the client why. */
const LAST_GASP_MS = 1000;

/** Runs the firmware for as long as there is power, and starts it afresh when the power is back. */
export class PowerCycle {
  /** While the power is off, one that never runs stands for the blank memory. */
  firmware: Firmware;
  powered = true;
  /** The wreck outlasts the firmware, so it is not the firmware that knows. */
  crashed = false;
  readonly witness: ClientChecker;
  readonly #board: Board;
  #lastFlownMs = -Infinity;

  constructor(board: Board) {
    this.#board = board;
    this.witness = new ClientChecker(board);
    this.firmware = new Firmware(board, this.witness);
  }

  /** Runs after each step of the physics. */
  tick(): void {
    this.#watchForCrash();
    if (this.powered) this.firmware.tick();
    this.witness.tick(this.firmware.flight.airborne);
    this.followPower();
  }

  followPower(): void {
    const { clock, quadrotor, impairments, journal } = this.#board;
    const isFlat = quadrotor.battery.flat && clock.nowMs - this.#lastFlownMs >= LAST_GASP_MS;
    const on = !isFlat && !impairments.poweredOff;
    if (on === this.powered) return;
    this.powered = on;
    if (!on) this.firmware.halt();
    this.firmware = new Firmware(this.#board, this.witness);
    journal.report({ type: 'power', on });
  }

  #watchForCrash(): void {
    const { clock, quadrotor, journal } = this.#board;
    if (this.firmware.flight.airborne) {
      // A crash stops the motors, so they can only be running again after a take-off.
      this.crashed = false;
      this.#lastFlownMs = clock.nowMs;
    }
    if (this.crashed || quadrotor.crashMps === 0) return;
    this.crashed = true;
    journal.report({ type: 'crash', speedMps: quadrotor.crashMps });
  }
}
