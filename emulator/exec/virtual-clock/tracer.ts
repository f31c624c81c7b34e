import { readProc, statusField } from '../../network/proc.ts';
import type { VirtualTime } from '../../time/virtual-time.ts';
import type { ClientOutput } from '../client-output.ts';
import { clockReadHandlers } from './calls/clock-reads.ts';
import type { CallContext, Handlers } from './calls/handler.ts';
import { inputOutputHandlers } from './calls/input-output.ts';
import { RandomBytes } from './calls/random-bytes.ts';
import { alarmHandlers, posixTimerHandlers } from './calls/signal-timers.ts';
import { hideIgnoredSignal } from './calls/timed-wait.ts';
import { timerfdHandlers } from './calls/timerfd.ts';
import { waitHandlers } from './calls/waits.ts';
import { ClientClock } from './client-clock.ts';
import { cannotUse, explainDeniedTracing } from './errors.ts';
import { closeIfValid } from './linux/memory.ts';
import { eventMessage, nextStop, PTRACE, ptrace, type Stop, seize } from './linux/ptrace.ts';
import { seccompFilter } from './linux/seccomp-filter.ts';
import { ERRNO, SIGNALS, syscall } from './linux/syscall.ts';
import { AT_RANDOM, AT_SYSINFO_EHDR, auxiliaryVector, type PatchedVdso, patchVdso } from './linux/vdso.ts';
import { isNativeProgram, REGISTERS, SYSCALLS, type SyscallName } from './linux/x86-64.ts';
import { SPIN_STEP_NS } from './spin-detector.ts';
import { TracedProcess } from './traced-process.ts';
import { TracedThread } from './traced-thread.ts';

const AT_RANDOM_BYTES = 16;
const ENDING_SIGNALS = [SIGNALS.SIGINT, SIGNALS.SIGTERM];

export interface TracerListener {
  notice(message: string): void;
  /** Called each time that a thread has used up its allowance. */
  onSpin(thread: TracedThread): void;
}

/** Follows every thread and process of the client through ptrace, and passes their system calls to the handlers. */
export class Tracer {
  readonly clock: ClientClock;
  readonly threads = new Map<number, TracedThread>();
  readonly processes = new Map<number, TracedProcess>();
  /** The process of the command. It is the launcher until that has made its exec. */
  readonly root: TracedProcess;
  /** For the launcher to install. */
  readonly filter: Buffer;
  /** If it is set, it gets a copy of what the client prints. */
  output: ClientOutput | undefined;
  hasStarted = false;
  /** Whether the command has been asked to end, by `exec` or by a signal. */
  isEnding = false;
  processesEnded = 0;
  readonly #time: VirtualTime;
  readonly #listener: TracerListener;
  readonly #vdso: PatchedVdso;
  readonly #handlers = new Map<number, Handlers[SyscallName]>();
  readonly #random = new RandomBytes();
  /** New threads whose first stop is still to come. Processes are left out, since vfork keeps their parent from resting. */
  readonly #unstarted = new WeakSet<TracedThread>();
  #threadsSeen = 0;

  /** Starts to trace the launcher, or throws a `UsageError` that says why this machine does not allow it. */
  constructor(pid: number, time: VirtualTime, listener: TracerListener) {
    this.#time = time;
    this.#listener = listener;
    this.clock = new ClientClock(time);
    const vdso = patchVdso(this.clock.layout);
    if (!vdso)
      throw cannotUse(
        'This kernel has no vDSO that it can patch. Use a usual Linux kernel, not a sandbox that imitates one.',
      );
    this.#vdso = vdso;
    if (seize(pid) !== 0) throw cannotUse(explainDeniedTracing(pid));
    this.root = this.#threadOf(pid).process;
    checkAccess(this.root, vdso);

    const { notice } = listener;
    const context: CallContext = {
      clock: this.clock,
      notice,
      output: () => this.output,
      standardStreams: [0, 1, 2].map((each) => this.root.targetOf(each)),
    };
    const handlers: Handlers = {
      ...clockReadHandlers(context),
      ...waitHandlers(context),
      ...inputOutputHandlers(context, this.#random),
      ...alarmHandlers(context),
      ...posixTimerHandlers(context),
      ...timerfdHandlers(context, () => [...this.processes.values()]),
      ptrace: ({ process }) =>
        notice(
          `${process.name} tries to trace a process, which the virtual clock is already doing. To use a debugger, leave out --clock virtual.`,
        ),
    };
    const names = Object.keys(handlers) as SyscallName[];
    for (const name of names) this.#handlers.set(SYSCALLS[name], handlers[name]);
    this.filter = seccompFilter(names);
  }

  get hasCommandEnded(): boolean {
    return this.root.hasEnded && (!this.isEnding || this.processes.size === 0);
  }

  /** Chooses the client's random numbers. It must be called before the client starts. */
  seed(seed: number): void {
    this.#random.seed = seed;
  }

  /** Deals with one thread that has stopped, and lets it go on. Says whether there was one. */
  handleStop(): boolean {
    const stop = nextStop(false);
    if (stop) this.#handle(stop);
    return stop !== undefined;
  }

  killAll(): void {
    while (this.threads.size > 0) {
      for (const { pid } of this.processes.values()) syscall('kill', pid, SIGNALS.SIGKILL);
      const stop = nextStop(true);
      if (!stop) return;
      this.#handle(stop);
    }
  }

  #handle(stop: Stop): void {
    if (stop.kind === 'ended') {
      this.#forget(stop.tid);
      return;
    }
    const thread = this.#threadOf(stop.tid);
    switch (stop.kind) {
      case 'call':
        if (this.hasStarted && thread.loadRegisters()) {
          thread.spin.enter(this.#time.nowNs);
          this.#handlers.get(thread.register(REGISTERS.syscall))?.(thread);
        }
        this.#resumeOrHold(thread);
        break;
      case 'return': {
        const { onReturn } = thread;
        thread.onReturn = thread.waitsFor = undefined;
        thread.spin.enter(this.#time.nowNs);
        if (onReturn && thread.loadRegisters()) onReturn(thread.register(REGISTERS.result));
        this.#resumeOrHold(thread);
        break;
      }
      case 'newThread':
        // The new thread is known from here on, so the client cannot seem at rest before it has run.
        this.#adopt(eventMessage(thread.tid));
        thread.resume();
        break;
      case 'exec':
        this.#startProgram(thread);
        break;
      case 'jobControl':
        thread.isSuspended = true;
        ptrace(PTRACE.listen, thread.tid);
        break;
      default:
        if (this.#unstarted.delete(thread)) {
          // Otherwise the kernel would choose whether a new thread or its creator runs first.
          this.#hold(thread, this.#time.nowNs);
          break;
        }
        this.isEnding ||=
          stop.kind === 'signal' && thread.process === this.root && ENDING_SIGNALS.includes(stop.signal);
        if (thread.loadRegisters()) hideIgnoredSignal(thread);
        thread.resume(stop.kind === 'signal' ? stop.signal : 0);
    }
  }

  #resumeOrHold(thread: TracedThread): void {
    if (thread.isHeld) return;
    // A call that has a deadline goes on at once, and the thread is held when it returns.
    if (thread.onReturn || !thread.spin.takeStepForCalls()) {
      thread.resume();
      return;
    }
    this.#hold(thread, this.#time.nowNs + SPIN_STEP_NS - 1);
    this.#listener.onSpin(thread);
  }

  #hold(thread: TracedThread, untilNs: number): void {
    thread.isHeld = true;
    thread.cancelTimer = this.clock.schedule(untilNs, thread.rank, () => thread.resume());
  }

  /** A new thread may stop, and even end, before its parent reports it. */
  #adopt(tid: number): void {
    if (Number(statusField(readProc(`${tid}/status`), 'TracerPid')) > 0) this.#threadOf(tid);
  }

  #threadOf(tid: number): TracedThread {
    const known = this.threads.get(tid);
    if (known) return known;
    const status = readProc(`${tid}/status`);
    const [pid, parentPid] = ['Tgid', 'PPid'].map((field) => Number(statusField(status, field) ?? tid));
    const process = this.processes.get(pid) ?? new TracedProcess(pid, this.processes.get(parentPid));
    const thread = new TracedThread(tid, process, ++this.#threadsSeen);
    this.processes.set(pid, process);
    this.threads.set(tid, thread);
    if (this.hasStarted && tid !== pid) this.#unstarted.add(thread);
    return thread;
  }

  #forget(tid: number): void {
    this.threads.get(tid)?.end();
    this.threads.delete(tid);
    // A process's first thread is reported last.
    this.processes.get(tid)?.end();
    if (this.processes.delete(tid)) this.processesEnded++;
  }

  /** After an exec the process has one thread, new memory, and a fresh vDSO that tells the real time. */
  #startProgram({ tid, process, rank }: TracedThread): void {
    for (const other of [...this.threads.values()].filter((each) => each.process === process)) {
      other.end();
      this.threads.delete(other.tid);
    }
    const thread = new TracedThread(tid, process, rank);
    this.threads.set(tid, thread);
    process.followExec();
    this.hasStarted = true;
    if (thread.loadRegisters() && !this.#patchProgram(thread)) {
      this.#listener.notice(
        `${process.name} still sees the real time, because it is a 32-bit program or this user may not read it. Leave out --clock virtual.`,
      );
    }
    thread.resume();
  }

  #patchProgram(thread: TracedThread): boolean {
    const { process } = thread;
    if (!isNativeProgram(thread.registers)) return false;
    const values = auxiliaryVector(process.pid);
    const vdsoAddress = values.get(AT_SYSINFO_EHDR) ?? 0;
    if (!process.memory.write(vdsoAddress, this.#vdso.image)) return false;
    this.#random.write(process, values.get(AT_RANDOM) ?? 0, AT_RANDOM_BYTES);
    thread.setRegister(REGISTERS.programEntry, thread.register(REGISTERS.instruction));
    thread.setRegister(REGISTERS.instruction, vdsoAddress + this.#vdso.startOffset);
    return true;
  }
}

/** Tries on the launcher what will later be done to the client, so that a refusal comes before the client starts. */
function checkAccess(launcher: TracedProcess, { startOffset, image }: PatchedVdso): void {
  const copy = launcher.copyDescriptor(0);
  closeIfValid(copy);
  if (copy === -ERRNO.ENOSYS) throw cannotUse('It needs Linux 5.6 or later. Upgrade the kernel.');
  if (copy < 0) throw cannotUse(explainDeniedTracing(0));
  const address = (auxiliaryVector(launcher.pid).get(AT_SYSINFO_EHDR) ?? 0) + startOffset;
  if (!launcher.memory.write(address, image.subarray(startOffset, startOffset + 1))) {
    throw cannotUse('This kernel lets no debugger change code. Start it with proc_mem.force_override=ptrace.');
  }
}
