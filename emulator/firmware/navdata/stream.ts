import { STEP_MS } from '../../../physics/maths.ts';
import { STATE_MASKS } from '../../../protocol/navdata/state.ts';
import { PORTS } from '../../../protocol/ports.ts';
import type { NavdataMode } from '../../../scenarios/vocabulary/state.ts';
import type { Board, Peer } from '../board.ts';
import type { FirmwareStatus } from './status.ts';
import { Telemetry } from './telemetry.ts';

/** Demo mode sends at every 13th tick of the 200 Hz loop (SDK config.h). We assume the same rate for bootstrap mode. */
const PERIOD_MS: Record<NavdataMode, number> = { bootstrap: 13 * STEP_MS, demo: 13 * STEP_MS, full: STEP_MS };
const ALL_TAGS = -1;

/** Decides when navdata is sent, and with which options. */
export class NavdataStream {
  mode: NavdataMode = 'bootstrap';
  readonly #board: Board;
  #telemetry: Telemetry;
  #tagMask = 0;
  #sequence = 0;
  #lastDueMs = -Infinity;
  #lastAckBit = 0;

  constructor(board: Board) {
    this.#board = board;
    this.#telemetry = new Telemetry(board, 0);
  }

  /**
   * Real drones in bootstrap mode show the demo bit both set and clear. We assume that it follows
   * `general:navdata_demo`.
   */
  get stateBits(): number {
    if (this.mode !== 'bootstrap') return this.mode === 'demo' ? STATE_MASKS.navdataDemo : 0;
    return STATE_MASKS.navdataBootstrap | (this.#configuredMode() === 'demo' ? STATE_MASKS.navdataDemo : 0);
  }

  /** Returns to bootstrap mode, and numbers packets from 1 again. */
  restart(): void {
    this.#sequence = 0;
    this.#enter('bootstrap');
  }

  /** Writing any value to `general:navdata_demo` or `general:navdata_options` ends bootstrap mode. */
  leaveBootstrap(): void {
    this.#enter(this.#configuredMode());
  }

  /** Call this after the configuration has changed. */
  reconfigure(): void {
    if (this.mode !== 'bootstrap') this.#enter(this.#configuredMode());
  }

  tick(to: Peer | undefined, status: FirmwareStatus): void {
    this.#telemetry.tick(status);
    if (!to) {
      this.#lastDueMs = -Infinity;
      return;
    }
    const { nowMs } = this.#board.clock;
    const state = status.stateWord;
    const due = nowMs - this.#lastDueMs >= PERIOD_MS[this.mode];
    // A change of the ACK bit is sent at once, because firmware 2.3.3 sends extra packets while it handles a write
    // (PS-Drone's manual).
    const ackBit = state & STATE_MASKS.commandAck;
    if (!due && ackBit === this.#lastAckBit) return;
    if (due) this.#lastDueMs = nowMs;
    this.#lastAckBit = ackBit;
    this.#board.sendDatagram(PORTS.navdata, this.#telemetry.packet(++this.#sequence, status), to);
  }

  #configuredMode(): NavdataMode {
    return this.#board.config.flag('general:navdata_demo') ? 'demo' : 'full';
  }

  #enter(mode: NavdataMode): void {
    // The demo option cannot be turned off (PS-Drone's manual).
    const tagMask = { bootstrap: 0, demo: this.#board.config.number('general:navdata_options') | 1, full: ALL_TAGS }[
      mode
    ];
    if (tagMask !== this.#tagMask) this.#telemetry = new Telemetry(this.#board, tagMask);
    this.#tagMask = tagMask;
    if (mode === this.mode) return;
    this.mode = mode;
    this.#board.journal.report({ type: 'navdata', navdata: mode });
  }
}
