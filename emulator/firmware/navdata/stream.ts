import { STEP_MS } from '../../../physics/maths.ts';
import { STATE_MASKS } from '../../../protocol/navdata/state.ts';
import { PORTS } from '../../../protocol/ports.ts';
import type { NavdataMode } from '../../../scenarios/vocabulary/state.ts';
import type { Board, Peer } from '../board.ts';
import type { Status } from './status.ts';
import { Telemetry } from './telemetry.ts';

/** Demo mode sends at every 13th tick of the 200 Hz loop (SDK config.h). The rate of bootstrap is assumed the same. */
const PERIOD_MS: Record<NavdataMode, number> = { bootstrap: 13 * STEP_MS, demo: 13 * STEP_MS, full: STEP_MS };
const ALL_TAGS = -1;

/** When navdata is sent, and with which options. */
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

  /** The demo bit is seen both ways in bootstrap. We assume that it follows the stored key. */
  get stateBits(): number {
    if (this.mode !== 'bootstrap') return this.mode === 'demo' ? STATE_MASKS.navdataDemo : 0;
    return STATE_MASKS.navdataBootstrap | (this.#configuredMode() === 'demo' ? STATE_MASKS.navdataDemo : 0);
  }

  /** Back to bootstrap, and to packet number 1. */
  restart(): void {
    this.#sequence = 0;
    this.#enter('bootstrap');
  }

  /** A write of either navdata key, with any value, ends bootstrap. */
  leaveBootstrap(): void {
    this.#enter(this.#configuredMode());
  }

  /** Follows a change of the configuration. */
  reconfigure(): void {
    if (this.mode !== 'bootstrap') this.#enter(this.#configuredMode());
  }

  tick(to: Peer | undefined, status: Status): void {
    if (!to) {
      this.#lastDueMs = -Infinity;
      return;
    }
    const { nowMs } = this.#board.clock;
    const state = status.stateWord;
    const due = nowMs - this.#lastDueMs >= PERIOD_MS[this.mode];
    // Firmware 2.3.3 sends extra packets while a write is in hand (PS-Drone's manual).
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
