import { readFileSync } from 'node:fs';

/** Reads a file under /proc. Returns an empty string if it cannot be read, as when this kernel lacks it. */
export function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8').trim();
  } catch {
    return '';
  }
}
