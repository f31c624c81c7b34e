import { fixedBuffer, int64s, syscall } from './syscall.ts';

const MASK_BYTES = 128;
const PR_SET_TIMERSLACK = 29;

/** The processors that this thread may run on. */
export function allowedProcessors(): Buffer {
  const mask = fixedBuffer(MASK_BYTES);
  syscall('sched_getaffinity', 0, MASK_BYTES, mask);
  return mask;
}

/** A set that holds only the processor which this thread is running on. */
export function currentProcessor(): Buffer {
  const number = fixedBuffer(4);
  syscall('getcpu', number);
  const mask = fixedBuffer(MASK_BYTES);
  mask[number.readUInt32LE() >> 3] = 1 << (number.readUInt32LE() & 7);
  return mask;
}

/** A `tid` of 0 is this thread. Threads and processes that it starts later inherit the set. */
export const runOn = (tid: number, processors: Buffer): void =>
  void syscall('sched_setaffinity', tid, MASK_BYTES, processors);

export const yieldProcessor = (): void => void syscall('sched_yield');

/** Without this, the kernel adds up to 50 µs to each of this thread's sleeps. */
export const makeSleepsExact = (): void => void syscall('prctl', PR_SET_TIMERSLACK, 1);

/** Blocks the whole thread, event loop included. */
export const sleepNs = (durationNs: number): void => void syscall('nanosleep', int64s(0, durationNs));
