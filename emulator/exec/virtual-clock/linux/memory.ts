import { closeSync, openSync } from 'node:fs';
import { addressOf, ERRNO, fixedBuffer, int64s, readInt64, syscall, writeInt64 } from './syscall.ts';
import type { SyscallName } from './x86-64.ts';

const scratch = fixedBuffer(4096);
const localRange = fixedBuffer(16);
const remoteRange = fixedBuffer(16);

/** The memory of a traced process. It is valid until the process execs another program. */
export class Memory {
  readonly #pid: number;
  readonly #descriptor: number;

  constructor(pid: number | 'self') {
    this.#pid = pid === 'self' ? process.pid : pid;
    this.#descriptor = openOrInvalid(`/proc/${pid}/mem`, pid === 'self' ? 'r' : 'r+');
  }

  /** Gives nothing for an address that the process may not read. The bytes are valid only until the next read. */
  read(address: number, sizeBytes: number): Buffer | undefined {
    const buffer = sizeBytes <= scratch.length ? scratch : fixedBuffer(sizeBytes);
    return this.#copy('process_vm_readv', 'pread64', address, buffer, sizeBytes)
      ? buffer.subarray(0, sizeBytes)
      : undefined;
  }

  readInt64s(address: number, count: number): number[] | undefined {
    const bytes = this.read(address, 8 * count);
    return bytes && Array.from({ length: count }, (_, index) => readInt64(bytes, 8 * index));
  }

  /** Says whether the address was mapped. It also writes to code, as a debugger does. */
  write(address: number, bytes: Buffer): boolean {
    return syscall('pwrite64', this.#descriptor, bytes, bytes.length, address) === bytes.length;
  }

  /** Writes as a system call would, so only where the process itself may write. Says whether it could. */
  writeData(address: number, bytes: Buffer): boolean {
    return this.#copy('process_vm_writev', 'pwrite64', address, bytes, bytes.length);
  }

  writeInt64s(address: number, ...values: number[]): boolean {
    return this.writeData(address, int64s(...values));
  }

  close(): void {
    closeIfValid(this.#descriptor);
  }

  /**
   * Only the `checked` call heeds the protection of pages. It cannot be used once the process has made itself undumpable
   * or has lost its first thread, and some containers forbid it.
   */
  #copy(checked: SyscallName, forced: SyscallName, address: number, buffer: Buffer, sizeBytes: number): boolean {
    writeInt64(localRange, 0, addressOf(buffer));
    writeInt64(remoteRange, 0, address);
    writeInt64(localRange, 8, sizeBytes);
    writeInt64(remoteRange, 8, sizeBytes);
    const count = syscall(checked, this.#pid, localRange, 1, remoteRange, 1);
    if (count >= 0 || count === -ERRNO.EFAULT) return count === sizeBytes;
    return syscall(forced, this.#descriptor, buffer, sizeBytes, address) === sizeBytes;
  }
}

/** A traced process may be killed at any moment. Its files then give -1, on which every system call simply fails. */
export function openOrInvalid(path: string, flags = 'r'): number {
  try {
    return openSync(path, flags);
  } catch (error) {
    if (['ENOENT', 'ESRCH', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) return -1;
    throw error;
  }
}

export function closeIfValid(descriptor: number): void {
  if (descriptor >= 0) closeSync(descriptor);
}
