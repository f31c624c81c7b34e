import { finished } from 'node:stream/promises';
import type { Connection } from '../../network/connection.ts';
import type { Listeners, TcpPort } from '../../network/listeners.ts';
import type { CancelTimer } from '../../time/time-source.ts';
import { FtpError } from './ftp-error.ts';

/** How long a client may take to connect, and then to move the next byte. */
const DATA_TIMEOUT_MS = 60_000;

/** One passive data connection, which carries one transfer. */
export class DataChannel {
  readonly #connected: Promise<void>;
  #stopWaiting = (): void => {};
  #listener: TcpPort | undefined;
  #cancelTimer: CancelTimer | undefined;
  #socket: Connection | undefined;
  #closed = false;

  constructor() {
    this.#connected = new Promise((resolve) => {
      this.#stopWaiting = resolve;
    });
  }

  /** Listens on the address that `control` reached, and accepts only its client's address. Resolves with the port. */
  async listen(listeners: Listeners, control: Connection): Promise<number> {
    const client = control.remoteAddress;
    const accept = (socket: Connection): void => {
      if (socket.remoteAddress !== client) return void socket.reset();
      socket.allowHalfOpen = true;
      this.#socket = socket.setTimeout(DATA_TIMEOUT_MS, () => this.close());
      this.#stopListening();
    };
    const listener = await listeners.openTcp(0, accept, { address: control.localAddress, link: control.link });
    this.#listener = listener;
    if (this.#closed) this.#stopListening();
    else this.#cancelTimer = listeners.time.after(DATA_TIMEOUT_MS, () => this.close());
    return listener.port;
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
    this.#closed = true;
    this.#stopListening();
    this.#socket?.destroy();
  }

  async #transfer(transfer: (socket: Connection) => Promise<void>): Promise<void> {
    await this.#connected;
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

  #stopListening(): void {
    this.#cancelTimer?.();
    this.#listener?.close();
    this.#listener = undefined;
    this.#stopWaiting();
  }
}
