import { readFileSync } from 'node:fs';

/** Reads a file under /proc. Returns an empty string if it cannot be read, as when this kernel lacks it. */
export function readProc(path: string): string {
  // Under Wine this path exists, but its process numbers are not those of the Windows programs.
  if (process.platform === 'win32') return '';
  try {
    return readFileSync(`/proc/${path}`, 'utf8').trim();
  } catch {
    return '';
  }
}

/** The value of one field in the text of /proc/PID/status, such as "1234" for `TracerPid`. */
export const statusField = (status: string, name: string): string | undefined =>
  new RegExp(`^${name}:\\s*(\\w+)`, 'm').exec(status)?.[1];
