import { readFile } from 'node:fs/promises';
import type { Socket } from 'node:net';
import type { TimeSource } from '../time/time-source.ts';
import { readProc } from './proc.ts';
import { findTcpQueues, type TcpQueues } from './tcp-queues.ts';

/** A client is behind once it has left a byte unread for this long. */
const MAX_UNREAD_MS = 1250;
/** Listing the sockets takes the kernel several milliseconds, so it is done no more often than this. */
const SAMPLE_MS = 250;
/** Linux acknowledges within this time. Until then, bytes can be in the queues of both ends. */
const LONGEST_ACK_DELAY_MS = 200;
/** Writes this close together are remembered as one. */
const WRITE_RESOLUTION_MS = 25;

interface ReaderWatchParts {
  socket: Socket;
  time: TimeSource;
  simulatedMs(): number;
  /** A process in the client's network, if that is not the emulator's own. */
  clientPid(): number | undefined;
}

interface Write {
  /** The number of bytes written to the socket, up to the end of this write. */
  endOffset: number;
  atMs: number;
  simulatedMs: number;
}

/**
 * Tells whether a client keeps up with what is written to its connection. The kernel accepts megabytes for a client
 * that reads nothing, and Node cannot shrink a TCP socket's buffers, so this looks at the kernel's queues. Only Linux
 * shows them. Elsewhere, bytes count as read once the kernel has taken them.
 */
export class ReaderWatch {
  readonly #parts: ReaderWatchParts;
  /** The writes that the client is not known to have read, oldest first. */
  #writes: Write[] = [];
  #writtenBytes = 0;
  #nextSampleMs = 0;
  /** Java opens IPv4 connections on IPv6 sockets. The table that had the client's socket last is searched first. */
  #tables = ['tcp', 'tcp6'];
  #isBehind = false;

  constructor(parts: ReaderWatchParts) {
    this.#parts = parts;
  }

  noteWrite(bytes: number): void {
    const { time, simulatedMs } = this.#parts;
    const endOffset = this.#writtenBytes + bytes;
    this.#writtenBytes = endOffset;
    const latest = this.#writes.at(-1);
    if (latest && time.nowMs() - latest.atMs < WRITE_RESOLUTION_MS) latest.endOffset = endOffset;
    else this.#writes.push({ endOffset, atMs: time.nowMs(), simulatedMs: simulatedMs() });
  }

  /**
   * Whether the client has fallen behind, and has not read everything since. Ask before each write. The answer is that
   * of the last sample, and a new one is started if it could differ.
   */
  isBehind(): boolean {
    if (this.#parts.time.nowMs() >= this.#nextSampleMs && (this.#isBehind || this.#hasOldWrite())) void this.#sample();
    return this.#isBehind;
  }

  /** Both clocks must agree, so that neither a fast simulation nor a suspended emulator is blamed on the client. */
  #hasOldWrite(): boolean {
    const { time, simulatedMs } = this.#parts;
    const [oldest] = this.#writes;
    return Boolean(oldest) && Math.min(time.nowMs() - oldest.atMs, simulatedMs() - oldest.simulatedMs) >= MAX_UNREAD_MS;
  }

  async #sample(): Promise<void> {
    const { socket, time } = this.#parts;
    this.#nextSampleMs = Infinity;
    const startMs = time.nowMs();
    const unreadBytes = (await this.#bytesInKernel(startMs)) + socket.writableLength;
    this.#writes = this.#writes.filter(({ endOffset }) => endOffset > this.#writtenBytes - unreadBytes);
    this.#isBehind = this.#isBehind ? unreadBytes > 0 : this.#hasOldWrite();
    this.#nextSampleMs = startMs + SAMPLE_MS;
  }

  async #bytesInKernel(nowMs: number): Promise<number> {
    const { socket } = this.#parts;
    const drone = { address: socket.localAddress, port: socket.localPort };
    const client = { address: socket.remoteAddress, port: socket.remotePort };
    let theirs: TcpQueues | undefined;
    for (const name of this.#tables) {
      theirs = findTcpQueues(await this.#read(`${this.#parts.clientPid() ?? 'self'}/net/${name}`), client, drone);
      if (!theirs) continue;
      this.#tables = [name];
      break;
    }
    if (theirs?.receiveBytes === 0) return 0;
    const sendBytes = findTcpQueues(await this.#read('self/net/tcp'), drone, client)?.sendBytes ?? 0;
    if (!theirs) return sendBytes;
    const acknowledged = this.#writes.findLast(({ atMs }) => atMs <= nowMs - LONGEST_ACK_DELAY_MS);
    const recentBytes = this.#writtenBytes - (acknowledged?.endOffset ?? 0);
    return theirs.receiveBytes + Math.max(0, sendBytes - recentBytes);
  }

  /** Real time must not wait for the kernel, and virtual time must not move on without it. */
  async #read(path: string): Promise<string> {
    return this.#parts.time.isVirtual ? readProc(path) : readFile(`/proc/${path}`, 'latin1').catch(() => '');
  }
}
