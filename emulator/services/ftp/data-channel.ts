import { finished } from 'node:stream/promises';
import type { Peer } from '../../firmware/board.ts';
import type { Connection } from '../../network/connection.ts';
import type { Listeners, TcpPort } from '../../network/listeners.ts';
import type { CancelTimer } from '../../time/time-source.ts';
import { FtpError } from './ftp-error.ts';

/** How long a client may take to connect, and then to move the next byte. */
const DATA_TIMEOUT_MS = 60_000;

/** One data connection, which carries one transfer. */
export class DataChannel {
  readonly #listeners: Listeners;
  readonly #control: Connection;
  readonly #closing = new AbortController();
  /** Waits for the connection. If none comes, it rejects in active mode, and leaves `#socket` unset in passive mode. */
  #connected: () => Promise<unknown> = async () => {};
  #stopWaiting = (): void => {};
  #listener: TcpPort | undefined;
  #cancelTimer: CancelTimer | undefined;
  #socket: Connection | undefined;

  constructor(listeners: Listeners, control: Connection) {
    this.#listeners = listeners;
    this.#control = control;
  }

  /** Passive mode. Listens on the address that the client reached, for that client only. Resolves with the port. */
  async listen(): Promise<number> {
    const { remoteAddress, localAddress, link } = this.#control;
    const connected = new Promise<void>((resolve) => {
      this.#stopWaiting = resolve;
    });
    this.#connected = () => connected;
    const accept = (socket: Connection): void =>
      socket.remoteAddress === remoteAddress ? this.#adopt(socket) : socket.reset();
    const listener = await this.#listeners.openTcp(0, accept, { address: localAddress, link });
    this.#listener = listener;
    if (this.#closing.signal.aborted) this.#stopListening();
    else this.#startTimer();
    return listener.port;
  }

  /** Active mode. The drone connects to the client when the transfer starts. */
  connectLater(to: Peer): void {
    const { localAddress, link } = this.#control;
    this.#connected = async () => {
      this.#startTimer();
      try {
        this.#adopt(await this.#listeners.connect(to, { address: localAddress, link, signal: this.#closing.signal }));
      } catch {
        throw new FtpError(425, `Cannot connect to port ${to.port}: listen on it before the transfer`);
      }
    };
  }

  send(bytes: Uint8Array): Promise<void> {
    // Any input is read and discarded: closing a socket with unread input would reset it and lose the end of the file.
    return this.#transfer((socket) => finished(socket.resume().end(bytes), { readable: false }));
  }

  /** Receives until the client closes its side. `onChunk` may throw an `FtpError`. */
  receive(onChunk: (chunk: Buffer) => void): Promise<void> {
    return this.#transfer(async (socket) => {
      for await (const chunk of socket) onChunk(chunk);
    });
  }

  close(): void {
    this.#closing.abort();
    this.#stopListening();
    this.#socket?.destroy();
  }

  async #transfer(transfer: (socket: Connection) => Promise<void>): Promise<void> {
    await this.#connected();
    if (!this.#socket) throw new FtpError(425, 'No data connection came: connect to the port that PASV gives');
    try {
      await transfer(this.#socket);
    } catch (error) {
      throw error instanceof FtpError
        ? error
        : new FtpError(426, 'The data connection closed before the transfer ended');
    } finally {
      this.close();
    }
  }

  #startTimer(): void {
    this.#cancelTimer = this.#listeners.time.after(DATA_TIMEOUT_MS, () => this.close());
  }

  #adopt(socket: Connection): void {
    socket.allowHalfOpen = true;
    this.#socket = socket.setTimeout(DATA_TIMEOUT_MS, () => this.close());
    this.#stopListening();
  }

  #stopListening(): void {
    this.#cancelTimer?.();
    this.#listener?.close();
    this.#listener = undefined;
    this.#stopWaiting();
  }
}
