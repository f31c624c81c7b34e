import type { Duplex } from 'node:stream';
import type { TimeSource } from '../time/time-source.ts';
import type { OpenService } from './service.ts';

/** How long a reply waits for a connection. The SDK reopens its own during start-up, and waits 1 s per read. */
const HOLD_MS = 1000;
/** A connection with this many unread bytes gets no further replies until it catches up. */
const MAX_UNREAD_BYTES = 64 * 1024;

export const openControl: OpenService = ({ serveTcp, listeners }, { drone }) => {
  const control = new ControlPort(listeners.time);
  drone.on('reply', (reply) => control.send(reply));
  return serveTcp((connection) => control.accept(connection));
};

/** TCP 5559: replies go to every open connection, in one write, and the drone never closes one. */
class ControlPort {
  readonly #time: TimeSource;
  readonly #sockets = new Set<Duplex>();
  #held: { reply: Uint8Array; untilMs: number } | undefined;

  constructor(time: TimeSource) {
    this.#time = time;
  }

  accept(socket: Duplex): void {
    this.#sockets.add(socket);
    socket.on('close', () => this.#sockets.delete(socket)).resume();
    if (this.#held && this.#time.nowMs() < this.#held.untilMs) socket.write(this.#held.reply);
    this.#held = undefined;
  }

  send(reply: Uint8Array): void {
    // Wait one turn of the event loop: a client's connection and its request may arrive together, in either order.
    this.#time.soon(() => {
      const open = [...this.#sockets].filter((socket) => socket.writable);
      if (open.length === 0) this.#held = { reply, untilMs: this.#time.nowMs() + HOLD_MS };
      for (const socket of open) if (socket.writableLength < MAX_UNREAD_BYTES) socket.write(reply);
    });
  }
}
