// The timers that send a signal: alarm, setitimer and POSIX timers. Those that count processor time stay with the kernel.
import { readProc, statusField } from '../../../network/proc.ts';
import { type ClockKind, clockKindOf } from '../client-clock.ts';
import type { Memory } from '../linux/memory.ts';
import { fixedBuffer, SIGNALS, syscall } from '../linux/syscall.ts';
import type { TracedProcess } from '../traced-process.ts';
import type { TracedThread } from '../traced-thread.ts';
import { type CallContext, type Handlers, TIMESPEC, TIMEVAL } from './handler.ts';
import { answerWithSetting, IntervalTimer, isValidSetting, withoutIdlePeriod } from './interval-timer.ts';

const ITIMER_REAL = 0;
const TIMER_ABSTIME = 1;
const SIGEV = { none: 1, threadId: 4 };
const SI = { user: 0, timer: -2, kernel: 128 };
/** Byte offsets in `siginfo_t`, and in the `signalfd_siginfo` that a read of a signalfd gives. */
const SIGINFO = { sizeBytes: 128, signal: 0, code: 8, pid: 16, uid: 20, timerId: 16, overruns: 20, value: 24 };
const SIGNALFD_INFO = { ...SIGINFO, pid: 12, uid: 16, timerId: 24, overruns: 32, value: 48 };
const MOST_OVERRUNS = 2 ** 31 - 1;

/** alarm and setitimer share one timer. It lasts through exec, and a forked child does not get it. */
const alarms = new WeakMap<TracedProcess, IntervalTimer>();
/** The processes that have been sent a SIGALRM by that timer, and have not yet taken it. */
const withPendingAlarm = new WeakSet<TracedProcess>();
/** POSIX timers are kept with the process's memory, since exec deletes both. */
const posixTimers = new WeakMap<Memory, Map<number, PosixTimer>>();

export function alarmHandlers({ clock }: CallContext): Handlers {
  const timerOf = ({ process }: TracedThread): IntervalTimer => {
    const timer = alarms.get(process) ?? new IntervalTimer(clock, () => sendAlarm(process));
    alarms.set(process, timer);
    return timer;
  };
  const sendAlarm = (process: TracedProcess): boolean => {
    withPendingAlarm.add(process);
    watchSignals(process);
    return !process.hasEnded && syscall('kill', process.pid, SIGNALS.SIGALRM) === 0;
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
      timerOf(thread).set(withoutIdlePeriod(setting), thread.rank, TIMEVAL);
    },
    getitimer(thread) {
      if (thread.intArgument(0) !== ITIMER_REAL || thread.argument(1) === 0) return;
      answerWithSetting(thread, thread.argument(1), timerOf(thread).get(TIMEVAL));
    },
  };
}

interface PosixTimer {
  kind: ClockKind;
  signal: number | undefined;
  timer: IntervalTimer;
  /** While its signal is pending, this counts the further expiries, which send none. */
  pendingOverruns?: number;
  /** That count for the last signal that was taken. */
  overruns: number;
}

/** The kernel creates each timer, and so checks the arguments and gives the id, but it is never armed there. */
export function posixTimerHandlers({ clock }: CallContext): Handlers {
  const timerOf = (thread: TracedThread): PosixTimer | undefined =>
    posixTimers.get(thread.process.memory)?.get(thread.intArgument(0));

  const add = (thread: TracedThread, kind: ClockKind): void => {
    const { process } = thread;
    const { memory } = process;
    const id = memory.read(thread.argument(2), 4)?.readInt32LE() ?? 0;
    const notification = notificationOf(id, thread.argument(1) ? memory.read(thread.argument(1), 20) : undefined);
    const expire = (count: number): boolean => {
      if (process.hasEnded || process.memory !== memory) return false;
      if (!notification) return true;
      const { signal, tid, info } = notification;
      if (entry.pendingOverruns !== undefined && isPending(tid ?? process.pid, signal, tid === undefined)) {
        entry.pendingOverruns += count;
      } else {
        entry.pendingOverruns = count - 1;
        watchSignals(process);
        if (tid === undefined) syscall('rt_sigqueueinfo', process.pid, signal, info);
        else syscall('rt_tgsigqueueinfo', process.pid, tid, signal, info);
      }
      return true;
    };
    const entry: PosixTimer = {
      kind,
      signal: notification?.signal,
      timer: new IntervalTimer(clock, expire),
      overruns: 0,
    };
    posixTimers.set(memory, (posixTimers.get(memory) ?? new Map()).set(id, entry));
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
      const absoluteOn = thread.intArgument(1) & TIMER_ABSTIME ? entry.kind : undefined;
      entry.timer.set(withoutIdlePeriod(setting), thread.rank, TIMESPEC, absoluteOn);
      entry.overruns = 0;
      entry.pendingOverruns &&= 0;
    },
    timer_gettime(thread) {
      const entry = timerOf(thread);
      if (entry && thread.argument(1)) answerWithSetting(thread, thread.argument(1), entry.timer.get());
    },
    timer_getoverrun(thread) {
      const entry = timerOf(thread);
      if (entry) thread.answer(entry.overruns);
    },
    timer_delete(thread) {
      timerOf(thread)?.timer.stop();
      posixTimers.get(thread.process.memory)?.delete(thread.intArgument(0));
    },
  };
}

function watchSignals(process: TracedProcess): void {
  process.amendSignal ??= (info) => amend(process, info, SIGINFO);
}

/** A timer's overruns are known only when its signal is taken, and no process may send a signal as the kernel. */
function amend(process: TracedProcess, info: Buffer, layout: typeof SIGINFO): void {
  const code = info.readInt32LE(layout.code);
  if (code === SI.user && info.readInt32LE(layout.signal) === SIGNALS.SIGALRM && withPendingAlarm.delete(process)) {
    info.writeInt32LE(SI.kernel, layout.code);
    info.writeInt32LE(0, layout.pid);
    info.writeInt32LE(0, layout.uid);
  }
  const entry = code === SI.timer && posixTimers.get(process.memory)?.get(info.readInt32LE(layout.timerId));
  if (entry) info.writeInt32LE(settleOverruns(entry), layout.overruns);
}

function amendAt(process: TracedProcess, address: number, layout: typeof SIGINFO): void {
  const info = process.memory.read(address, layout.sizeBytes);
  if (!info) return;
  amend(process, info, layout);
  process.memory.writeData(address, info);
}

/** For a sigtimedwait that has taken this signal, and has written its `siginfo` to `address` unless that is null. */
export function noteSignalTaken(process: TracedProcess, signal: number, address: number): void {
  if (!process.amendSignal) return;
  if (address) amendAt(process, address, SIGINFO);
  else {
    if (signal === SIGNALS.SIGALRM) withPendingAlarm.delete(process);
    // Of the timers that share this signal, the one whose turn it was is not known. It is taken to be the oldest.
    const entries = [...(posixTimers.get(process.memory)?.values() ?? [])];
    const entry = entries.find((each) => each.signal === signal && each.pendingOverruns !== undefined);
    if (entry) settleOverruns(entry);
  }
}

/** For a read of a signalfd that has put this many bytes at `address`. */
export function noteSignalsRead(process: TracedProcess, address: number, sizeBytes: number): void {
  if (!process.amendSignal) return;
  for (let at = 0; at < sizeBytes; at += SIGNALFD_INFO.sizeBytes) amendAt(process, address + at, SIGNALFD_INFO);
}

function settleOverruns(entry: PosixTimer): number {
  entry.overruns = Math.min(entry.pendingOverruns ?? 0, MOST_OVERRUNS);
  entry.pendingOverruns = undefined;
  return entry.overruns;
}

/** Reads a `sigevent`, and builds the `siginfo` that the kernel would send for it. Without one, a timer sends SIGALRM. */
function notificationOf(
  id: number,
  event: Buffer | undefined,
): { signal: number; tid?: number; info: Buffer } | undefined {
  const how = event?.readInt32LE(12);
  if (how === SIGEV.none) return undefined;
  const signal = event?.readInt32LE(8) ?? SIGNALS.SIGALRM;
  const info = fixedBuffer(SIGINFO.sizeBytes);
  info.writeInt32LE(signal, SIGINFO.signal);
  info.writeInt32LE(SI.timer, SIGINFO.code);
  info.writeInt32LE(id, SIGINFO.timerId);
  if (event) event.copy(info, SIGINFO.value, 0, 8);
  else info.writeInt32LE(id, SIGINFO.value);
  return { signal, info, tid: how === SIGEV.threadId ? event?.readInt32LE(16) : undefined };
}

function isPending(tid: number, signal: number, forProcess: boolean): boolean {
  const mask = statusField(readProc(`${tid}/status`), forProcess ? 'ShdPnd' : 'SigPnd') ?? '0';
  return ((BigInt(`0x${mask}`) >> BigInt(signal - 1)) & 1n) === 1n;
}
