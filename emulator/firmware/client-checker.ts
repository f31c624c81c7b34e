import { type AtCommand, CTRL_MODES, REF_BITS } from '../../protocol/at/commands.ts';
import { decodeNavdata } from '../../protocol/navdata/packet.ts';
import { STATE_MASKS } from '../../protocol/navdata/state.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { LinkState } from '../../scenarios/vocabulary/state.ts';
import type { Board, Peer } from './board.ts';
import { readCommands } from './command-reader.ts';
import type { Ids } from './config/store.ts';
import { Link, WATCHDOG_MS } from './link.ts';

/** Every client that clears the ACK bit at all does so within a few navdata packets. */
export const ACK_PATIENCE_MS = 2000;
/** The SDK repeats a step of its handshake after 11 packets, however long they take to come. */
const ACK_PATIENCE_PACKETS = 12;
/** More than a datagram holds. */
const MAX_WRITES_KEPT = 64;
const STATE_LOW_BYTE = 4;

/**
 * Stands at the client's end of the radio, and outlives a reboot: it knows what the client sent and what it was shown,
 * whatever a fault does in between. It gives the findings on syntax, numbering and silence itself, from a link that
 * misses nothing. The firmware asks it before giving one that a lost command could have caused. It changes nothing.
 */
export class ClientChecker {
  readonly #board: Board;
  readonly #link: Link;
  #airborne = false;
  #gapReported = false;
  #lastFlyMs = -Infinity;
  #takeOffOrdered = false;
  #ids: Ids | undefined;
  readonly #writes: { write: AtCommand<'CONFIG'>; ids: Ids | undefined }[] = [];
  /** Whether the client has asked for the ACK bit since it last cleared it. */
  #owesClearing = false;
  /** The packets that have shown it the bit since it last cleared it. */
  #ackShown: { sinceMs: number; packets: number } | undefined;

  constructor(board: Board) {
    this.#board = board;
    this.#link = new Link(board.clock, (happening) => happening.type === 'link' && this.#follow(happening.link));
  }

  /** A datagram as it leaves the client. */
  sent(port: number, text: string, from: Peer): void {
    const { profile, journal } = this.#board;
    if (port === PORTS.navdata) this.#link.wake(from);
    if (port !== PORTS.at) {
      if (text.startsWith('AT*')) journal.addFinding('wrong-port', `An AT command came to UDP ${port}.`, String(port));
      return;
    }
    readCommands(text, profile, {
      accept: (sequence, name) => this.#accept(sequence, name, from),
      take: (command) => this.#note(command),
      journal,
    });
  }

  /** A datagram as it reaches the client. */
  shown(port: number, data: Uint8Array): void {
    if (port !== PORTS.navdata) return;
    if (!(data[STATE_LOW_BYTE] & STATE_MASKS.commandAck)) this.#ackShown = undefined;
    else if ((this.#ackShown?.packets ?? 0) < ACK_PATIENCE_PACKETS && isIntact(data)) {
      this.#ackShown ??= { sinceMs: this.#board.clock.clientMs, packets: 0 };
      this.#ackShown.packets++;
    }
  }

  tick(airborne: boolean): void {
    this.#airborne = airborne;
    this.#link.tick();
  }

  /** Whether the client is to blame for an ACK bit that is still set. */
  get overlooksAck(): boolean {
    if (!this.#link.subscriber) return this.#owesClearing;
    const { sinceMs = 0, packets = 0 } = this.#ackShown ?? {};
    return packets >= ACK_PATIENCE_PACKETS && this.#board.clock.clientMs - sinceMs >= ACK_PATIENCE_MS;
  }

  /** True once for each order. The REF of a flight that a reboot cut short is news only to the drone. */
  claimTakeOffOrder(): boolean {
    const ordered = this.#takeOffOrdered;
    this.#takeOffOrdered = false;
    return ordered;
  }

  /** The ids that the client sent before this write, unless it is too long ago to tell. */
  idsBefore({ sequence, key }: AtCommand<'CONFIG'>): { ids: Ids | undefined } | undefined {
    return this.#writes.findLast(({ write }) => write.sequence === sequence && write.key === key);
  }

  #accept(sequence: number, name: string, from: Peer): boolean {
    const { journal } = this.#board;
    const link = this.#link;
    // On the ground, a silence counts only once the same client goes on: otherwise it had simply finished.
    const paused = link.state !== 'connected' && !link.restartsAt(sequence) && !this.#gapReported;
    const { silenceMs } = link;
    if (!link.accept(sequence, from)) {
      journal.addFinding('stale-sequence', `${name} number ${sequence} came after number ${link.lastSequence}.`);
      return false;
    }
    if (paused) journal.addFinding('gap-on-ground', `No command came for ${Math.round(silenceMs)} ms.`);
    this.#gapReported = false;
    return true;
  }

  #note(command: AtCommand): void {
    switch (command.name) {
      case 'REF': {
        const { clientMs } = this.#board.clock;
        const flies = (command.bits & REF_BITS.fly) !== 0;
        this.#takeOffOrdered ||= flies && clientMs - this.#lastFlyMs >= WATCHDOG_MS;
        this.#lastFlyMs = flies ? clientMs : -Infinity;
        break;
      }
      case 'CONFIG_IDS':
        this.#ids = command;
        break;
      case 'CONFIG':
        if (this.#writes.push({ write: command, ids: this.#ids }) > MAX_WRITES_KEPT) this.#writes.shift();
        this.#ids = undefined;
        this.#owesClearing = true;
        break;
      case 'CTRL':
        if (command.mode === CTRL_MODES.sendDump || command.mode === CTRL_MODES.sendIdList) this.#owesClearing = true;
        if (command.mode !== CTRL_MODES.clearAck) break;
        this.#owesClearing = false;
        this.#ackShown = undefined;
    }
  }

  #follow(link: LinkState): void {
    const { journal } = this.#board;
    if (link === 'watchdog') {
      this.#gapReported = this.#airborne;
      if (this.#airborne) journal.addFinding('watchdog-gap', `No command came for ${WATCHDOG_MS} ms in flight.`);
    } else if (link === 'lost') {
      this.#ids = undefined;
      if (this.#airborne) journal.addFinding('link-lost', 'The client fell silent for 2 s with the drone in the air.');
      else if (this.#link.silenceMs === Infinity) {
        journal.addFinding('link-lost', 'The client woke navdata but sent no command for 2 s.');
      }
    }
  }
}

/** A careful client drops a damaged packet, and so learns nothing from it. */
function isIntact(packet: Uint8Array): boolean {
  try {
    decodeNavdata(packet);
    return true;
  } catch {
    return false;
  }
}
