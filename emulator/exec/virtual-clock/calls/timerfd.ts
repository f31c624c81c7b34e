// A timerfd stays the kernel's, so that reading, polling, copying and closing it all work as ever. It is armed for the far
// future, with a period that is really a number by which we know it, and the tracer sets its count of expiries.
import { readdirSync } from 'node:fs';
import { readProc } from '../../../network/proc.ts';
import { clockKindOf } from '../client-clock.ts';
import { int64s, syscall } from '../linux/syscall.ts';
import type { TracedProcess } from '../traced-process.ts';
import type { TracedThread } from '../traced-thread.ts';
import { type CallContext, type Handlers, TIMESPEC } from './handler.ts';
import { answerWithSetting, IntervalTimer, isValidSetting } from './interval-timer.ts';

const TFD_TIMER_ABSTIME = 1;
const KNOWN_FLAGS = 3;
const TFD_IOC_SET_TICKS = 0x40085400;
const FAR_FUTURE_S = 2 ** 31;

interface TimerfdInfo {
  clockId: number;
  unreadExpiries: number;
  /** It is 0 for one that was never set. */
  id: number;
}

function infoOf({ liveTid }: TracedProcess, descriptor: number): TimerfdInfo | undefined {
  const match = /^clockid: (\d+)\nticks: (\d+)\n.*^it_interval: \((\d+)/ms.exec(
    readProc(`${liveTid}/fdinfo/${descriptor}`),
  );
  return match ? { clockId: Number(match[1]), unreadExpiries: Number(match[2]), id: Number(match[3]) } : undefined;
}

function descriptorsOf({ liveTid }: TracedProcess): number[] {
  try {
    return readdirSync(`/proc/${liveTid}/fd`).map(Number);
  } catch {
    return [];
  }
}

export function timerfdHandlers({ clock, notice }: CallContext, processes: () => TracedProcess[]): Handlers {
  const timers = new Map<number, IntervalTimer>();
  let lastId = 0;

  const addTimer = (thread: TracedThread): number => {
    const id = ++lastId;
    let place: { process: TracedProcess; descriptor: number } | undefined = {
      process: thread.process,
      descriptor: thread.intArgument(0),
    };
    const holdsIt = (each: typeof place): boolean =>
      each !== undefined && !each.process.hasEnded && infoOf(each.process, each.descriptor)?.id === id;
    const expire = (count: number): boolean => {
      // The descriptor may have been closed, and a copy of it may live on anywhere.
      if (!holdsIt(place))
        place = processes()
          .flatMap((process) => descriptorsOf(process).map((descriptor) => ({ process, descriptor })))
          .find(holdsIt);
      if (!place) return !timers.delete(id);
      const expiries = int64s((infoOf(place.process, place.descriptor)?.unreadExpiries ?? 0) + count);
      if (
        place.process.withDescriptor(place.descriptor, (copy) =>
          syscall('ioctl', copy, TFD_IOC_SET_TICKS, expiries),
        ) !== 0
      ) {
        notice(
          'A timerfd of the command cannot expire, since this kernel lacks CONFIG_CHECKPOINT_RESTORE. Leave out --clock virtual.',
        );
      }
      return true;
    };
    timers.set(id, new IntervalTimer(clock, expire));
    return id;
  };

  return {
    timerfd_settime(thread) {
      const { process } = thread;
      const [descriptor, flags] = [thread.intArgument(0), thread.intArgument(1)];
      const [info, setting] = [infoOf(process, descriptor), process.memory.readInt64s(thread.argument(2), 4)];
      if (!info || !isValidSetting(setting) || flags & ~KNOWN_FLAGS) return;
      const id = timers.has(info.id) ? info.id : addTimer(thread);
      const timer = timers.get(id) as IntervalTimer;
      // This also clears the count of expiries, as the client's own call would have.
      process.withDescriptor(descriptor, (copy) => syscall('timerfd_settime', copy, 0, int64s(id, 0, FAR_FUTURE_S, 0)));
      answerWithSetting(thread, thread.argument(3), timer.get());
      timer.set(setting, thread.rank, TIMESPEC, flags & TFD_TIMER_ABSTIME ? clockKindOf(info.clockId) : undefined);
    },
    timerfd_gettime(thread) {
      const timer = timers.get(infoOf(thread.process, thread.intArgument(0))?.id ?? 0);
      if (timer && thread.process.memory.writeInt64s(thread.argument(1), ...timer.get())) thread.answer(0);
    },
  };
}
