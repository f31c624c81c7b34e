import { type Random, seededRandom } from '../../../../physics/random.ts';
import { ERRNO } from '../linux/syscall.ts';
import type { TracedProcess } from '../traced-process.ts';
import type { TracedThread } from '../traced-thread.ts';

export const RANDOM_DEVICES = ['/dev/urandom', '/dev/random'];

/** A read may always give less than was asked for. */
const MOST_BYTES = 32 * 2 ** 20;
const IOV_MAX = 1024;

/** Takes the place of the kernel's random numbers. Each process has a stream of its own, so their order does not matter. */
export class RandomBytes {
  seed = 0;
  readonly #streams = new WeakMap<TracedProcess, Random>();

  /** Gives the number of bytes written, or a negative error number. */
  write(process: TracedProcess, address: number, wantedBytes: number): number {
    const random = this.#streams.get(process) ?? seededRandom(this.seed, `client process ${process.lineage}`);
    this.#streams.set(process, random);
    const bytes = Buffer.alloc(Math.max(0, Math.min(wantedBytes, MOST_BYTES)));
    for (let at = 0; at < bytes.length; at++) bytes[at] = random.next() * 256;
    return process.memory.writeData(address, bytes) ? bytes.length : -ERRNO.EFAULT;
  }

  answer(thread: TracedThread, address: number, wantedBytes: number): void {
    thread.answer(this.write(thread.process, address, wantedBytes));
  }

  /** For readv, whose buffers are listed at `address`. A list that is wrong is left to the kernel. */
  answerScattered(thread: TracedThread, address: number, count: number): void {
    const list = count > 0 && count <= IOV_MAX ? thread.process.memory.readInt64s(address, 2 * count) : undefined;
    if (!list) return;
    let totalBytes = 0;
    for (let at = 0; at < list.length; at += 2) {
      const written = this.write(thread.process, list[at], list[at + 1]);
      totalBytes = written < 0 ? totalBytes || written : totalBytes + written;
      if (written !== list[at + 1]) break;
    }
    thread.answer(totalBytes);
  }
}
