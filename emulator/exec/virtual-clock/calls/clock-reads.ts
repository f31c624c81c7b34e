// The calls that read a clock. Most reads never get here, since the patched vDSO answers them.
import { type ClockKind, clockKindOf } from '../client-clock.ts';
import { ERRNO } from '../linux/syscall.ts';
import { COSTS, SPIN_STEP_NS } from '../spin-detector.ts';
import type { TracedProcess } from '../traced-process.ts';
import type { TracedThread } from '../traced-thread.ts';
import { type CallContext, fromNs, type Handlers, toNs } from './handler.ts';

const CLOCK_PROCESS_CPUTIME_ID = 2;
const CLOCK_THREAD_CPUTIME_ID = 3;
const CPU_READ_STEP_NS = 1000;
const NS_PER_CLOCK_TICK = 1e7;

export function clockReadHandlers({ clock }: CallContext): Handlers {
  const read = (thread: TracedThread, kind: ClockKind): [number, number] => {
    thread.spin.chargeClockReads(kind === 'realtime' ? COSTS.realtimeRead : COSTS.monotonicRead);
    return clock.read(kind);
  };
  const store = (thread: TracedThread, address: number, ...values: number[]): number =>
    thread.process.memory.writeInt64s(address, ...values) ? 0 : -ERRNO.EFAULT;

  // The processor is infinitely fast, so only spinning uses processor time. That lets a loop on clock(3) end.
  const cpuNs = new WeakMap<TracedThread | TracedProcess, number>();
  const stepsCounted = new WeakMap<TracedThread, number>();
  const readCpuNs = (thread: TracedThread, of: TracedThread | TracedProcess): number => {
    const spentNs = (thread.spin.totalSteps - (stepsCounted.get(thread) ?? 0)) * SPIN_STEP_NS;
    stepsCounted.set(thread, thread.spin.totalSteps);
    for (const owner of [thread, thread.process])
      cpuNs.set(owner, (cpuNs.get(owner) ?? 0) + Math.max(spentNs, CPU_READ_STEP_NS));
    thread.spin.charge(COSTS.poll);
    return cpuNs.get(of) ?? 0;
  };

  return {
    clock_gettime(thread) {
      const [id, address] = [thread.intArgument(0), thread.argument(1)];
      const kind = clockKindOf(id);
      if (kind) thread.answer(store(thread, address, ...read(thread, kind)));
      else if (id === CLOCK_PROCESS_CPUTIME_ID || id === CLOCK_THREAD_CPUTIME_ID) {
        const owner = id === CLOCK_THREAD_CPUTIME_ID ? thread : thread.process;
        thread.answer(store(thread, address, ...fromNs(readCpuNs(thread, owner))));
      }
    },
    gettimeofday(thread) {
      const [seconds, nanoseconds] = read(thread, 'realtime');
      const [time, zone] = [thread.argument(0), thread.argument(1)];
      thread.answer(
        (time && store(thread, time, seconds, Math.floor(nanoseconds / 1000))) || (zone && store(thread, zone, 0)),
      );
    },
    time(thread) {
      const [seconds] = read(thread, 'realtime');
      thread.answer((thread.argument(0) && store(thread, thread.argument(0), seconds)) || seconds);
    },
    times(thread) {
      const [elapsed, user] = [toNs(read(thread, 'monotonic')), readCpuNs(thread, thread.process)].map((ns) =>
        Math.floor(ns / NS_PER_CLOCK_TICK),
      );
      thread.answer((thread.argument(0) && store(thread, thread.argument(0), user, 0, 0, 0)) || elapsed);
    },
    sysinfo(thread) {
      thread.onReturn = (result) => {
        if (result === 0) store(thread, thread.argument(0), read(thread, 'monotonic')[0]);
      };
    },
  };
}
