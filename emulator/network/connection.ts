import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import type { CancelTimer, TimeSource } from '../time/time-source.ts';
import { ByteQueue, NO_FAULTS } from './byte-queue.ts';
import { ReaderWatch } from './reader-watch.ts';
import type { TcpLink } from './tcp-link.ts';

/** The link counts as congested when bytes have been queued for this long. */
const MAX_LAG_MS = 500;
/** It does so too when it needs this long for its queue, as happens at once if its bandwidth falls sharply. */
const MAX_DRAIN_MS = 1000;
/** A large file is written in parts, so that a client which reads it slowly is not taken to be idle. */
const MAX_WRITE_BYTES = 256 * 1024;

const SILENCE = { ...NO_FAULTS, silent: true };

/** The drone's end of a TCP connection. It wraps the socket, and applies the port's faults in both directions. */
export class Connection extends Duplex {
  readonly localAddress: string | undefined;
  readonly remoteAddress: string | undefined;
  readonly link: TcpLink;
  readonly #socket: Socket;
  readonly #time: TimeSource;
  readonly #down: ByteQueue;
  readonly #up: ByteQueue;
  #resumeInput: (() => void) | undefined;
  #readerWatch: ReaderWatch | undefined;
  #cuts = false;
  #blocked = false;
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
      conditions: () => (this.#blocked ? SILENCE : link.down),
      send: (bytes, startsWrite, done) => this.#writeToSocket(bytes, () => this.#afterSlice(startsWrite, done)),
      cutAt: (write, sentBytes) =>
        this.#cuts || link.cuts ? cutOffset(write, sentBytes, link.headerBytes) : undefined,
      onCut: () => this.destroy(),
    });
    this.#up = new ByteQueue({
      nowMs,
      random,
      conditions: () => (this.#blocked ? SILENCE : link.up),
      send: (bytes, _, done) => {
        this.#resumeInput = done;
        if (this.push(bytes)) this._read();
      },
    });
    // Errors are ignored: a reset only means that the client has left, and 'close' follows it.
    for (const stream of [socket, this]) stream.on('error', () => {});
    socket.allowHalfOpen = true;
    socket.on('data', (bytes) => {
      this.#lastActiveMs = time.nowMs();
      socket.pause();
      this.#up.write(bytes, () => {
        // Resuming may unblock a client's write, so virtual time has to wait for the client.
        time.noteOutput();
        socket.resume();
      });
    });
    socket.on('end', () => this.#up.whenEmpty(() => this.#endInput()));
    socket.on('close', () => this.destroy());
  }

  /** Whether any fault affects the data sent to the client. */
  get disturbed(): boolean {
    return this.#blocked || this.link.down !== NO_FAULTS;
  }

  /** Whether a fault blocks the data sent to the client, or makes it queue for too long. */
  get congested(): boolean {
    if (this.#blocked || this.link.down.silent) return true;
    const { lagMs, drainMs } = this.#down;
    return this.disturbed && (lagMs > MAX_LAG_MS || drainMs - this.link.down.latencyMs > MAX_DRAIN_MS);
  }

  /**
   * Starts to watch whether the client reads what reaches it. Bytes that a fault holds back do not count against it.
   * `clientPid` gives a process in the client's network, if that is not the emulator's own.
   */
  watchReader(clientPid: () => number | undefined): ReaderWatch {
    this.#readerWatch = new ReaderWatch({
      socket: this.#socket,
      time: this.#time,
      simulatedMs: this.link.nowMs,
      clientPid,
    });
    return this.#readerWatch;
  }

  /** Moves the delayed bytes that are due. Call this whenever time has passed or the faults have changed. */
  pump(): void {
    this.#up.pump();
    this.#down.pump();
  }

  /** While a connection is blocked, nothing moves either way, as behind a firewall that drops its packets. */
  setBlocked(blocked: boolean): void {
    if (blocked === this.#blocked) return;
    this.#blocked = blocked;
    this.pump();
  }

  /** Sets whether the connection is closed in the middle of the next write. */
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

  /** Closes the connection once all written data has been sent. */
  destroySoon(): void {
    this.end(() => this.destroy());
  }

  override _read(): void {
    const done = this.#resumeInput;
    this.#resumeInput = undefined;
    done?.();
  }

  override _write(bytes: Buffer, _: BufferEncoding, done: () => void): void {
    this.#down.write(bytes, done);
  }

  override _final(done: () => void): void {
    this.#down.whenEmpty(() => {
      this.#time.noteOutput();
      this.#socket.end(() => done());
    });
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#cancelIdleTimer?.();
    this.#time.noteOutput();
    this.#socket.destroy();
    this.#up.discard();
    this.#down.discard();
    done(error);
  }

  #writeToSocket(bytes: Buffer, done: () => void): void {
    this.#time.noteOutput();
    this.#readerWatch?.noteWrite(Math.min(bytes.length, MAX_WRITE_BYTES));
    this.#socket.write(bytes.subarray(0, MAX_WRITE_BYTES), (error) => {
      this.#lastActiveMs = this.#time.nowMs();
      if (error || bytes.length <= MAX_WRITE_BYTES) done();
      else this.#writeToSocket(bytes.subarray(MAX_WRITE_BYTES), done);
    });
  }

  #endInput(): void {
    if (this.destroyed) return;
    // During a fault, close at once. Otherwise the connection of a client that has left would stay open behind its
    // stalled data, and be reported as a second video reader.
    if (this.disturbed && !this.allowHalfOpen) this.destroy();
    else this.push(null);
  }

  /**
   * Spaces slices out, because a client would read those sent together as one. Each waits for a turn of the event loop.
   * The first of a write is also followed by 1 ms, in which a sleeping reader can wake.
   */
  #afterSlice(startsWrite: boolean, done: () => void): void {
    if (this.link.down.sliceBytes === Infinity) done();
    // On a busy machine the timer can fire before the event loop has polled for input, so `soon` is still needed.
    else if (startsWrite) this.#time.after(1, () => this.#time.soon(done));
    else this.#time.soon(done);
  }
}

/**
 * Returns the offset at which to cut a write: the middle of its payload, or after the next byte if the middle has been
 * sent. Returns undefined if too few bytes are left.
 */
function cutOffset(write: Buffer, sentBytes: number, headerBytes: number): number | undefined {
  const offset = Math.max(Math.ceil((headerBytes + write.length) / 2), sentBytes + 1);
  return offset < write.length ? offset : undefined;
}
