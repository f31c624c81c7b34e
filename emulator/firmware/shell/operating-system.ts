import type { Board } from '../board.ts';
import { FileTree } from '../file-tree.ts';
import { updateConfigFile } from './config-file.ts';
import { FileSystem } from './file-system.ts';
import { FirmwareProcesses } from './firmware-processes.ts';
import { runInteractive } from './interactive.ts';
import { runAsJob } from './interpreter.ts';
import { SHELL_LIMITS } from './limits.ts';
import { type Job, ProcessTable, SIGNALS } from './processes.ts';
import { type Machine, SHELL_PATH, Shell } from './shell.ts';
import { DISCARD, TextBuffer } from './streams.ts';
import { installSystemFiles } from './system-files.ts';
import { Terminal } from './terminal.ts';

/** A drone has no clock that runs while it is off. We assume that its calendar starts here at each boot. */
const BOOT_DATE_MS = Date.UTC(2000, 0, 1);

/** What a client does on one telnet connection. `end` means that it will send no more. */
export type TerminalInput = { session: number } & ({ type: 'open' | 'end' } | { type: 'text'; text: string });

/** What the shell can do to the rest of the drone. */
export interface SystemControls {
  setFirmwareRunning(isRunning: boolean): void;
  reboot(): void;
}

interface Session {
  terminal: Terminal;
  job: Job;
  hangUpMs: number;
}

/**
 * The Linux of one boot, as far as a shell sees it: files, processes and terminals. All of it is held in memory, and
 * moves on only in `receive` and `tick`.
 */
export class OperatingSystem {
  readonly #board: Board;
  readonly #machine: Machine;
  readonly #sessions = new Map<number, Session>();
  #configRevision: number | undefined;

  constructor(board: Board, bootedMs: number, controls: SystemControls) {
    const { clock, config, media, system, update } = board;
    this.#board = board;
    const temporary = new FileTree({ maxBytes: SHELL_LIMITS.temporaryBytes });
    const files = new FileSystem({ '/data/video': media, '/update': update, '/tmp': temporary, '/': system });
    const processes = new ProcessTable(clock);
    const firmware = new FirmwareProcesses(board, { processes, files }, (isRunning) =>
      controls.setFirmwareRunning(isRunning),
    );
    const ssid = config.text('network:ssid_single_player');
    this.#machine = {
      board,
      files,
      processes,
      firmware,
      ssid,
      bootedMs,
      bootDateMs: BOOT_DATE_MS,
      reboot: () => controls.reboot(),
    };
    installSystemFiles(system, board.profile, config.text('general:num_version_soft'));
  }

  get hasJobs(): boolean {
    return this.#machine.processes.hasJobs;
  }

  /** How much of what was typed in a session still waits to be read. */
  unreadBytes(session: number): number {
    return this.#sessions.get(session)?.terminal.unreadBytes ?? 0;
  }

  receive(input: TerminalInput): void {
    const session = this.#sessions.get(input.session);
    if (input.type === 'open' && !session) this.#open(input.session);
    else if (input.type === 'text' && !session?.terminal.hasEnded) session?.terminal.type(input.text);
    else if (input.type === 'end' && session && !session.terminal.hasEnded) {
      session.terminal.hasEnded = true;
      session.hangUpMs = this.#board.clock.nowMs + SHELL_LIMITS.afterCloseMs;
    }
    this.#run();
  }

  /** Runs scripts one after the other, without a terminal. */
  startScripts(paths: string[]): void {
    const streams = { stdin: new TextBuffer(), stdout: DISCARD, stderr: DISCARD };
    this.#machine.processes.start('sh', SHELL_PATH, (job) =>
      runAsJob(new Shell(this.#machine, job, streams), paths.join('\n')),
    );
  }

  tick(): void {
    const { processes, firmware } = this.#machine;
    processes.tick();
    firmware.tick();
    for (const { job, hangUpMs } of this.#sessions.values()) {
      if (this.#board.clock.nowMs >= hangUpMs) job.kill(job.pid, SIGNALS.HUP);
    }
    if (processes.hasJobs) this.#run();
  }

  #open(session: number): void {
    const { processes } = this.#machine;
    if (processes.all.length >= SHELL_LIMITS.processes) {
      const limit = `more than ${SHELL_LIMITS.processes} processes`;
      this.#board.journal.addFinding(
        'shell-limit',
        `A telnet connection was closed, because it would make ${limit}.`,
        limit,
      );
      this.#board.sendToTerminal({ session, text: "telnetd: can't fork\r\n", isLast: true });
      return;
    }
    const terminal = new Terminal();
    const job = processes.start('sh', SHELL_PATH, (started) => runInteractive(this.#machine, started, terminal));
    this.#sessions.set(session, { terminal, job, hangUpMs: Infinity });
  }

  #run(): void {
    this.#machine.processes.runJobs(() => this.#showConfiguration());
    for (const [session, { terminal, job }] of this.#sessions) {
      const [text, isLast] = [terminal.takeOutput(), job.status !== undefined];
      if (text !== '' || isLast) this.#board.sendToTerminal({ session, text, isLast });
      if (!isLast) continue;
      terminal.disconnect();
      this.#sessions.delete(session);
    }
  }

  #showConfiguration(): void {
    const { revision } = this.#board.config;
    if (revision === this.#configRevision) return;
    this.#configRevision = revision;
    updateConfigFile(this.#board);
  }
}
