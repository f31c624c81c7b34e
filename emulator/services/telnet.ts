import type { Drone } from '../core/drone.ts';
import type { Connection } from '../network/connection.ts';
import { serveIfPossible } from './optional-port.ts';
import type { OpenService } from './service.ts';

// The commands and options of RFC 854 and those after it, with one character for each byte.
const [IAC, DONT, DO, WONT, WILL, BEGIN, INTERRUPT, END] = '\xff\xfe\xfd\xfc\xfb\xfa\xf4\xf0';
const [ECHO, SUPPRESS_GO_AHEAD, WINDOW_SIZE] = '\x01\x03\x1f';
/** What BusyBox's telnetd sends first. It needs no answer. */
const NEGOTIATION = [DO + ECHO, DO + WINDOW_SIZE, WILL + ECHO, WILL + SUPPRESS_GO_AHEAD]
  .map((each) => IAC + each)
  .join('');

/** The connection is not read while the shell has this much to catch up on. */
const PAUSE_AT_BYTES = 64 * 1024;
/** A client that leaves this much output unread is disconnected. */
const MAX_UNSENT_BYTES = 4 * 2 ** 20;

/** Only some clients need the shell, and most users may not listen on port 23, so it is optional. */
export const openTelnet: OpenService = (port, { drone, notice }) => {
  const server = new TelnetServer(drone);
  return serveIfPossible(port, (connection) => server.accept(connection), {
    name: 'Telnet',
    loss: 'the drone has no shell',
    notice,
  });
};

/** Gives each connection a session of the drone's shell. */
class TelnetServer {
  readonly #drone: Drone;
  readonly #sessions = new Map<number, { connection: Connection; unsent: string }>();
  #lastSession = 0;

  constructor(drone: Drone) {
    this.#drone = drone;
    drone.on('terminal', ({ session, text, isLast }) => this.#send(session, text, isLast));
    drone.on('reset', () => this.#dropSessions());
    drone.on('power', ({ on }) => on || this.#dropSessions());
  }

  accept(connection: Connection): void {
    const { shell } = this.#drone.io;
    const session = ++this.#lastSession;
    const decoder = new TelnetDecoder();
    // The negotiation leaves with the greeting. A second write to a client that has already closed would fail, and
    // discard the line that it sent.
    this.#sessions.set(session, { connection, unsent: NEGOTIATION });
    connection.allowHalfOpen = true;
    connection.on('data', (bytes: Buffer) => {
      const text = decoder.decode(bytes.toString('latin1'));
      if (text !== '') shell.receive({ session, type: 'text', text });
      if (shell.unreadBytes(session) > PAUSE_AT_BYTES) connection.pause();
    });
    const end = (): void => void (this.#sessions.has(session) && shell.receive({ session, type: 'end' }));
    connection.on('end', end).on('close', () => {
      if (!connection.readableEnded) end();
      this.#sessions.delete(session);
    });
    shell.receive({ session, type: 'open' });
  }

  /** Their shells are gone, so they are not told. */
  #dropSessions(): void {
    for (const { connection } of this.#sessions.values()) connection.reset();
    this.#sessions.clear();
  }

  #send(session: number, text: string, isLast: boolean): void {
    const open = this.#sessions.get(session);
    if (!open) return;
    const { connection, unsent } = open;
    open.unsent = '';
    connection.write(unsent + text.replaceAll(IAC, IAC + IAC), 'latin1');
    if (connection.writableLength > MAX_UNSENT_BYTES) connection.reset();
    else if (isLast) {
      this.#sessions.delete(session);
      connection.resume().destroySoon();
    } else if (this.#drone.io.shell.unreadBytes(session) <= PAUSE_AT_BYTES) connection.resume();
  }
}

/** Takes the telnet commands out of what a client sends. A command may be split between two reads. */
export class TelnetDecoder {
  #state: 'text' | 'command' | 'option' | 'parameters' | 'commandInParameters' = 'text';

  decode(received: string): string {
    if (this.#state === 'text' && !received.includes(IAC)) return received;
    return Array.from(received, (character) => this.#next(character)).join('');
  }

  #next(character: string): string {
    const state = this.#state;
    if (state === 'text' && character !== IAC) return character;
    if (state === 'text') this.#state = 'command';
    else if (state === 'option') this.#state = 'text';
    else if (state === 'parameters') this.#state = character === IAC ? 'commandInParameters' : state;
    else if (state === 'commandInParameters') this.#state = character === END ? 'text' : 'parameters';
    else {
      this.#state = character === BEGIN ? 'parameters' : [DO, DONT, WILL, WONT].includes(character) ? 'option' : 'text';
      return character === IAC ? IAC : character === INTERRUPT ? '\x03' : '';
    }
    return '';
  }
}
