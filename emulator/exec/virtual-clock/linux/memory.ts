import { closeSync, openSync } from 'node:fs';
import { fixedBuffer, int64s, readInt64, syscall } from './syscall.ts';

const scratch = fixedBuffer(4096);

/** The memory of a traced process. It is valid until the process execs another program. */
export class Memory {
  readonly #descriptor: number;

  constructor(pid: number | 'self') {
    this.#descriptor = openOrInvalid(`/proc/${pid}/mem`, pid === 'self' ? 'r' : 'r+');
  }

  /** Gives nothing for an address that is not mapped. The bytes are valid only until the next read. */
  read(address: number, sizeBytes: number): Buffer | undefined {
    const buffer = sizeBytes <= scratch.length ? scratch : fixedBuffer(sizeBytes);
    const count = syscall('pread64', this.#descriptor, buffer, sizeBytes, address);
    return count === sizeBytes ? buffer.subarray(0, sizeBytes) : undefined;
  }

  readInt64s(address: number, count: number): number[] | undefined {
    const bytes = this.read(address, 8 * count);
    return bytes && Array.from({ length: count }, (_, index) => readInt64(bytes, 8 * index));
  }

  /** Says whether the address was mapped. It also writes to code, as a debugger does. */
  write(address: number, bytes: Buffer): boolean {
    return syscall('pwrite64', this.#descriptor, bytes, bytes.length, address) === bytes.length;
  }

  writeInt64s(address: number, ...values: number[]): boolean {
    return this.write(address, int64s(...values));
  }

  close(): void {
    closeIfValid(this.#descriptor);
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
