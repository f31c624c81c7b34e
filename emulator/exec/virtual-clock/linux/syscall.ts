// System calls that Node has no function for. They go through koffi, a native library that nothing else loads.
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { SYSCALLS, type SyscallName } from './x86-64.ts';

type Koffi = typeof import('koffi').default;
type Argument = number | Buffer;

export const { errno: ERRNO, signals: SIGNALS } = constants;

let loaded: ReturnType<typeof load> | undefined;

function load() {
  const koffi: Koffi = createRequire(import.meta.url)('koffi');
  // The C library of this very process, whichever one it is.
  const libc = koffi.load(null);
  return {
    koffi,
    syscall: libc.func('long syscall(long, long, long, long, long, long, long)'),
    execvpe: libc.func('int execvpe(const char *, const char **, const char **)'),
  };
}

/** Throws if koffi is not installed, or has no binary for this machine. */
export const native = (): ReturnType<typeof load> => (loaded ??= load());

/** Memory to pass to a system call. Unlike a small `Buffer.alloc`, the garbage collector never moves it. */
export const fixedBuffer = (sizeBytes: number): Buffer => Buffer.from(new ArrayBuffer(sizeBytes));

const addresses = new WeakMap<Buffer, number>();

export function addressOf(argument: Argument): number {
  if (typeof argument === 'number') return argument;
  let address = addresses.get(argument);
  if (address === undefined) {
    address = Number(native().koffi.address(argument));
    addresses.set(argument, address);
  }
  return address;
}

/** Gives the result as the kernel does: a failure is a negative error number. */
export function syscall(
  name: SyscallName,
  a: Argument = 0,
  b: Argument = 0,
  c: Argument = 0,
  d: Argument = 0,
  e: Argument = 0,
  f = 0,
): number {
  const { koffi, syscall } = native();
  const result = syscall(SYSCALLS[name], addressOf(a), addressOf(b), addressOf(c), addressOf(d), addressOf(e), f);
  return result === -1 ? -koffi.errno() : result;
}

export const errorName = (result: number): string =>
  Object.entries(ERRNO).find(([, number]) => number === -result)?.[0] ?? `error ${-result}`;

/** Reads a 64-bit integer. It is exact up to 2^53, which covers every address. */
export const readInt64 = (buffer: Buffer, offset: number): number =>
  buffer.readInt32LE(offset + 4) * 2 ** 32 + buffer.readUInt32LE(offset);

export function writeInt64(buffer: Buffer, offset: number, value: number): void {
  const high = Math.floor(value / 2 ** 32);
  buffer.writeUInt32LE(value - high * 2 ** 32, offset);
  buffer.writeInt32LE(high | 0, offset + 4);
}

/** A C structure that consists of 64-bit integers. */
export function int64s(...values: number[]): Buffer {
  const buffer = fixedBuffer(8 * values.length);
  for (const [index, value] of values.entries()) writeInt64(buffer, 8 * index, value);
  return buffer;
}
