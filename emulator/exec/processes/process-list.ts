import { spawnSync } from 'node:child_process';
import { readdirSync, readlinkSync } from 'node:fs';
import { readProc } from '../../network/proc.ts';

export interface ListedProcess {
  pid: number;
  parentPid: number;
  groupId: number;
  /** Tells this process from a later one that has the same pid. */
  identity: string;
}

/** The index of the start time in /proc/PID/stat, counted from the field after the program's name. */
const START_FIELD = 19;

/** Lists the processes of this machine that have not ended. It gives none on Windows. */
export function listProcesses(): ListedProcess[] {
  if (process.platform === 'win32') return [];
  return process.platform === 'linux' ? listFromProc() : listFromPs();
}

function listFromProc(): ListedProcess[] {
  // The /proc of another PID namespace would describe other processes under the same numbers.
  if (procLink('self') !== String(process.pid)) return [];
  return readdirSync('/proc').flatMap((pid) => {
    const stat = Number(pid) ? readProc(`${pid}/stat`) : '';
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return stat ? listed(pid, fields, fields[START_FIELD]) : [];
  });
}

export function listFromPs(): ListedProcess[] {
  const { stdout } = spawnSync('/bin/ps', ['-A', '-o', 'pid,stat,ppid,pgid,lstart'], { encoding: 'utf8' });
  const [, ...lines] = (stdout ?? '').trim().split('\n');
  return lines.flatMap((line) => {
    const [pid, ...fields] = line.trim().split(/\s+/);
    return listed(pid, fields, fields.slice(3).join(' '));
  });
}

function listed(pid: string, [state, parentPid, groupId]: string[], start: string): ListedProcess[] {
  if (state.startsWith('Z')) return [];
  return [{ pid: Number(pid), parentPid: Number(parentPid), groupId: Number(groupId), identity: `${pid} ${start}` }];
}

function procLink(path: string): string | undefined {
  try {
    return readlinkSync(`/proc/${path}`);
  } catch {
    return undefined;
  }
}

/** Names the network namespace of a process. Only Linux can tell. */
export const networkOf = (pid: number): string | undefined => procLink(`${pid}/ns/net`);

/** Whether a process was started with this value of an environment variable. Only Linux can tell. */
export const hasVariable = (pid: number, name: string, value: string): boolean =>
  readProc(`${pid}/environ`).split('\0').includes(`${name}=${value}`);
