import { PORTS } from '../../../protocol/ports.ts';
import { deliveryFor } from '../../../protocol/wake-up.ts';
import { printable } from '../../../scenarios/support/text.ts';
import type { UntimedEvent } from '../../../scenarios/vocabulary/events.ts';
import type { Board } from '../board.ts';

/** A client that supports both models may wake the UDP video port first, and connect to the TCP one a moment later. */
const TCP_VIDEO_WAIT_MS = 500;

/** Gives the findings about datagrams to other ports than the command port. */
export class PortChecker {
  readonly #board: Board;
  /** Parrot's SDK reads the firmware version, and then wakes the UDP video port of either model. */
  #clientKnowsModel = false;
  #udpVideoWokenMs = Infinity;

  constructor(board: Board) {
    this.#board = board;
  }

  onClientSent(port: number, text: string): void {
    const { profile, journal, clock } = this.#board;
    if (text.startsWith('AT*')) journal.addFinding('wrong-port', `An AT command came to UDP ${port}.`, String(port));
    else if (port === PORTS.mavlink) journal.addFinding('mavlink-not-emulated', `A datagram came to UDP ${port}.`);
    else if (port === PORTS.video && profile.model === '2.0') {
      this.#udpVideoWokenMs = Math.min(this.#udpVideoWokenMs, clock.clientMs);
    } else if ((port === PORTS.navdata || port === PORTS.video) && deliveryFor(text) === 'both') {
      journal.addFinding('unusual-wake-up', () => `The wake-up on UDP ${port} was "${printable(text)}".`, String(port));
    }
  }

  onEvent(event: UntimedEvent): void {
    this.#clientKnowsModel ||= event.type === 'video' || (event.type === 'file' && event.path === '/version.txt');
  }

  tick(): void {
    const { clock, journal } = this.#board;
    if (clock.clientMs - this.#udpVideoWokenMs < TCP_VIDEO_WAIT_MS) return;
    this.#udpVideoWokenMs = Infinity;
    if (this.#clientKnowsModel) return;
    const cause = `The client asked for video on UDP ${PORTS.video}, as for an AR.Drone 1.0. A 2.0 sends it over TCP.`;
    journal.addFinding('client-of-1.0', cause);
  }
}
