// The calls that sleep, or wait for something with a time-out. Each follows its manual page.
import { readProc, statusField } from '../../../network/proc.ts';
import { type ClockKind, clockKindOf } from '../client-clock.ts';
import { ERRNO } from '../linux/syscall.ts';
import { REGISTERS } from '../linux/x86-64.ts';
import { COSTS } from '../spin-detector.ts';
import type { TracedThread } from '../traced-thread.ts';
import {
  type CallContext,
  fromNs,
  type Handlers,
  isValidTime,
  TIMESPEC,
  TIMEVAL,
  type TimeUnitNs,
  toNs,
} from './handler.ts';
import { noteSignalTaken } from './signal-timers.ts';
import { restartWait, type TimedWait, waitUntil } from './timed-wait.ts';

const TIMER_ABSTIME = 1;
const FUTEX = { wait: 0, lockPi: 6, waitBitset: 9, operationMask: 0x7f, realtime: 256 };
/** In so short a sleep the thread is simply kept stopped, which is twice as fast. A signal then waits for its end. */
const LONGEST_HELD_SLEEP_NS = 1e6;
const FD_SETSIZE = 1024;
/** The kernel cannot sleep on the RAW and COARSE clocks. */
const CLOCKS_WITHOUT_SLEEP = [4, 5, 6];

type WaitDetails = Omit<TimedWait, 'deadlineNs' | 'removeTimeout'>;

export function waitHandlers({ clock, standardStreams }: CallContext): Handlers {
  const timeAt = (thread: TracedThread, index: number, unitNs: TimeUnitNs = TIMESPEC): number[] | undefined => {
    const address = thread.argument(index);
    const time = address === 0 ? undefined : thread.process.memory.readInt64s(address, 2);
    // Only select takes a timeval, and it lets the microseconds exceed a second.
    return time && (unitNs === TIMEVAL ? time.every((part) => part >= 0) : isValidTime(time)) ? time : undefined;
  };

  /** `endless` is the value of the argument at `index` that means no time-out. */
  const waitFor = (
    thread: TracedThread,
    durationNs: number,
    index: number,
    endless: number,
    details: WaitDetails,
  ): void => {
    if (durationNs === 0) thread.spin.charge(COSTS.poll);
    else {
      const removeTimeout = () => thread.replaceArgument(index, endless);
      waitUntil(thread, clock, { ...details, deadlineNs: clock.nowNs + durationNs, removeTimeout });
    }
  };

  const inMilliseconds = (thread: TracedThread, index: number): void => {
    const timeoutMs = thread.intArgument(index);
    if (timeoutMs >= 0) waitFor(thread, timeoutMs * 1e6, index, -1, { timedOut: 0 });
  };

  const relative = (thread: TracedThread, index: number, details: WaitDetails, unitNs?: TimeUnitNs): void => {
    const time = timeAt(thread, index, unitNs);
    if (time) waitFor(thread, toNs(time, unitNs), index, 0, details);
  };

  const absolute = (
    thread: TracedThread,
    index: number,
    kind: ClockKind | undefined,
    restartsLikeUntimed: boolean,
  ): void => {
    const time = timeAt(thread, index);
    if (!time || !kind) return;
    const removeTimeout = () => thread.replaceArgument(index, 0);
    const deadlineNs = clock.sinceStartNs(kind, time);
    waitUntil(thread, clock, { deadlineNs, removeTimeout, timedOut: -ERRNO.ETIMEDOUT, restartsLikeUntimed });
  };

  const sleep = (thread: TracedThread, deadlineNs: number, remainderAddress: number, nowNs = clock.nowNs): void => {
    if (deadlineNs <= nowNs) {
      thread.spin.charge(COSTS.poll);
      thread.answer(0);
      return;
    }
    if (deadlineNs - clock.nowNs <= LONGEST_HELD_SLEEP_NS) {
      thread.answer(0);
      thread.isHeld = true;
      thread.cancelTimer = clock.scheduleWaitEnd(deadlineNs, thread.rank, () => thread.resume());
      return;
    }
    waitUntil(thread, clock, {
      deadlineNs,
      timedOut: 0,
      removeTimeout() {
        thread.replaceCall('pause');
        return () => {};
      },
      onEnd(how, remainingNs) {
        if (how === 'signal' && remainderAddress)
          thread.process.memory.writeInt64s(remainderAddress, ...fromNs(remainingNs));
      },
    });
  };

  /** select, pselect6 and ppoll write the time that is left over their time-out. */
  const writingBack = (thread: TracedThread, index: number, unitNs: TimeUnitNs, onTimeout?: () => void): void => {
    const onEnd: TimedWait['onEnd'] = (how, remainingNs) => {
      thread.process.memory.writeInt64s(thread.argument(index), ...fromNs(remainingNs, unitNs));
      if (how === 'timedOut') onTimeout?.();
    };
    relative(thread, index, { timedOut: 0, onEnd, pausesWhileSuspended: true }, unitNs);
  };

  const noteInput = (thread: TracedThread, watchesInput: boolean): void => {
    if (watchesInput && thread.process.targetOf(0) === standardStreams[0]) thread.waitsFor = 'input';
  };

  const select = (thread: TracedThread, unitNs: TimeUnitNs): void => {
    const readable =
      thread.argument(1) && thread.intArgument(0) > 0 && thread.process.memory.read(thread.argument(1), 1);
    noteInput(thread, Boolean(readable && readable[0] & 1));
    writingBack(thread, 4, unitNs, () => clearDescriptorSets(thread));
  };

  return {
    nanosleep(thread) {
      const time = timeAt(thread, 0);
      if (time) sleep(thread, clock.nowNs + toNs(time), thread.argument(1));
    },
    clock_nanosleep(thread) {
      const [kind, time] = [clockKindOf(thread.intArgument(0)), timeAt(thread, 2)];
      if (!kind || !time || CLOCKS_WITHOUT_SLEEP.includes(thread.intArgument(0))) return;
      if (thread.intArgument(1) & TIMER_ABSTIME) {
        // Reads can have moved the other clock further than this one, which alone says whether the deadline has passed.
        sleep(thread, clock.sinceStartNs(kind, time), 0, clock.sinceStartNs(kind, clock.read(kind)));
      } else sleep(thread, clock.nowNs + toNs(time), thread.argument(3));
    },
    poll(thread) {
      noteInput(thread, pollsDescriptorZero(thread));
      inMilliseconds(thread, 2);
    },
    ppoll(thread) {
      noteInput(thread, pollsDescriptorZero(thread));
      writingBack(thread, 2, TIMESPEC);
    },
    select: (thread) => select(thread, TIMEVAL),
    pselect6: (thread) => select(thread, TIMESPEC),
    epoll_wait: (thread) => inMilliseconds(thread, 3),
    epoll_pwait: (thread) => inMilliseconds(thread, 3),
    epoll_pwait2: (thread) => relative(thread, 3, { timedOut: 0 }),
    futex(thread) {
      const flags = thread.intArgument(1);
      const operation = flags & FUTEX.operationMask;
      const kind = flags & FUTEX.realtime || operation === FUTEX.lockPi ? 'realtime' : 'monotonic';
      if (operation === FUTEX.wait) relative(thread, 3, { timedOut: -ERRNO.ETIMEDOUT });
      else absolute(thread, 3, kind, operation !== FUTEX.waitBitset);
    },
    futex_waitv: (thread) => absolute(thread, 3, clockKindOf(thread.intArgument(4)), true),
    futex_wait: (thread) => absolute(thread, 4, clockKindOf(thread.intArgument(5)), true),
    rt_sigtimedwait(thread) {
      const noteSignal = (): void => {
        const result = thread.register(REGISTERS.result);
        if (result > 0) noteSignalTaken(thread.process, result, thread.argument(1));
      };
      relative(thread, 2, { timedOut: -ERRNO.EAGAIN, onEnd: noteSignal });
      thread.onReturn ??= noteSignal;
    },
    semtimedop: (thread) => relative(thread, 3, { timedOut: -ERRNO.EAGAIN }),
    mq_timedsend: (thread) => absolute(thread, 4, 'realtime', true),
    mq_timedreceive: (thread) => absolute(thread, 4, 'realtime', true),
    io_getevents: (thread) => relative(thread, 4, { timedOut: 0 }),
    io_pgetevents: (thread) => relative(thread, 4, { timedOut: 0 }),
    sched_yield: (thread) => thread.spin.charge(COSTS.poll),
    restart_syscall: (thread) => restartWait(thread, clock),
    // Its time-outs lie in shared memory, where no tracer sees them. Programs do without it, as on an older kernel.
    io_uring_setup: (thread) => thread.answer(-ERRNO.ENOSYS),
  };
}

function pollsDescriptorZero(thread: TracedThread): boolean {
  const count = Math.min(thread.intArgument(1), FD_SETSIZE);
  const entries = count > 0 ? thread.process.memory.read(thread.argument(0), 8 * count) : undefined;
  for (let at = 0; entries && at < entries.length; at += 8) {
    if (entries.readInt32LE(at) === 0 && entries.readInt16LE(at + 4) !== 0) return true;
  }
  return false;
}

/** A select that times out reports that nothing is ready. */
function clearDescriptorSets(thread: TracedThread): void {
  let count = thread.intArgument(0);
  // Some programs pass a count that is larger than their sets. The kernel stops at the end of its table of descriptors.
  if (count > FD_SETSIZE) {
    count = Math.min(count, Number(statusField(readProc(`${thread.tid}/status`), 'FDSize') ?? 0));
  }
  const zeros = Buffer.alloc(8 * Math.ceil(count / 64));
  for (const index of [1, 2, 3])
    if (thread.argument(index)) thread.process.memory.writeData(thread.argument(index), zeros);
}
