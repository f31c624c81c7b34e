import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { type ListedProcess, listProcesses } from './process-list.ts';

/** The process of a command. A `ChildProcess` is one. */
export interface FirstProcess {
  readonly pid?: number | undefined;
  readonly exitCode: number | null;
  readonly signalCode: NodeJS.Signals | null;
  kill(signal: NodeJS.Signals): unknown;
}

/** A command's process and all that it has started. Behind `npm test` or a script, the client is one of the latter. */
export class ProcessFamily {
  readonly #first: FirstProcess;
  readonly #isMember: (pid: number) => boolean;
  /** A process whose parent has ended is no longer a descendant, so each member is remembered. */
  readonly #seen = new Set<string>();

  /** `isMember` recognises the processes whose parents ended before they could be seen, such as daemons. */
  constructor(first: FirstProcess, isMember: (pid: number) => boolean = () => false) {
    this.#first = first;
    this.#isMember = isMember;
  }

  get isFirstRunning(): boolean {
    return this.#first.pid !== undefined && this.#first.exitCode === null && this.#first.signalCode === null;
  }

  get isAnyRunning(): boolean {
    return this.isFirstRunning || this.#membersOf(listProcesses()).length > 0;
  }

  /** Windows has no signals, and there every process is ended at once. */
  signalAll(signal: NodeJS.Signals): void {
    if (process.platform === 'win32' && this.isFirstRunning) {
      const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
      spawnSync(taskkill, ['/pid', String(this.#first.pid), '/t', '/f'], { windowsHide: true });
    }
    const others = this.#membersOf(listProcesses()).filter(({ pid }) => pid !== this.#first.pid);
    this.#first.kill(signal);
    for (const { pid } of others) signalIfRunning(pid, signal);
  }

  /** Passes on a signal that this process got, so that it arrives once. If it was sent to our group, that has it already. */
  passOn(signal: NodeJS.Signals, wasSentToGroup: boolean): void {
    if (!wasSentToGroup) {
      if (signal === 'SIGINT' || signal === 'SIGTERM') this.signalAll(signal);
      else this.#first.kill(signal);
      return;
    }
    const all = listProcesses();
    const ourGroup = all.find(({ pid }) => pid === process.pid)?.groupId;
    // A program such as roslaunch keeps its children away from Ctrl-C, so as to stop them in order.
    for (const { pid, groupId } of this.#membersOf(all)) {
      if (groupId !== ourGroup && (signal === 'SIGTERM' || pid === this.#first.pid)) signalIfRunning(pid, signal);
    }
  }

  #membersOf(all: ListedProcess[]): ListedProcess[] {
    const firstPid = this.isFirstRunning ? this.#first.pid : undefined;
    const members = new Set(
      all.filter(({ pid, identity }) => pid === firstPid || this.#seen.has(identity) || this.#isMember(pid)),
    );
    // A loop over a set also visits what is added during the loop.
    for (const member of members) {
      this.#seen.add(member.identity);
      for (const each of all) if (each.parentPid === member.pid) members.add(each);
    }
    return [...members];
  }
}

export function signalIfRunning(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has just ended, or it belongs to another user.
  }
}
