import { ERRNO, fixedBuffer, readInt64, SIGNALS, syscall } from './syscall.ts';

export const PTRACE = {
  continue: 7,
  getRegisters: 12,
  setRegisters: 13,
  continueToReturn: 24,
  getEventMessage: 0x4201,
  getSignalInfo: 0x4202,
  setSignalInfo: 0x4203,
  seize: 0x4206,
  interrupt: 0x4207,
  listen: 0x4208,
} as const;

/** TRACESYSGOOD, TRACEFORK, TRACEVFORK, TRACECLONE, TRACEEXEC, TRACESECCOMP, and EXITKILL, so that no client outlives us. */
const OPTIONS = 0x1 | 0x2 | 0x4 | 0x8 | 0x10 | 0x80 | 0x100000;
const WNOHANG = 1;
/** Waits for traced threads only. Node's own children, such as ffmpeg, are left to Node. */
const WCLONE = 0x80000000;
/** Only this thread traces, so the kernel need not look at the children of the others. */
const WNOTHREAD = 0x20000000;

/** Why a traced thread has stopped or ended. */
export type Stop = { tid: number } & (
  | { kind: 'ended' | 'call' | 'return' | 'exec' | 'newThread' | 'interrupted' | 'jobControl' }
  | { kind: 'signal'; signal: number }
);

const EVENT_KINDS = { 1: 'newThread', 2: 'newThread', 3: 'newThread', 4: 'exec', 7: 'call' } as const;
const EVENT_STOP = 128;

const word = fixedBuffer(8);

export const ptrace = (request: number, tid: number, data: number | Buffer = 0): number =>
  syscall('ptrace', request, tid, 0, data);

/** Starts to trace a process, and all the threads and processes that it will start. Gives 0 or a negative error number. */
export const seize = (pid: number): number => ptrace(PTRACE.seize, pid, OPTIONS);

/** At a `newThread` stop this is the new thread's id. At `exec` it is the id that the thread had before. */
export function eventMessage(tid: number): number {
  ptrace(PTRACE.getEventMessage, tid, word.fill(0));
  return readInt64(word, 0);
}

/** Gives the next stop. With `blocks` it waits for one, so one must be certain to come. */
export function nextStop(blocks: boolean): Stop | undefined {
  const tid = syscall('wait4', -1, word, WCLONE + WNOTHREAD + (blocks ? 0 : WNOHANG));
  if (tid === -ERRNO.EINTR) return nextStop(blocks);
  if (tid <= 0) return undefined;
  const [low, signal, event] = word;
  if (low !== 0x7f) return { tid, kind: 'ended' };
  if (signal === (SIGNALS.SIGTRAP | 0x80)) return { tid, kind: 'return' };
  if (event === EVENT_STOP) return { tid, kind: signal === SIGNALS.SIGTRAP ? 'interrupted' : 'jobControl' };
  return event === 0 ? { tid, kind: 'signal', signal } : { tid, kind: EVENT_KINDS[event as keyof typeof EVENT_KINDS] };
}
