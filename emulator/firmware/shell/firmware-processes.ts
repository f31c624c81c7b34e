import type { Board } from '../board.ts';
import { Unsupported } from './errors.ts';
import type { FileSystem } from './file-system.ts';
import type { Job, ProcessTable, Run } from './processes.ts';

const PROGRAM = 'program.elf';
export const RESPAWNER = 'program.elf.respawner.sh';
/** We assume this delay. */
const RESPAWN_MS = 1000;
/** While this file exists, the respawner leaves the firmware dead. The deploy scripts of felixge/godrone create it. */
const NO_RESPAWN_FILE = '/tmp/.norespawn';
/** The emulator cannot stop what these do. */
const PERMANENT = ['init', 'inetd', 'telnetd -l /bin/sh', '/bin/parrotauthdaemon'];
const FIRST_DAEMON_PID = 800;

/** The processes that a drone starts by itself: the firmware, the script that restarts it, and the servers. */
export class FirmwareProcesses {
  readonly #processes: ProcessTable;
  readonly #files: FileSystem;
  readonly #onChange: (isRunning: boolean) => void;
  #isRunning = true;
  #respawners = 0;
  #respawnMs = Infinity;

  constructor(
    { profile, journal }: Pick<Board, 'profile' | 'journal'>,
    { processes, files }: { processes: ProcessTable; files: FileSystem },
    onChange: (isRunning: boolean) => void,
  ) {
    this.#processes = processes;
    this.#files = files;
    this.#onChange = onChange;
    let pid = FIRST_DAEMON_PID;
    for (const commandLine of PERMANENT) {
      const name = commandLine.split(' ')[0].replace('/bin/', '');
      const signal = (): void => journal.addFinding('shell-unsupported', `The emulator cannot kill ${name}.`, name);
      processes.add({ name, commandLine, signal }, name === 'init' ? 1 : pid++);
    }
    this.#addDaemon('udhcpd', 'udhcpd /tmp/udhcpd.conf', () => {}, pid++);
    if (profile.model === '2.0') {
      this.#respawners++;
      this.#addDaemon(RESPAWNER, `/bin/sh /bin/${RESPAWNER}`, () => this.#respawners--, pid++);
    }
    this.#addProgram(pid);
  }

  tick(): void {
    if (this.#processes.clock.nowMs < this.#respawnMs) return;
    this.#respawnMs = Infinity;
    if (this.#respawners > 0 && !this.#files.kind(NO_RESPAWN_FILE)) this.#spawn();
  }

  /** Runs the firmware as the job's present process. */
  *runProgram(job: Job): Run<void> {
    if (this.#isRunning) throw new Unsupported('it is running already');
    this.#setRunning(true);
    try {
      yield* job.waitUntil(() => false);
    } finally {
      this.#setRunning(false);
    }
  }

  *runRespawner(job: Job): Run<void> {
    this.#respawners++;
    this.#spawn();
    try {
      yield* job.waitUntil(() => false);
    } finally {
      this.#respawners--;
    }
  }

  #spawn(): void {
    if (this.#isRunning) return;
    this.#addProgram();
    this.#setRunning(true);
  }

  #addProgram(pid?: number): void {
    this.#addDaemon(PROGRAM, `/bin/${PROGRAM}`, () => this.#setRunning(false), pid);
  }

  #addDaemon(name: string, commandLine: string, onKilled: () => void, wantedPid?: number): void {
    const signal = (): void => {
      this.#processes.remove(pid);
      onKilled();
    };
    const pid = this.#processes.add({ name, commandLine, signal }, wantedPid);
  }

  #setRunning(isRunning: boolean): void {
    this.#isRunning = isRunning;
    this.#respawnMs = isRunning ? Infinity : this.#processes.clock.nowMs + RESPAWN_MS;
    this.#onChange(isRunning);
  }
}
