import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import type { CancelTimer, TimeSource } from '../time/time-source.ts';
import { ByteQueue, CLEAR } from './byte-queue.ts';
import type { TcpLink } from './tcp-link.ts';

/** Bytes that wait this long for their turn mean that the link cannot keep up. */
const MAX_LAG_MS = 500;
/** A large file is written in parts, so that a client which reads it slowly is not taken to be idle. */
const MAX_WRITE_BYTES = 256 * 1024;

/** A TCP connection as the drone sees it, through the faults of its port. It stands in for the socket. */
export class Connection extends Duplex {
  readonly localAddress: string | undefined;
  readonly remoteAddress: string | undefined;
  readonly link: TcpLink;
  readonly #socket: Socket;
  readonly #time: TimeSource;
  readonly #down: ByteQueue;
  readonly #up: ByteQueue;
  #wantsInput: (() => void) | undefined;
  #cuts = false;
  #lastActiveMs = 0;
  #cancelIdleTimer: CancelTimer | undefined;

  constructor(socket: Socket, link: TcpLink, time: TimeSource) {
    super({ allowHalfOpen: false });
    this.localAddress = socket.localAddress;
    this.remoteAddress = socket.remoteAddress;
    this.#socket = socket;
    this.link = link;
    this.#time = time;
    const { nowMs, random } = link;
    this.#down = new ByteQueue({
      nowMs,
      random,
      conditions: () => link.down,
      send: (bytes, opens, done) => this.#writeToSocket(bytes, () => this.#afterSlice(opens, done)),
      cutAt: (write, sentBytes) => (this.#cuts || link.cuts ? cutIn(write, sentBytes, link.headerBytes) : undefined),
      onCut: () => this.destroy(),
    });
    this.#up = new ByteQueue({
      nowMs,
      random,
      conditions: () => link.up,
      send: (bytes, _, done) => {
        this.#wantsInput = done;
        if (this.push(bytes)) this._read();
      },
    });
    // A reset is the client's way of leaving, and 'close' follows it.
    for (const stream of [socket, this]) stream.on('error', () => {});
    socket.allowHalfOpen = true;
    socket.on('data', (bytes) => {
      this.#lastActiveMs = time.nowMs();
      socket.pause();
      this.#up.write(bytes, () => socket.resume());
    });
    socket.on('end', () => this.#up.whenEmpty(() => this.#endInput()));
    socket.on('close', () => this.destroy());
  }

  /** Whether a fault acts on what is written. */
  get disturbed(): boolean {
    return this.link.down !== CLEAR;
  }

  /** Whether a fault keeps what is written from going out. */
  get congested(): boolean {
    return this.link.down.silent || (this.disturbed && this.#down.lagMs > MAX_LAG_MS);
  }

  /** To be called whenever time has passed or the faults have changed. */
  pump(): void {
    this.#up.pump();
    this.#down.pump();
  }

  /** Whether to close inside the next write. */
  setCutting(cuts: boolean): void {
    this.#cuts = cuts;
  }

  reset(): void {
    const socket = this.#socket;
    // libuv will not reset a socket that is shutting down, and Node then never closes it.
    if (!socket.destroyed && !(socket.writableEnded && socket.writableLength === 0)) socket.resetAndDestroy();
    this.destroy();
  }

  /** Calls back if no byte moves either way for this long. */
  setTimeout(timeoutMs: number, onTimeout: () => void): this {
    const check = (): void => {
      const leftMs = this.#lastActiveMs + timeoutMs - this.#time.nowMs();
      if (leftMs > 0) this.#cancelIdleTimer = this.#time.after(leftMs, check);
      else onTimeout();
    };
    this.#cancelIdleTimer?.();
    this.#lastActiveMs = this.#time.nowMs();
    check();
    return this;
  }

  /** Closes once all that was written has gone. */
  destroySoon(): void {
    this.end(() => this.destroy());
  }

  override _read(): void {
    const done = this.#wantsInput;
    this.#wantsInput = undefined;
    done?.();
  }

  override _write(bytes: Buffer, _: BufferEncoding, done: () => void): void {
    this.#down.write(bytes, done);
  }

  override _final(done: () => void): void {
    this.#down.whenEmpty(() => this.#socket.end(() => done()));
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#cancelIdleTimer?.();
    this.#socket.destroy();
    this.#up.discard();
    this.#down.discard();
    done(error);
  }

  #writeToSocket(bytes: Buffer, done: () => void): void {
    this.#socket.write(bytes.subarray(0, MAX_WRITE_BYTES), (error) => {
      this.#lastActiveMs = this.#time.nowMs();
      if (error || bytes.length <= MAX_WRITE_BYTES) done();
      else this.#writeToSocket(bytes.subarray(MAX_WRITE_BYTES), done);
    });
  }

  #endInput(): void {
    if (this.destroyed) return;
    // A client that has given up must not linger behind a stall, and pass for a second reader.
    if (this.disturbed && !this.allowHalfOpen) this.destroy();
    else this.push(null);
  }

  /** Slices that leave together are read together. A turn parts them, and a millisecond lets a sleeping reader wake. */
  #afterSlice(opens: boolean, done: () => void): void {
    if (this.link.down.sliceBytes === Infinity) done();
    // On a busy machine the timer is due before the loop has looked for input, so it does not replace the turn.
    else if (opens) this.#time.after(1, () => setImmediate(done));
    else setImmediate(done);
  }
}

/** The middle of the payload, or the next byte if that has gone. Nothing if too little is left. */
function cutIn(write: Buffer, sentBytes: number, headerBytes: number): number | undefined {
  const offset = Math.max(Math.ceil((headerBytes + write.length) / 2), sentBytes + 1);
  return offset < write.length ? offset : undefined;
}
