import { type AtCommand, CTRL_MODES, REF_BITS } from '../../protocol/at/commands.ts';
import { decodeNavdata, STATE_OFFSET } from '../../protocol/navdata/packet.ts';
import { STATE_MASKS } from '../../protocol/navdata/state.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { UntimedEvent } from '../../scenarios/vocabulary/events.ts';
import type { LinkState } from '../../scenarios/vocabulary/state.ts';
import type { Board, Peer } from './board.ts';
import { NumberingChecker } from './client-checks/numbering.ts';
import { PortChecker } from './client-checks/ports.ts';
import { readCommands } from './command-reader.ts';
import type { Ids } from './config/store.ts';
import { Link, WATCHDOG_MS } from './link.ts';

/**
 * How long a client may leave the ACK bit set. Every client that clears it at all does so within a few navdata packets.
 */
export const ACK_TIMEOUT_MS = 2000;
/**
 * The client must also have received this many packets with the bit set. The SDK repeats a step of its handshake after
 * 11 packets, however long they take to arrive.
 */
const ACK_TIMEOUT_PACKETS = 12;
/** This is more CONFIG commands than fit into one datagram. */
const MAX_WRITES_KEPT = 64;
/**
 * How long a client has to wake navdata again, after it has stopped and after the client has resumed. Of the clients
 * that do, PS-Drone waits longest: 2 s from the last packet.
 */
const REWAKE_MS = { afterStop: 2100, afterResuming: 1000 };

/**
 * Tells a client's mistakes apart from the effects of injected faults. It sees datagrams from the client's side of the
 * link: commands before any fault drops them, and navdata after the faults. It survives a reboot and never affects the
 * drone.
 *
 * It reports the findings about syntax, sequence numbers and silence itself. The firmware consults it before reporting
 * a finding that a lost command could have caused.
 */
export class ClientChecker {
  readonly #board: Board;
  readonly #link: Link;
  readonly #numbering: NumberingChecker;
  readonly #ports: PortChecker;
  #hadNavdata = false;
  /** This is defined from when the client's own silence has stopped its navdata until it wakes it again. */
  #navdataStop: { sinceMs: number; resumedMs?: number } | undefined;
  #airborne = false;
  #gapReported = false;
  #lastFlyMs = -Infinity;
  #takeOffRequested = false;
  /** The first and the latest REF without the fly bit, since the last one with it. */
  #landOrders: { firstMs: number; lastMs: number } | undefined;
  #ids: Ids | undefined;
  readonly #writes: { write: AtCommand<'CONFIG'>; ids: Ids | undefined }[] = [];
  /** Whether the client has sent a command that sets the ACK bit since it last cleared the bit. */
  #mustClearAck = false;
  /** The number of the last request for the dump or the id list that came while the client had the bit to clear. */
  #earlyRequest: number | undefined;
  /** The intact navdata packets with the ACK bit set that the client has received since it last cleared the bit. */
  #ackReceived: { sinceMs: number; packets: number } | undefined;

  constructor(board: Board) {
    this.#board = board;
    this.#link = new Link(board.clock, (event) => event.type === 'link' && this.#onLinkChange(event.link));
    this.#numbering = new NumberingChecker(board.journal);
    this.#ports = new PortChecker(board);
  }

  /** Checks a datagram from the client, before the link faults apply. */
  onClientSent(port: number, text: string, from: Peer): void {
    const { profile, journal } = this.#board;
    if (port === PORTS.navdata) {
      this.#link.wake(from);
      this.#hadNavdata = true;
      this.#navdataStop = undefined;
    }
    if (port !== PORTS.at) {
      this.#ports.onClientSent(port, text);
      return;
    }
    readCommands(text, profile, {
      acceptSequence: (sequence, name) => this.#checkSequence(sequence, name, from),
      onCommand: (command) => this.#trackCommand(command),
      journal,
    });
  }

  /** Notes a datagram that reaches the client, after the link faults have applied. */
  onClientReceived(port: number, data: Uint8Array): void {
    if (port !== PORTS.navdata) return;
    if (!(data[STATE_OFFSET] & STATE_MASKS.commandAck)) this.#ackReceived = undefined;
    else if ((this.#ackReceived?.packets ?? 0) < ACK_TIMEOUT_PACKETS && isIntact(data)) {
      this.#ackReceived ??= { sinceMs: this.#board.clock.clientMs, packets: 0 };
      this.#ackReceived.packets++;
    }
  }

  onEvent(event: UntimedEvent): void {
    this.#ports.onEvent(event);
    if (event.type !== 'power') return;
    // A reboot stops navdata too, and the client's silence must not be blamed for that.
    this.#hadNavdata = false;
    this.#navdataStop = undefined;
  }

  tick(airborne: boolean): void {
    this.#airborne = airborne;
    this.#link.tick();
    this.#ports.tick();
  }

  get askedToLandForMs(): number {
    return this.#landOrders ? this.#landOrders.lastMs - this.#landOrders.firstMs : 0;
  }

  /** Whether the client is to blame for an ACK bit that is still set. */
  get ignoresAck(): boolean {
    if (!this.#link.subscriber) return this.#mustClearAck;
    const { sinceMs = 0, packets = 0 } = this.#ackReceived ?? {};
    return packets >= ACK_TIMEOUT_PACKETS && this.#board.clock.clientMs - sinceMs >= ACK_TIMEOUT_MS;
  }

  /** Whether the client sent this request for the dump or the id list without clearing the ACK bit first. */
  askedWithAckSet(sequence: number): boolean {
    return this.#earlyRequest === sequence;
  }

  /**
   * Returns true once for each new take-off request. A take-off command that is still being repeated from before a
   * reboot is new to the firmware, but does not count here, because it is not the client's mistake.
   */
  consumeTakeOffRequest(): boolean {
    const requested = this.#takeOffRequested;
    this.#takeOffRequested = false;
    return requested;
  }

  /**
   * Returns the CONFIG_IDS that the client sent before this write, or undefined if the write is no longer remembered.
   */
  idsBefore({ sequence, key }: AtCommand<'CONFIG'>): { ids: Ids | undefined } | undefined {
    return this.#writes.findLast(({ write }) => write.sequence === sequence && write.key === key);
  }

  #checkSequence(sequence: number, name: string, from: Peer): boolean {
    const { journal } = this.#board;
    const link = this.#link;
    // On the ground, a silence is reported only when the same client resumes. Otherwise it had simply finished.
    const paused = link.state !== 'connected' && !link.restartsAt(sequence) && !this.#gapReported;
    const { silenceMs, lastSequence } = link;
    if (!link.accept(sequence, from)) {
      this.#numbering.onDropped(sequence, name, from);
      return false;
    }
    this.#numbering.onAccepted(sequence, from);
    // A count that starts again is a new client, which may never want navdata.
    if (sequence < lastSequence) this.#navdataStop = undefined;
    this.#checkNavdataWoken();
    if (paused) journal.addFinding('gap-on-ground', `No command came for ${Math.round(silenceMs)} ms.`);
    this.#gapReported = false;
    return true;
  }

  #checkNavdataWoken(): void {
    const { clock, journal } = this.#board;
    const stop = this.#navdataStop;
    if (!stop) return;
    stop.resumedMs ??= clock.clientMs;
    if (clock.clientMs < Math.max(stop.sinceMs + REWAKE_MS.afterStop, stop.resumedMs + REWAKE_MS.afterResuming)) return;
    this.#navdataStop = undefined;
    journal.addFinding(
      'navdata-not-woken',
      'Navdata stopped after 2 s without a command. Commands came again, but no wake-up.',
    );
  }

  #trackCommand(command: AtCommand): void {
    switch (command.name) {
      case 'REF': {
        const { clientMs } = this.#board.clock;
        const flies = (command.bits & REF_BITS.fly) !== 0;
        this.#takeOffRequested ||= flies && clientMs - this.#lastFlyMs >= WATCHDOG_MS;
        this.#lastFlyMs = flies ? clientMs : -Infinity;
        this.#landOrders = flies ? undefined : { firstMs: this.#landOrders?.firstMs ?? clientMs, lastMs: clientMs };
        break;
      }
      case 'CONFIG_IDS':
        this.#ids = command;
        break;
      case 'CONFIG':
        if (this.#writes.push({ write: command, ids: this.#ids }) > MAX_WRITES_KEPT) this.#writes.shift();
        this.#ids = undefined;
        this.#mustClearAck = true;
        break;
      case 'CTRL':
        if (command.mode === CTRL_MODES.sendDump || command.mode === CTRL_MODES.sendIdList) {
          if (this.#mustClearAck) this.#earlyRequest = command.sequence;
          this.#mustClearAck = true;
        }
        if (command.mode !== CTRL_MODES.clearAck) break;
        this.#mustClearAck = false;
        this.#ackReceived = undefined;
    }
  }

  #onLinkChange(link: LinkState): void {
    const { journal } = this.#board;
    if (link === 'watchdog') {
      this.#gapReported = this.#airborne;
      if (this.#airborne) journal.addFinding('watchdog-gap', `No command came for ${WATCHDOG_MS} ms in flight.`);
    } else if (link === 'lost') {
      this.#ids = undefined;
      if (this.#hadNavdata) this.#navdataStop = { sinceMs: this.#board.clock.clientMs };
      this.#hadNavdata = false;
      if (this.#airborne) journal.addFinding('link-lost', 'The client fell silent for 2 s with the drone in the air.');
      else if (this.#link.silenceMs === Infinity) {
        journal.addFinding('link-lost', 'The client woke navdata but sent no command for 2 s.');
      }
    }
  }
}

/** A careful client drops a damaged packet, so such a packet does not count as showing it the ACK bit. */
function isIntact(packet: Uint8Array): boolean {
  try {
    decodeNavdata(packet);
    return true;
  } catch {
    return false;
  }
}
