// The timers that send a signal: alarm, setitimer and POSIX timers. Those that count processor time stay with the kernel.
import { readProc } from '../../namespaces/proc.ts';
import { type ClockKind, clockKindOf } from '../client-clock.ts';
import type { Memory } from '../linux/memory.ts';
import { ERRNO, fixedBuffer, SIGNALS, syscall } from '../linux/syscall.ts';
import type { TracedProcess } from '../traced-process.ts';
import type { TracedThread } from '../traced-thread.ts';
import { type CallContext, type Handlers, TIMESPEC, TIMEVAL } from './handler.ts';
import { IntervalTimer, isValidSetting } from './interval-timer.ts';

const ITIMER_REAL = 0;
const TIMER_ABSTIME = 1;
const SIGEV = { none: 1, threadId: 4 };
const SI_TIMER = -2;

/** Skips the call, and writes a timer's setting to an address unless that is null. */
function answerWithSetting(thread: TracedThread, address: number, setting: number[]): void {
  thread.answer(address === 0 || thread.process.memory.writeInt64s(address, ...setting) ? 0 : -ERRNO.EFAULT);
}

export function alarmHandlers({ clock }: CallContext): Handlers {
  // alarm and setitimer share one timer. It lasts through exec, and a forked child does not get it.
  const timers = new WeakMap<TracedProcess, IntervalTimer>();
  const timerOf = ({ process }: TracedThread): IntervalTimer => {
    const timer =
      timers.get(process) ??
      new IntervalTimer(clock, () => !process.hasEnded && syscall('kill', process.pid, SIGNALS.SIGALRM) === 0);
    timers.set(process, timer);
    return timer;
  };
  return {
    alarm(thread) {
      const [, , seconds, microseconds] = timerOf(thread).get(TIMEVAL);
      timerOf(thread).set([0, 0, thread.intArgument(0) >>> 0, 0], thread.rank);
      // It rounds to the nearest second, but never down to 0.
      thread.answer(seconds + Number(microseconds >= 500_000 || (seconds === 0 && microseconds > 0)));
    },
    setitimer(thread) {
      const setting = thread.argument(1) === 0 ? [0, 0, 0, 0] : thread.process.memory.readInt64s(thread.argument(1), 4);
      if (thread.intArgument(0) !== ITIMER_REAL || !isValidSetting(setting, TIMEVAL)) return;
      answerWithSetting(thread, thread.argument(2), timerOf(thread).get(TIMEVAL));
      // Stopping it also forgets its period.
      timerOf(thread).set(setting[2] || setting[3] ? setting : [0, 0, 0, 0], thread.rank, TIMEVAL);
    },
    getitimer(thread) {
      if (thread.intArgument(0) !== ITIMER_REAL || thread.argument(1) === 0) return;
      answerWithSetting(thread, thread.argument(1), timerOf(thread).get(TIMEVAL));
    },
  };
}

interface PosixTimer {
  kind: ClockKind;
  timer: IntervalTimer;
  /** The expiries that sent no signal, because the last one was still pending. */
  overruns: number;
}

/** The kernel creates each timer, and so checks the arguments and gives the id, but it is never armed there. */
export function posixTimerHandlers({ clock }: CallContext): Handlers {
  // They are kept with the process's memory, since exec deletes both.
  const timers = new WeakMap<Memory, Map<number, PosixTimer>>();
  const timerOf = (thread: TracedThread): PosixTimer | undefined =>
    timers.get(thread.process.memory)?.get(thread.intArgument(0));

  const add = (thread: TracedThread, kind: ClockKind): void => {
    const { process } = thread;
    const { memory } = process;
    const id = memory.read(thread.argument(2), 4)?.readInt32LE() ?? 0;
    const notification = notificationOf(id, thread.argument(1) ? memory.read(thread.argument(1), 20) : undefined);
    const expire = (count: number): boolean => {
      if (process.hasEnded || process.memory !== memory) return false;
      if (!notification) return true;
      const { signal, tid, info } = notification;
      if (isPending(tid ?? process.pid, signal, tid === undefined)) entry.overruns += count;
      else {
        entry.overruns = count - 1;
        info.writeInt32LE(Math.min(entry.overruns, 2 ** 31 - 1), 20);
        if (tid === undefined) syscall('rt_sigqueueinfo', process.pid, signal, info);
        else syscall('rt_tgsigqueueinfo', process.pid, tid, signal, info);
      }
      return true;
    };
    const entry: PosixTimer = { kind, timer: new IntervalTimer(clock, expire), overruns: 0 };
    timers.set(memory, (timers.get(memory) ?? new Map()).set(id, entry));
  };

  return {
    timer_create(thread) {
      const kind = clockKindOf(thread.intArgument(0));
      if (kind) thread.onReturn = (result) => void (result === 0 && add(thread, kind));
    },
    timer_settime(thread) {
      const [entry, setting] = [timerOf(thread), thread.process.memory.readInt64s(thread.argument(2), 4)];
      if (!entry || !isValidSetting(setting)) return;
      answerWithSetting(thread, thread.argument(3), entry.timer.get());
      entry.timer.set(setting, thread.rank, TIMESPEC, thread.intArgument(1) & TIMER_ABSTIME ? entry.kind : undefined);
    },
    timer_gettime(thread) {
      const entry = timerOf(thread);
      if (entry && thread.argument(1)) answerWithSetting(thread, thread.argument(1), entry.timer.get());
    },
    timer_getoverrun(thread) {
      const entry = timerOf(thread);
      if (entry) thread.answer(Math.min(entry.overruns, 2 ** 31 - 1));
    },
    timer_delete(thread) {
      timerOf(thread)?.timer.stop();
      timers.get(thread.process.memory)?.delete(thread.intArgument(0));
    },
  };
}

/** Reads a `sigevent`, and builds the `siginfo` that the kernel would send for it. Without one, a timer sends SIGALRM. */
function notificationOf(
  id: number,
  event: Buffer | undefined,
): { signal: number; tid?: number; info: Buffer } | undefined {
  const how = event?.readInt32LE(12);
  if (how === SIGEV.none) return undefined;
  const signal = event?.readInt32LE(8) ?? SIGNALS.SIGALRM;
  const info = fixedBuffer(128);
  info.writeInt32LE(signal, 0);
  info.writeInt32LE(SI_TIMER, 8);
  info.writeInt32LE(id, 16);
  if (event) event.copy(info, 24, 0, 8);
  else info.writeInt32LE(id, 24);
  return { signal, info, tid: how === SIGEV.threadId ? event?.readInt32LE(16) : undefined };
}

function isPending(tid: number, signal: number, forProcess: boolean): boolean {
  const mask = (forProcess ? /^ShdPnd:\s*(\w+)/m : /^SigPnd:\s*(\w+)/m).exec(readProc(`${tid}/status`))?.[1] ?? '0';
  return ((BigInt(`0x${mask}`) >> BigInt(signal - 1)) & 1n) === 1n;
}
