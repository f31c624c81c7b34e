import { STATE_MASKS } from '../../protocol/navdata/state.ts';
import type { UntimedEvent } from '../../scenarios/vocabulary/events.ts';
import type { LinkState } from '../../scenarios/vocabulary/state.ts';
import type { Clock, Peer } from './board.ts';

// Both delays are the guide's; a packet capture shows them as 0.3 s and 2 s (lilyinstarlight/python-ardrone, report 7).
export const WATCHDOG_MS = 250;
export const LINK_LOST_MS = 2000;
const MAX_CLIENTS_TOLD = 8;

/** Who is talking to the drone, the sequence counter, and both watchdog stages. */
export class Link {
  state: LinkState = 'none';
  /** Where navdata goes, from a wake-up until the link is lost. */
  subscriber: Peer | undefined;
  lastSequence = 0;
  /** Runs when the link is lost. */
  onLost: () => void = () => {};
  readonly #clock: Clock;
  readonly #report: (happening: UntimedEvent) => void;
  readonly #addresses = new Set<string>();
  #lastCommandMs = -Infinity;
  #lastHeardMs = -Infinity;

  constructor(clock: Clock, report: (happening: UntimedEvent) => void) {
    this.#clock = clock;
    this.#report = report;
  }

  /** Since the last accepted command; infinite before the first. */
  get silenceMs(): number {
    return this.#clock.clientMs - this.#lastCommandMs;
  }

  /** The watchdog bit is set from power-up until the first command, as on firmware 1.7.11. */
  get stateBits(): number {
    if (this.state === 'connected') return 0;
    return STATE_MASKS.comWatchdog | (this.state === 'lost' ? STATE_MASKS.comLost : 0);
  }

  /** A repeated wake-up only refreshes the destination. */
  wake(from: Peer): void {
    this.subscriber = from;
    this.#hear(from);
    // A wake-up is no command, so this is not a change worth reporting.
    if (this.state !== 'connected') this.state = 'watchdog';
  }

  /** The guide resets the counter on 1; node-ar-drone starts at 0, with a CTRL that matters. */
  restartsAt(sequence: number): boolean {
    return sequence <= 1 || this.silenceMs >= LINK_LOST_MS;
  }

  /** Judges a command's sequence number. An accepted command feeds the watchdog. */
  accept(sequence: number, from: Peer): boolean {
    if (sequence < this.lastSequence && !this.restartsAt(sequence)) return false;
    this.lastSequence = sequence;
    this.#lastCommandMs = this.#clock.clientMs;
    this.#hear(from);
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

  #hear({ address }: Peer): void {
    this.#lastHeardMs = this.#clock.clientMs;
    if (this.#addresses.has(address) || this.#addresses.size >= MAX_CLIENTS_TOLD) return;
    this.#addresses.add(address);
    this.#report({ type: 'client', address });
  }

  #enter(link: LinkState): void {
    if (link === this.state) return;
    this.state = link;
    this.#report({ type: 'link', link });
  }
}
