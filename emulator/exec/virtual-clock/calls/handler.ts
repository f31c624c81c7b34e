import type { ClientOutput } from '../../client-output.ts';
import type { ClientClock } from '../client-clock.ts';
import { NS_PER_S } from '../client-clock.ts';
import type { SyscallName } from '../linux/x86-64.ts';
import type { TracedThread } from '../traced-thread.ts';

/** Each runs while a thread is stopped at the start of that call. A call that it leaves alone goes to the kernel. */
export type Handlers = Partial<Record<SyscallName, (thread: TracedThread) => void>>;

export interface CallContext {
  clock: ClientClock;
  /** What the standard input, output and error of `exec` refer to, as /proc names them. */
  standardStreams: string[];
  /** What wants a copy of all that the client writes to those, if anything does. */
  output(): ClientOutput | undefined;
  /** Tells the user, once for each message. */
  notice(message: string): void;
}

/** Runs `observe` when the current call returns, after whatever its handler has already arranged for then. */
export function afterReturn(thread: TracedThread, observe: (result: number) => void): void {
  const { onReturn } = thread;
  thread.onReturn = (result) => {
    onReturn?.(result);
    observe(result);
  };
}

/** The unit of the second field: a `timespec` counts nanoseconds, and a `timeval` microseconds. */
export const TIMESPEC = 1;
export const TIMEVAL = 1000;
export type TimeUnitNs = typeof TIMESPEC | typeof TIMEVAL;

/** The kernel refuses any other value with EINVAL, so a call that has one is left to it. */
export const isValidTime = ([seconds, fraction]: number[], unitNs: TimeUnitNs = TIMESPEC): boolean =>
  seconds >= 0 && fraction >= 0 && fraction * unitNs < NS_PER_S;

/** The kernel cuts any longer time down to this, which is 292 years. */
const LONGEST_NS = 2 ** 63;

export const toNs = ([seconds, fraction]: number[], unitNs: TimeUnitNs = TIMESPEC): number =>
  Math.min(seconds * NS_PER_S + fraction * unitNs, LONGEST_NS);

export const fromNs = (durationNs: number, unitNs: TimeUnitNs = TIMESPEC): [number, number] => [
  Math.floor(durationNs / NS_PER_S),
  Math.floor((durationNs % NS_PER_S) / unitNs),
];
