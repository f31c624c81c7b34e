import type { Duplex } from 'node:stream';

/** How long a reply waits for a connection. The SDK reopens its own during start-up, and waits 1 s per read. */
const HOLD_MS = 1000;
/** A reader with this much unread gets no further replies until it catches up. */
const MAX_UNREAD_BYTES = 64 * 1024;

/** TCP 5559: replies go to every open connection, in one write, and the drone never closes one. */
export class ControlPort {
  readonly #sockets = new Set<Duplex>();
  #held: { reply: Uint8Array; untilMs: number } | undefined;

  accept(socket: Duplex): void {
    this.#sockets.add(socket);
    socket.on('close', () => this.#sockets.delete(socket)).resume();
    if (this.#held && performance.now() < this.#held.untilMs) socket.write(this.#held.reply);
    this.#held = undefined;
  }

  send(reply: Uint8Array): void {
    // A client connects and asks at once. Both may arrive in one turn of the event loop, in either order.
    setImmediate(() => {
      const open = [...this.#sockets].filter((socket) => socket.writable);
      if (open.length === 0) this.#held = { reply, untilMs: performance.now() + HOLD_MS };
      for (const socket of open) if (socket.writableLength < MAX_UNREAD_BYTES) socket.write(reply);
    });
  }
}
