import { AUDIT_ARCH, SYSCALLS, type SyscallName } from './x86-64.ts';

type Instruction = [code: number, ifTrue: number, ifFalse: number, constant: number];

/** Offsets in `struct seccomp_data`. */
const CALL_NUMBER = 0;
const ARCHITECTURE = 4;
const argument = (index: number): number => 16 + 8 * index;

const load = (offset: number): Instruction => [0x20, 0, 0, offset];
const and = (mask: number): Instruction => [0x54, 0, 0, mask];
const ifEqual = (value: number, then: Instruction[]): Instruction[] => [[0x15, 0, then.length, value], ...then];
const unlessEqual = (value: number, then: Instruction[]): Instruction[] => [[0x15, then.length, 0, value], ...then];
const ALLOW: Instruction = [0x06, 0, 0, 0x7fff0000];
const TRACE: Instruction = [0x06, 0, 0, 0x7ff00000];

/** FUTEX_WAIT, LOCK_PI, WAIT_BITSET, WAIT_REQUEUE_PI and LOCK_PI2: the operations that take a time-out. */
const TIMED_FUTEX_OPERATIONS = [0, 6, 9, 11, 13];

/** Programs call `futex` all the time, so it is stopped only when it has a time-out. */
const TRACE_TIMED_FUTEX: Instruction[] = [
  load(argument(3)),
  ...ifEqual(0, [load(argument(3) + 4), ...ifEqual(0, [ALLOW])]),
  load(argument(1)),
  and(0x7f),
  ...TIMED_FUTEX_OPERATIONS.flatMap((operation) => ifEqual(operation, [TRACE])),
  ALLOW,
];

/** An event loop polls with a time-out of 0 several times for each wait. One that spins is found by its clock reads. */
const TRACE_TIMED_EPOLL: Instruction[] = [
  load(argument(3)),
  ...ifEqual(0, [ALLOW]),
  ...ifEqual(0xffffffff, [ALLOW]),
  TRACE,
];

const CONDITIONS: Partial<Record<SyscallName, Instruction[]>> = {
  futex: TRACE_TIMED_FUTEX,
  epoll_wait: TRACE_TIMED_EPOLL,
  epoll_pwait: TRACE_TIMED_EPOLL,
};

/** A classic BPF program that stops these system calls at the tracer, and lets all others run at full speed. */
export function seccompFilter(traced: SyscallName[]): Buffer {
  const program = [
    load(ARCHITECTURE),
    ...unlessEqual(AUDIT_ARCH, [ALLOW]),
    load(CALL_NUMBER),
    ...traced.flatMap((name) => ifEqual(SYSCALLS[name], CONDITIONS[name] ?? [TRACE])),
    ALLOW,
  ];
  const bytes = Buffer.alloc(8 * program.length);
  for (const [index, [code, ifTrue, ifFalse, constant]] of program.entries()) {
    bytes.writeUInt16LE(code, 8 * index);
    bytes.set([ifTrue, ifFalse], 8 * index + 2);
    bytes.writeUInt32LE(constant, 8 * index + 4);
  }
  return bytes;
}
