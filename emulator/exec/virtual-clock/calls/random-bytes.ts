import { type Random, seededRandom } from '../../../../physics/random.ts';
import { ERRNO } from '../linux/syscall.ts';
import type { TracedProcess } from '../traced-process.ts';
import type { TracedThread } from '../traced-thread.ts';

export const RANDOM_DEVICES = ['/dev/urandom', '/dev/random'];

/** A read may always give less than was asked for. */
const MOST_BYTES = 32 * 2 ** 20;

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
    return process.memory.write(address, bytes) ? bytes.length : -ERRNO.EFAULT;
  }

  answer(thread: TracedThread, address: number, wantedBytes: number): void {
    thread.answer(this.write(thread.process, address, wantedBytes));
  }
}
