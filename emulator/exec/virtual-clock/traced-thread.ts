import { readProc } from '../../network/proc.ts';
import type { CancelTimer } from '../../time/time-source.ts';
import { closeIfValid, openOrInvalid } from './linux/memory.ts';
import { PTRACE, ptrace } from './linux/ptrace.ts';
import { fixedBuffer, readInt64, syscall, writeInt64 } from './linux/syscall.ts';
import { REGISTERS, SYSCALLS, type SyscallName } from './linux/x86-64.ts';
import { SpinDetector } from './spin-detector.ts';
import type { TracedProcess } from './traced-process.ts';

const stat = fixedBuffer(160);
const signalInfo = fixedBuffer(128);
const CLOSING_BRACKET = 0x29;

const readStart = (descriptor: number): string =>
  stat.toString('latin1', 0, Math.max(0, syscall('pread64', descriptor, stat, stat.length)));

/** One thread of the client. While it is stopped at a system call, this reads and changes that call. */
export class TracedThread {
  readonly tid: number;
  readonly process: TracedProcess;
  /** Threads are numbered from 1 as they start. */
  readonly rank: number;
  readonly registers = fixedBuffer(REGISTERS.sizeBytes);
  readonly spin = new SpinDetector();
  /** Ends the timer that will wake it, or release it if it is being held. */
  cancelTimer: CancelTimer | undefined;
  /** Runs when the current call returns, with the call's result. */
  onReturn: ((result: number) => void) | undefined;
  /** What the current call waits for, if that lies outside the client and the emulator. */
  waitsFor: 'input' | 'output' | undefined;
  /** Whether the tracer keeps it stopped, because it spins or is in a very short sleep. */
  isHeld = false;
  /** Whether a signal such as SIGSTOP has stopped it. */
  isSuspended = false;
  #registersChanged = false;
  readonly #stat: number;
  #schedstat: number | undefined;

  constructor(tid: number, process: TracedProcess, rank: number) {
    this.tid = tid;
    this.process = process;
    this.rank = rank;
    process.addThread(tid);
    this.#stat = this.#open('stat');
  }

  /** The scheduler's letter for it: R is running or ready to, D waits for a disk, and S sleeps. */
  get state(): string {
    // The thread's name comes before it, in brackets, and only numbers come after.
    if (syscall('pread64', this.#stat, stat, stat.length) <= 0) return 'X';
    return String.fromCharCode(stat[stat.lastIndexOf(CLOSING_BRACKET) + 2]);
  }

  /** Slower than `state`, but exact: the kernel answers only once the thread has really left the processor's queue. */
  get isReallyAsleep(): boolean {
    return readProc(`${this.process.pid}/task/${this.tid}/syscall`) !== 'running';
  }

  /** The real processor time that it has used so far, and its page faults. */
  get usage(): { cpuNs: number; pageFaults: number } {
    this.#schedstat ??= this.#open('schedstat');
    const fields = readStart(this.#stat).split(') ').at(-1)?.split(' ') ?? [];
    const cpuNs = Number(readStart(this.#schedstat).split(' ')[0]);
    // A kernel without schedstat still counts in ticks of 10 ms.
    return { cpuNs: cpuNs || (Number(fields[11]) + Number(fields[12])) * 1e7, pageFaults: Number(fields[7]) };
  }

  /** Says whether the thread is still there. */
  loadRegisters(): boolean {
    return ptrace(PTRACE.getRegisters, this.tid, this.registers) === 0;
  }

  register(offset: number): number {
    return readInt64(this.registers, offset);
  }

  setRegister(offset: number, value: number): void {
    writeInt64(this.registers, offset, value);
    this.#registersChanged = true;
  }

  /** An argument that is a pointer or a `long`. */
  argument(index: number): number {
    return this.register(REGISTERS.arguments[index]);
  }

  /** An argument that is an `int`, whose upper 32 bits may hold anything. */
  intArgument(index: number): number {
    return this.registers.readInt32LE(REGISTERS.arguments[index]);
  }

  /** Changes an argument for the kernel only. Programs rely on these registers being the same after the call. */
  replaceArgument(index: number, value: number): () => void {
    const offset = REGISTERS.arguments[index];
    const original = this.registers.readBigInt64LE(offset);
    this.setRegister(offset, value);
    return () => {
      this.registers.writeBigInt64LE(original, offset);
      this.#registersChanged = true;
    };
  }

  replaceCall(name: SyscallName): void {
    this.setRegister(REGISTERS.syscall, SYSCALLS[name]);
  }

  /** Skips the call, which then seems to have given this result. */
  answer(result: number): void {
    this.setRegister(REGISTERS.syscall, -1);
    this.setResult(result);
  }

  setResult(result: number): void {
    this.setRegister(REGISTERS.result, result);
  }

  /** Ends the call that it sleeps in. */
  interrupt(): void {
    ptrace(PTRACE.interrupt, this.tid);
  }

  resume(signal = 0): void {
    if (signal && this.process.amendSignal && ptrace(PTRACE.getSignalInfo, this.tid, signalInfo) === 0) {
      this.process.amendSignal(signalInfo);
      ptrace(PTRACE.setSignalInfo, this.tid, signalInfo);
    }
    if (this.#registersChanged) ptrace(PTRACE.setRegisters, this.tid, this.registers);
    this.#registersChanged = this.isHeld = this.isSuspended = false;
    ptrace(this.onReturn || this.waitsFor ? PTRACE.continueToReturn : PTRACE.continue, this.tid, signal);
  }

  end(): void {
    this.cancelTimer?.();
    this.process.removeThread(this.tid);
    closeIfValid(this.#stat);
    closeIfValid(this.#schedstat ?? -1);
  }

  /** These files are read thousands of times in a flight, so they are kept open. */
  #open(name: string): number {
    return openOrInvalid(`/proc/${this.process.pid}/task/${this.tid}/${name}`);
  }
}
