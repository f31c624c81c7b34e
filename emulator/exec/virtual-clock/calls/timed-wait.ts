// The kernel does the waiting, with no time-out. When the virtual deadline comes, the tracer interrupts the call and
// makes it look as if it had timed out.
import type { ClientClock } from '../client-clock.ts';
import { ERRNO } from '../linux/syscall.ts';
import { REGISTERS, SYSCALL_INSTRUCTION_BYTES, SYSCALLS } from '../linux/x86-64.ts';
import type { TracedThread } from '../traced-thread.ts';

/** Results that only a tracer sees. Each tells the kernel how to go on after a signal (include/linux/errno.h). */
const RESTART = { ifHandlerAsks: -512, always: -513, unlessHandled: -514, withRestartCall: -516 };
const INTERRUPTIONS = [-ERRNO.EINTR, ...Object.values(RESTART)];

export interface TimedWait {
  deadlineNs: number;
  /** The result of a call that has timed out. */
  timedOut: number;
  /** Takes the time-out off the call, and gives the way to put it back. */
  removeTimeout?(): () => void;
  /** Whether the kernel has ended the call with a real time-out that could not be taken off. */
  isRealTimeout?(result: number): boolean;
  /** Writes back what the kernel would have. */
  onEnd?(how: 'done' | 'timedOut' | 'signal', remainingNs: number): void;
  /** Whether the call goes on after a signal's handler as it does with no time-out. Most fail with EINTR instead. */
  restartsLikeUntimed?: boolean;
  /** Whether the time for which SIGSTOP holds the process does not count, as with a call that writes back what is left. */
  pausesWhileSuspended?: boolean;
}

/** A wait that a signal has interrupted. */
interface Interruption {
  wait: TimedWait;
  /** These two are what it takes to recognise its restart. */
  call: number;
  place: string;
  /** What the kernel gave. */
  result: number;
  remainingNs: number;
  waitsFor: TracedThread['waitsFor'];
  wasSuspended?: boolean;
}

const interrupted = new WeakMap<TracedThread, Interruption>();

const placeOf = (thread: TracedThread): string =>
  [REGISTERS.instruction, REGISTERS.stack, ...REGISTERS.arguments].map((offset) => thread.register(offset)).join();

export function waitUntil(thread: TracedThread, clock: ClientClock, wait: TimedWait): void {
  const call = thread.register(REGISTERS.syscall);
  const { waitsFor } = thread;
  const restoreTimeout = wait.removeTimeout?.();
  let isDue = false;
  thread.cancelTimer = clock.scheduleWaitEnd(wait.deadlineNs, thread.rank, () => {
    isDue = true;
    thread.interrupt();
  });
  thread.onReturn = (result) => {
    thread.cancelTimer?.();
    restoreTimeout?.();
    const remainingNs = Math.max(0, wait.deadlineNs - clock.nowNs);
    const isRealTimeout = wait.isRealTimeout?.(result) ?? false;
    if (!isRealTimeout && !INTERRUPTIONS.includes(result)) return wait.onEnd?.('done', remainingNs);
    if (isDue) {
      thread.setResult(wait.timedOut);
      return wait.onEnd?.('timedOut', 0);
    }
    if (wait.restartsLikeUntimed) return;
    interrupted.set(thread, { wait, call, place: placeOf(thread), result, remainingNs, waitsFor });
    if (isRealTimeout) {
      thread.setRegister(REGISTERS.instruction, thread.register(REGISTERS.instruction) - SYSCALL_INSTRUCTION_BYTES);
      return thread.setResult(SYSCALLS.restart_syscall);
    }
    // The kernel turns this into EINTR if a handler runs, and otherwise calls restart_syscall.
    thread.setResult(RESTART.withRestartCall);
    wait.onEnd?.('signal', remainingNs);
  };
}

/** Handles restart_syscall: a wait of ours goes on with its old deadline. */
export function restartWait(thread: TracedThread, clock: ClientClock): void {
  const earlier = interrupted.get(thread);
  interrupted.delete(thread);
  if (earlier?.place !== placeOf(thread)) return;
  thread.setRegister(REGISTERS.syscall, earlier.call);
  thread.waitsFor = earlier.waitsFor;
  const { wait, wasSuspended, remainingNs } = earlier;
  const deadlineNs = wasSuspended && wait.pausesWhileSuspended ? clock.nowNs + remainingNs : wait.deadlineNs;
  waitUntil(thread, clock, { ...wait, deadlineNs });
}

const NEVER_RESTARTED: number[] = [
  SYSCALLS.epoll_wait,
  SYSCALLS.epoll_pwait,
  SYSCALLS.epoll_pwait2,
  SYSCALLS.rt_sigtimedwait,
  SYSCALLS.semop,
  SYSCALLS.semtimedop,
  SYSCALLS.io_getevents,
];

/**
 * A traced thread is woken even by a signal that it ignores, such as SIGCHLD, and a few calls then fail with EINTR.
 * This has them go on instead, unless a handler runs. It is for a thread that has stopped on its way to a signal,
 * or that SIGCONT has just woken.
 */
export function hideIgnoredSignal(thread: TracedThread): void {
  if (thread.isSuspended) continueAfterSuspension(thread);
  else if (failsWhenInterrupted(thread)) thread.setResult(RESTART.unlessHandled);
}

const failsWhenInterrupted = (thread: TracedThread): boolean =>
  [-ERRNO.EINTR, RESTART.unlessHandled].includes(thread.register(REGISTERS.result)) &&
  NEVER_RESTARTED.includes(thread.register(REGISTERS.syscall));

/** After SIGSTOP and SIGCONT, those calls and the sockets' time-outs fail with EINTR even without a tracer. See signal(7). */
function continueAfterSuspension(thread: TracedThread): void {
  const earlier = interrupted.get(thread);
  const isOurs = earlier?.place === placeOf(thread) && thread.register(REGISTERS.result) === RESTART.withRestartCall;
  if (isOurs) earlier.wasSuspended = true;
  // This also makes the kernel forget the call, so that SIGCONT itself does not restart it.
  if (isOurs ? earlier.result === -ERRNO.EINTR : failsWhenInterrupted(thread)) thread.answer(-ERRNO.EINTR);
}
