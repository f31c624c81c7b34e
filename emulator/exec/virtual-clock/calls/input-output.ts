// Reads and writes all go to the kernel. They stop here to get a socket's time-out, to count towards spinning, to be
// given seeded random bytes, and to show when the client waits for the world outside.
import { ERRNO, fixedBuffer, readInt64, syscall } from '../linux/syscall.ts';
import { COSTS } from '../spin-detector.ts';
import type { TracedThread } from '../traced-thread.ts';
import { afterReturn, type CallContext, type Handlers, TIMEVAL, toNs } from './handler.ts';
import { RANDOM_DEVICES, type RandomBytes } from './random-bytes.ts';
import { noteSignalsRead } from './signal-timers.ts';
import { waitUntil } from './timed-wait.ts';

const SOL_SOCKET = 1;
const SO_RCVTIMEO = 20;
const SO_SNDTIMEO = 21;
/** The same two, as 32-bit programs with a 64-bit time_t name them. Some libraries use these everywhere. */
const TIMEOUT_OPTIONS = [SO_RCVTIMEO, SO_SNDTIMEO, 66, 67];
const IPPROTO_TCP = 6;
const TCP_NODELAY = 1;
const TCP_INFO = 11;
const TCP_SYN_SENT = 2;
const SO_DOMAIN = 39;
const AF_UNIX = 1;
const F_GETFL = 3;
const O_NONBLOCK = 0o4000;
const MSG_DONTWAIT = 0x40;
/** With MSG_OOB or MSG_ERRQUEUE, a receive never waits. */
const RECEIVES_AT_ONCE = 0x1 | 0x2000;
/** GRND_NONBLOCK, with either GRND_RANDOM or GRND_INSECURE or neither. */
const MOST_GETRANDOM_FLAGS = 5;
const SIGNALFD = 'anon_inode:[signalfd]';
const EPOLL_CTL_DEL = 2;
const EPOLLIN = 1;
/** Seeing a read's result takes a second stop, so that is done only once a thread has made this many calls in one instant. */
const UNWATCHED_READS = 32;
const OUTPUT_PIECE_BYTES = 65_536;

const option = fixedBuffer(16);
const optionBytes = fixedBuffer(4);

export function inputOutputHandlers({ clock, standardStreams, output }: CallContext, random: RandomBytes): Handlers {
  const [input, ...outputs] = standardStreams;
  // Most clients set none, and then no socket has to be asked.
  let hasSocketTimeouts = false;

  /** Says whether the socket has a time-out, which is then kept on virtual time. */
  const keepTimeout = (thread: TracedThread, which: number, flags: number, timedOut = -ERRNO.EAGAIN): boolean => {
    if (!hasSocketTimeouts || flags & MSG_DONTWAIT) return false;
    const timeoutNs = thread.process.withDescriptor(thread.intArgument(0), (socket) => timeoutOf(socket, which));
    if (!timeoutNs) return false;
    // The real time-out stays on the socket, where getsockopt, dup and accept expect it.
    const isRealTimeout = (result: number): boolean => result === timedOut || result === -ERRNO.EALREADY;
    waitUntil(thread, clock, { deadlineNs: clock.nowNs + timeoutNs, timedOut, isRealTimeout });
    return true;
  };

  const receive = (thread: TracedThread, flags = 0): void => {
    if (!(flags & RECEIVES_AT_ONCE) && keepTimeout(thread, SO_RCVTIMEO, flags)) return;
    if (thread.spin.calls++ < UNWATCHED_READS && thread.spin.totalSteps === 0) return;
    thread.onReturn = (result) => thread.spin.charge(result > 0 ? COSTS.read : COSTS.poll);
  };

  const send = (thread: TracedThread, flags = 0): void => {
    thread.spin.charge(COSTS.send);
    keepTimeout(thread, SO_SNDTIMEO, flags);
  };

  const read = (thread: TracedThread, isScattered: boolean): void => {
    const target = thread.process.targetOf(thread.intArgument(0));
    if (RANDOM_DEVICES.includes(target)) {
      if (isScattered) random.answerScattered(thread, thread.argument(1), thread.intArgument(2));
      else random.answer(thread, thread.argument(1), thread.argument(2));
      return;
    }
    if (target === input) thread.waitsFor = 'input';
    receive(thread);
    if (target === SIGNALFD && !isScattered)
      afterReturn(thread, (result) => noteSignalsRead(thread.process, thread.argument(1), result));
  };

  const write = (thread: TracedThread, isScattered: boolean): void => {
    const descriptor = thread.intArgument(0);
    const target = thread.process.targetOf(descriptor);
    if (outputs.includes(target)) {
      thread.waitsFor = 'output';
      // At a terminal both streams are the same file, and only the descriptor tells them apart.
      const stream = target === outputs[1] && (descriptor === 2 || target !== outputs[0]) ? 'stderr' : 'stdout';
      thread.onReturn = (result) => {
        if (output()) for (const bytes of writtenBy(thread, isScattered, result)) output()?.add(stream, bytes);
      };
    }
    if (target.startsWith('socket:') && !thread.waitsFor) send(thread);
    else thread.spin.charge(COSTS.write);
  };

  /** Nagle's algorithm holds bytes back until an acknowledgement, which the kernel delays on the real clock. */
  const switchOffNagle = (thread: TracedThread): void => {
    option.writeInt32LE(1);
    thread.process.withDescriptor(thread.intArgument(0), (socket) =>
      syscall('setsockopt', socket, IPPROTO_TCP, TCP_NODELAY, option, 4),
    );
  };

  return {
    read: (thread) => read(thread, false),
    readv: (thread) => read(thread, true),
    recvfrom: (thread) => receive(thread, thread.intArgument(3)),
    recvmsg: (thread) => receive(thread, thread.intArgument(2)),
    recvmmsg: (thread) => receive(thread, thread.intArgument(3)),
    accept: (thread) => receive(thread),
    accept4: (thread) => receive(thread),
    write: (thread) => write(thread, false),
    writev: (thread) => write(thread, true),
    sendto: (thread) => send(thread, thread.intArgument(3)),
    sendmsg: (thread) => send(thread, thread.intArgument(2)),
    sendmmsg: (thread) => send(thread, thread.intArgument(3)),
    listen: switchOffNagle,
    connect(thread) {
      switchOffNagle(thread);
      thread.spin.charge(COSTS.send);
      if (hasSocketTimeouts)
        keepTimeout(thread, SO_SNDTIMEO, 0, thread.process.withDescriptor(thread.intArgument(0), connectTimeoutResult));
    },
    setsockopt(thread) {
      hasSocketTimeouts ||= thread.intArgument(1) === SOL_SOCKET && TIMEOUT_OPTIONS.includes(thread.intArgument(2));
      if (thread.intArgument(1) === IPPROTO_TCP && thread.intArgument(2) === TCP_NODELAY)
        thread.onReturn = () => switchOffNagle(thread);
    },
    epoll_ctl(thread) {
      const { process } = thread;
      const descriptor = thread.intArgument(2);
      const events =
        thread.intArgument(1) === EPOLL_CTL_DEL ? 0 : (process.memory.read(thread.argument(3), 4)?.readUInt32LE() ?? 0);
      process.watchedInputs.delete(descriptor);
      if (!(events & EPOLLIN) || process.targetOf(descriptor) !== input) return;
      // The kernel refuses to watch a regular file or /dev/null.
      thread.onReturn = (result) => void (result === 0 && process.watchedInputs.add(descriptor));
    },
    getrandom(thread) {
      if (thread.intArgument(2) >>> 0 <= MOST_GETRANDOM_FLAGS)
        random.answer(thread, thread.argument(0), thread.argument(1));
    },
    // A thread that has ended no longer leads to its process's descriptors, and the end of the first is reported late.
    exit: (thread) => thread.process.removeThread(thread.tid),
  };
}

/** Reads the bytes that a write has taken from the client's memory, a piece at a time. */
function* writtenBy(thread: TracedThread, isScattered: boolean, sizeBytes: number): Generator<Buffer> {
  if (sizeBytes <= 0) return;
  const { memory } = thread.process;
  const ranges = isScattered
    ? (memory.readInt64s(thread.argument(1), 2 * thread.intArgument(2)) ?? [])
    : [thread.argument(1), sizeBytes];
  for (let index = 0, leftBytes = sizeBytes; index < ranges.length; index += 2) {
    const [address, rangeBytes] = [ranges[index], Math.min(ranges[index + 1], leftBytes)];
    leftBytes -= rangeBytes;
    for (let at = 0; at < rangeBytes; at += OUTPUT_PIECE_BYTES) {
      const piece = memory.read(address + at, Math.min(OUTPUT_PIECE_BYTES, rangeBytes - at));
      if (piece) yield piece;
    }
  }
}

/** What a connect on this socket gives when its time-out has passed. */
function connectTimeoutResult(socket: number): number {
  const firstByteOf = (level: number, name: number): number | undefined => {
    optionBytes.writeInt32LE(4);
    return syscall('getsockopt', socket, level, name, option, optionBytes) === 0 ? option[0] : undefined;
  };
  if (firstByteOf(SOL_SOCKET, SO_DOMAIN) === AF_UNIX) return -ERRNO.EAGAIN;
  return firstByteOf(IPPROTO_TCP, TCP_INFO) === TCP_SYN_SENT ? -ERRNO.EALREADY : -ERRNO.EINPROGRESS;
}

/** It is 0 for a socket that has no time-out or never blocks, and for any other kind of file. */
function timeoutOf(socket: number, which: number): number {
  optionBytes.writeInt32LE(option.length);
  if (syscall('getsockopt', socket, SOL_SOCKET, which, option, optionBytes) !== 0) return 0;
  const timeoutNs = toNs([readInt64(option, 0), readInt64(option, 8)], TIMEVAL);
  return timeoutNs > 0 && syscall('fcntl', socket, F_GETFL) & O_NONBLOCK ? 0 : timeoutNs;
}
