import { readlinkSync } from 'node:fs';
import { readProc } from '../../network/proc.ts';
import { closeIfValid, Memory } from './linux/memory.ts';
import { fixedBuffer, readInt64, syscall } from './linux/syscall.ts';

const timespec = fixedBuffer(16);
/** Linux has this since 6.9. */
const PIDFD_THREAD = 0o200;

/** One process of the client. */
export class TracedProcess {
  readonly pid: number;
  /** Its place in the family tree, such as "1.2" for the command's second child. Unlike the pid, it is the same in each run. */
  readonly lineage: string;
  memory: Memory;
  hasEnded = false;
  /** The descriptors of `exec`'s standard input that it has added to an epoll set. */
  readonly watchedInputs = new Set<number>();
  /** Corrects the `siginfo` of a signal that the process is taking, if the tracer sent it in the kernel's place. */
  amendSignal: ((info: Buffer) => void) | undefined;
  readonly #tids = new Set<number>();
  #children = 0;
  #pidfd: number | undefined;

  constructor(pid: number, parent: TracedProcess | undefined) {
    this.pid = pid;
    this.lineage = parent ? `${parent.lineage}.${++parent.#children}` : '1';
    this.memory = new Memory(pid);
  }

  /** The real processor time that all its threads have used. */
  get realCpuNs(): number {
    // This is the clock id that clock_getcpuclockid(3) would give.
    syscall('clock_gettime', (~this.pid << 3) | 2, timespec);
    return readInt64(timespec, 0) * 1e9 + readInt64(timespec, 8);
  }

  get name(): string {
    return readProc(`${this.pid}/comm`);
  }

  /** The thread through which its descriptors are reached. That is the first one, unless it has called pthread_exit. */
  get liveTid(): number {
    return this.#tids.values().next().value ?? this.pid;
  }

  addThread(tid: number): void {
    this.#tids.add(tid);
  }

  removeThread(tid: number): void {
    if (tid === this.liveTid && !this.hasEnded) {
      closeIfValid(this.#pidfd ?? -1);
      this.#pidfd = undefined;
    }
    this.#tids.delete(tid);
  }

  /** What one of its descriptors refers to, such as "/dev/urandom" or "socket:[1234]". */
  targetOf(descriptor: number): string {
    try {
      return readlinkSync(`/proc/${this.liveTid}/fd/${descriptor}`);
    } catch {
      return '';
    }
  }

  /** Lends `use` a copy of one of its descriptors. The copy is closed at once, so that the file ends when the process closes it. */
  withDescriptor<Result>(descriptor: number, use: (copy: number) => Result): Result | undefined {
    const copy = this.copyDescriptor(descriptor);
    try {
      return copy < 0 ? undefined : use(copy);
    } finally {
      closeIfValid(copy);
    }
  }

  /** Gives a descriptor of ours for the same open file, or a negative error number. */
  copyDescriptor(descriptor: number): number {
    this.#pidfd ??= syscall('pidfd_open', this.liveTid, this.liveTid === this.pid ? 0 : PIDFD_THREAD);
    return this.#pidfd < 0 ? this.#pidfd : syscall('pidfd_getfd', this.#pidfd, descriptor);
  }

  followExec(): void {
    this.memory.close();
    this.memory = new Memory(this.pid);
    this.watchedInputs.clear();
  }

  end(): void {
    this.hasEnded = true;
    this.memory.close();
    closeIfValid(this.#pidfd ?? -1);
    this.#pidfd = -1;
  }
}
