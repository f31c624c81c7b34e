import { STATE_MASKS } from '../../protocol/navdata/state.ts';
import type { UntimedEvent } from '../../scenarios/vocabulary/events.ts';
import type { LinkState } from '../../scenarios/vocabulary/state.ts';
import type { Clock, Peer, Subscriber } from './board.ts';

// Both delays come from the developer guide. A packet capture shows 0.3 s and 2 s (lilyinstarlight/python-ardrone,
// report 7).
export const WATCHDOG_MS = 250;
export const LINK_LOST_MS = 2000;
const MAX_CLIENTS_REPORTED = 8;

/** Tracks the connection to the client: its address, its sequence number, and the watchdog and link-lost time-outs. */
export class Link {
  state: LinkState = 'none';
  /** Where navdata is sent, from a wake-up datagram on the navdata port until the link is lost. */
  subscriber: Subscriber | undefined;
  lastSequence = 0;
  /** Runs when the link is lost. */
  onLost: () => void = () => {};
  readonly #clock: Clock;
  readonly #report: (event: UntimedEvent) => void;
  readonly #addresses = new Set<string>();
  #lastCommandMs = -Infinity;
  #lastHeardMs = -Infinity;
  #watchdogBit = true;

  constructor(clock: Clock, report: (event: UntimedEvent) => void) {
    this.#clock = clock;
    this.#report = report;
  }

  /** The time since the last accepted command. It is infinite before the first one. */
  get silenceMs(): number {
    return this.#clock.clientMs - this.#lastCommandMs;
  }

  /** The watchdog bit is set from power-up, as on firmware 1.7.11. */
  get stateBits(): number {
    return (this.#watchdogBit ? STATE_MASKS.comWatchdog : 0) | (this.state === 'lost' ? STATE_MASKS.comLost : 0);
  }

  clearWatchdogBit(): void {
    this.#watchdogBit = false;
  }

  /**
   * Handles a wake-up datagram on the navdata port. A repeated one only updates the destination and delays the
   * link-lost time-out.
   */
  wake(from: Subscriber): void {
    this.subscriber = from;
    this.#noteSender(from);
    // A wake-up is not a command, so the link is not yet connected and no event is reported.
    if (this.state !== 'connected') this.state = 'watchdog';
  }

  /**
   * Whether this sequence number restarts the count. The guide says that 1 does. We accept 0 too, because node-ar-drone
   * starts at 0 with a CTRL command that must not be dropped.
   */
  restartsAt(sequence: number): boolean {
    return sequence <= 1 || this.silenceMs >= LINK_LOST_MS;
  }

  /** Checks a command's sequence number. An accepted command feeds the watchdog. */
  accept(sequence: number, from: Peer): boolean {
    if (sequence < this.lastSequence && !this.restartsAt(sequence)) return false;
    this.lastSequence = sequence;
    this.#lastCommandMs = this.#clock.clientMs;
    this.#noteSender(from);
    this.#enter('connected');
    return true;
  }

  tick(): void {
    if (this.state === 'connected' && this.silenceMs > WATCHDOG_MS) this.#enter('watchdog');
    if (this.state === 'watchdog' && this.#clock.clientMs - this.#lastHeardMs >= LINK_LOST_MS) {
      this.subscriber = undefined;
      this.#addresses.clear();
      this.#enter('lost');
      this.onLost();
    }
  }

  #noteSender({ address }: Peer): void {
    this.#lastHeardMs = this.#clock.clientMs;
    if (this.#addresses.has(address) || this.#addresses.size >= MAX_CLIENTS_REPORTED) return;
    this.#addresses.add(address);
    this.#report({ type: 'client', address });
  }

  #enter(link: LinkState): void {
    if (link === this.state) return;
    this.state = link;
    this.#watchdogBit ||= link !== 'connected';
    this.#report({ type: 'link', link });
  }
}
