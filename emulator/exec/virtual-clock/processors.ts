import { allowedProcessors, runOn } from './linux/scheduling.ts';
import { fixedBuffer } from './linux/syscall.ts';

/**
 * Keeps a process to one of the processors that this one may use, counted round from 0, or frees it to use them all.
 * Left to choose, two virtual clocks can settle on the same processor while another is idle.
 */
export function assignProcessor(pid: number, index: number | undefined): void {
  const allowed = allowedProcessors();
  const numbers = Array.from({ length: 8 * allowed.length }, (_, bit) => bit).filter(
    (bit) => allowed[bit >> 3] & (1 << (bit & 7)),
  );
  const chosen = fixedBuffer(allowed.length);
  for (const bit of index === undefined ? numbers : [numbers[index % numbers.length]])
    chosen[bit >> 3] |= 1 << (bit & 7);
  runOn(pid, chosen);
}
