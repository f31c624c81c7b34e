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

const hex = (value: number, digits: number): string => value.toString(16).toUpperCase().padStart(digits, '0');

/** An IPv4 address and a port, as the tables in /proc/net print them. The address is in the machine's byte order. */
export const procAddress = (address: string, port: number): string =>
  `${hex(new Uint32Array(Uint8Array.from(address.split('.'), Number).buffer)[0], 8)}:${hex(port, 4)}`;
