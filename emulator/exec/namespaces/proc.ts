import { readFileSync } from 'node:fs';

/** A file of /proc, or nothing where this kernel lacks it. */
export function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8').trim();
  } catch {
    return '';
  }
}
