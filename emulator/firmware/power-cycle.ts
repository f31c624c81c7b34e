import type { Board } from './board.ts';
import { ClientChecker } from './client-checker.ts';
import { Firmware } from './firmware.ts';

/**
 * How long the board stays on after a flat battery has cut the motors. We assume that it is long enough to report the
 * emergency to the client.
 */
const SHUTDOWN_DELAY_MS = 1000;

/** Runs the firmware while there is power, and boots a new instance when the power returns. */
export class PowerCycle {
  /** While the power is off, this is a new instance that is never ticked, so that readers see a blank state. */
  firmware: Firmware;
  powered = true;
  /** This is kept here and not in the firmware, because a crashed drone is still crashed after a reboot. */
  crashed = false;
  readonly clientChecker: ClientChecker;
  readonly #board: Board;
  #lastFlownMs = -Infinity;

  constructor(board: Board) {
    this.#board = board;
    this.clientChecker = new ClientChecker(board);
    this.firmware = new Firmware(board, this.clientChecker);
  }

  /** Runs after each step of the physics. */
  tick(): void {
    this.#watchForCrash();
    if (this.powered) this.firmware.tick();
    this.clientChecker.tick(this.firmware.flight.flownByClient);
    this.updatePower();
  }

  updatePower(): void {
    const { clock, quadrotor, impairments, journal } = this.#board;
    const isFlat = quadrotor.battery.flat && clock.nowMs - this.#lastFlownMs >= SHUTDOWN_DELAY_MS;
    const on = !isFlat && !impairments.poweredOff;
    if (on === this.powered) return;
    this.powered = on;
    if (!on) this.firmware.halt();
    this.firmware = new Firmware(this.#board, this.clientChecker);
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
