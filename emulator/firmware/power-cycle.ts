import type { Board } from './board.ts';
import { ClientChecker } from './client-checker.ts';
import { Firmware } from './firmware.ts';
import { loadConfigFile } from './shell/config-file.ts';

/**
 * How long the board stays on after a flat battery has cut the motors. We assume that it is long enough to report the
 * emergency to the client.
 */
const SHUTDOWN_DELAY_MS = 1000;
/**
 * How long a drone is silent during a reboot. A real one takes about 20 s to be back on Wi-Fi. This shorter time is
 * enough for every client's time-outs to fire.
 */
export const BOOT_MS = 3000;
/** How long a drone goes on after the shell's `reboot`. The value is assumed, but scripts do get another prompt. */
const REBOOT_DELAY_MS = 1000;

/** Runs the firmware while there is power and the shell has not killed it. Each start is a new instance. */
export class PowerCycle {
  /** While the firmware is not running, this is a new instance that is never ticked, so that readers see a blank state. */
  firmware: Firmware;
  /** The present boot, which is undefined while the power is off. */
  boot: { startMs: number } | undefined;
  isFirmwareRunning = true;
  /** This is kept here and not in the firmware, because a crashed drone is still crashed after a reboot. */
  crashed = false;
  readonly clientChecker: ClientChecker;
  readonly #board: Board;
  #lastFlownMs = -Infinity;
  /** When the shell's last `reboot` takes the drone down. */
  #rebootMs = -Infinity;

  constructor(board: Board) {
    this.#board = board;
    this.boot = { startMs: board.clock.nowMs };
    this.clientChecker = new ClientChecker(board);
    this.firmware = new Firmware(board, this.clientChecker);
  }

  get powered(): boolean {
    return this.boot !== undefined;
  }

  /** Runs after each step of the physics. */
  tick(): void {
    this.#watchForCrash();
    if (this.isFirmwareRunning) this.firmware.tick();
    this.clientChecker.tick(this.firmware.flight.flownByClient);
    this.updatePower();
  }

  updatePower(): void {
    const { clock, quadrotor, impairments, journal, wifi } = this.#board;
    const isFlat = quadrotor.battery.flat && clock.nowMs - this.#lastFlownMs >= SHUTDOWN_DELAY_MS;
    const isRebooting = clock.nowMs >= this.#rebootMs && clock.nowMs < this.#rebootMs + BOOT_MS;
    const on = !isFlat && !isRebooting && !impairments.poweredOff;
    if (on === this.powered) return;
    if (isRebooting) this.#warnIfAirborne('The shell rebooted the drone');
    else this.#rebootMs = -Infinity;
    this.boot = on ? { startMs: clock.nowMs } : undefined;
    this.#switchFirmware(on);
    journal.report({ type: 'power', on });
    wifi.reset();
  }

  reboot(): void {
    const { nowMs } = this.#board.clock;
    if (this.#rebootMs < nowMs) this.#rebootMs = nowMs + REBOOT_DELAY_MS;
  }

  setFirmwareRunning(running: boolean): void {
    if (!running) this.#warnIfAirborne('The shell killed program.elf');
    this.#switchFirmware(running);
    this.#board.journal.report({ type: 'firmware', running });
  }

  #switchFirmware(running: boolean): void {
    const board = this.#board;
    if (this.isFirmwareRunning) this.firmware.halt();
    for (const cause of running ? loadConfigFile(board, board.profile) : []) {
      board.journal.addFinding('config-file-ignored', cause, cause);
    }
    this.isFirmwareRunning = running;
    this.firmware = new Firmware(board, this.clientChecker);
  }

  #warnIfAirborne(what: string): void {
    if (this.firmware.flight.airborne) this.#board.journal.addFinding('stopped-in-flight', `${what} in flight.`);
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
