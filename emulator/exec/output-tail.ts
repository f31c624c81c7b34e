import type { ChildProcess } from 'node:child_process';
import { readOutput } from './piped-output.ts';

const KEPT_BYTES = 64 * 1024;

/** Keeps the end of what a client prints, on both its streams. */
export class OutputTail {
  #chunks: Buffer[] = [];
  #keptBytes = 0;
  #leftOutBytes = 0;
  #closed: Promise<unknown> = Promise.resolve();

  follow(client: ChildProcess): void {
    this.#closed = readOutput(client, (_, chunk) => this.#add(chunk));
  }

  /** Resolves when the client has ended and all its output has been read. */
  async text(): Promise<string> {
    await this.#closed;
    const gap = this.#leftOutBytes > 0 ? `[${this.#leftOutBytes} bytes were left out]\n` : '';
    return gap + Buffer.concat(this.#chunks).toString();
  }

  #add(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#keptBytes += chunk.length;
    if (this.#keptBytes < 2 * KEPT_BYTES) return;
    this.#chunks = [Buffer.concat(this.#chunks).subarray(-KEPT_BYTES)];
    this.#leftOutBytes += this.#keptBytes - KEPT_BYTES;
    this.#keptBytes = KEPT_BYTES;
  }
}
