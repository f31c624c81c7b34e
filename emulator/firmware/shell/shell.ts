import { posix } from 'node:path';
import { printable } from '../../../scenarios/support/text.ts';
import type { Board } from '../board.ts';
import { checkLimit, LimitError, PathError } from './errors.ts';
import type { FileSystem } from './file-system.ts';
import type { FirmwareProcesses } from './firmware-processes.ts';
import { PER_STEP, SHELL_LIMITS } from './limits.ts';
import type { Job, ProcessTable } from './processes.ts';
import { bytesOf, DISCARD, type Output, type Streams, textOf } from './streams.ts';
import type { FunctionDefinition } from './syntax/tree.ts';
import { Variables } from './variables.ts';

export const SHELL_PATH = '/bin/sh';
export const PROGRAM_DIRECTORIES = ['/sbin', '/usr/sbin', '/bin', '/usr/bin'];
/** What is written to these is thrown away. */
const SINKS = ['/dev/null', '/dev/urandom', '/dev/console', '/dev/kmsg'];

/** What all the processes of one boot share. */
export interface Machine {
  readonly board: Pick<Board, 'profile' | 'clock' | 'journal' | 'wifi'>;
  readonly files: FileSystem;
  readonly processes: ProcessTable;
  readonly firmware: FirmwareProcesses;
  /** The name of the network that the drone offers. */
  readonly ssid: string;
  readonly bootedMs: number;
  /** The calendar time at which the drone booted, which `date` can set. */
  bootDateMs: number;
  reboot(): void;
}

/** The state of one shell: the one at a prompt, a subshell, or one that runs a script. */
export class Shell {
  readonly machine: Machine;
  job: Job;
  /** Where commands read and write unless they are redirected. */
  streams: Streams;
  variables = new Variables();
  functions = new Map<string, FunctionDefinition>();
  directory = '/';
  /** `$0`, and then the arguments. */
  name = SHELL_PATH;
  args: string[] = [];
  /** The letters of the options that `set` has switched on. */
  options = new Set<string>();
  status = 0;
  pid: number;
  /** The jobs that `wait` can wait for, oldest first. */
  children: Job[] = [];
  /** The line of the script that is running. It is undefined at a prompt. */
  line: number | undefined;
  /** How many loops enclose the present command, and how many conditions, in which `set -e` does not apply. */
  loops = 0;
  conditions = 0;
  /** Within a function, these restore its local variables. */
  locals: Map<string, () => void> | undefined;

  constructor(machine: Machine, job: Job, streams: Streams) {
    this.machine = machine;
    this.job = job;
    this.pid = job.pid;
    this.streams = streams;
    const environment = { HOME: '/', PATH: PROGRAM_DIRECTORIES.join(':'), PWD: '/', SHELL: SHELL_PATH, USER: 'root' };
    for (const [name, value] of Object.entries(environment)) this.variables.set(name, value, true);
  }

  /** A copy, whose changes do not reach this shell. */
  subshell(streams = this.streams): Shell {
    const { directory, name, args, status, pid, line, conditions } = this;
    this.job.spend(this.variables.bytes / PER_STEP.copiedBytes);
    return Object.assign(new Shell(this.machine, this.job, streams), {
      ...{ directory, name, args, status, pid, line, conditions },
      variables: this.variables.copy('all'),
      functions: new Map(this.functions),
      options: new Set(this.options),
    });
  }

  /** A new shell for a script, which inherits only the directory and the exported variables. */
  forScript(name: string, args: string[]): Shell {
    const inherited = { name, args, directory: this.directory, variables: this.variables.copy('exported') };
    return Object.assign(new Shell(this.machine, this.job, this.streams), inherited);
  }

  /** Prints an error of the shell itself, after its name. */
  complain(message: string): void {
    this.printError(`${this.name}: ${this.line === undefined ? '' : `line ${this.line}: `}${message}`);
  }

  printError(message: string): void {
    this.machine.processes.budgetSteps -= message.length / PER_STEP.textBytes;
    try {
      this.streams.stderr.write(`${message}\n`);
    } catch (error) {
      // There is nowhere left to say that the error could not be written.
      if (!(error instanceof PathError || error instanceof LimitError)) throw error;
    }
  }

  reportUnsupported(cause: string): void {
    this.machine.board.journal.addFinding('shell-unsupported', cause, cause);
  }

  resolve(path: string): string {
    // An empty path names nothing, and neither does this.
    return path === '' ? '\0' : posix.resolve(this.directory, path);
  }

  readText(path: string): string {
    const absolute = this.resolve(path);
    if (absolute === '/dev/null') return '';
    this.#noteKernelFile(absolute);
    const bytes = this.machine.files.read(absolute);
    checkLimit(bytes.length, SHELL_LIMITS.textBytes, 'bytes of text');
    this.job.spend(bytes.length / PER_STEP.copiedBytes);
    return textOf(bytes);
  }

  /** Creates the file if it is missing, and empties it unless `appends` is set. */
  openOutput(path: string, appends: boolean): Output {
    const { files, processes } = this.machine;
    const absolute = this.resolve(path);
    if (SINKS.includes(absolute)) return DISCARD;
    if (absolute === '/dev/stdout') return this.streams.stdout;
    if (absolute === '/dev/stderr') return this.streams.stderr;
    if (this.#noteKernelFile(absolute)) throw new PathError('Permission denied');
    if (!appends || files.kind(absolute) !== 'file') files.write(absolute, new Uint8Array());
    return {
      write(text) {
        if (files.kind(absolute) !== 'file') return;
        const bytes = Buffer.concat([files.read(absolute), bytesOf(text)]);
        // A background job may inherit this file, so the work is not counted against the job that opened it.
        processes.budgetSteps -= bytes.length / PER_STEP.copiedBytes;
        files.write(absolute, bytes);
      },
    };
  }

  /** Gives a finding, and returns true, for a device or a file of the kernel that the emulator lacks. */
  #noteKernelFile(path: string): boolean {
    const isLacking = /^\/(dev|proc|sys)\//.test(path) && !this.machine.files.kind(path);
    if (isLacking) this.reportUnsupported(`The emulator has no ${printable(path)}.`);
    return isLacking;
  }
}
