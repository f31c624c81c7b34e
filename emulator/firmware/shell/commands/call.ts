import { CommandError, checkLimit, PathError, Unsupported } from '../errors.ts';
import type { FileSystem } from '../file-system.ts';
import { PER_STEP, SHELL_LIMITS } from '../limits.ts';
import type { Run } from '../processes.ts';
import type { Machine, Shell } from '../shell.ts';
import { joinLines } from '../streams.ts';

/** A command returns its exit status, or nothing for that of its `Call`. One that can wait is a generator. */
// biome-ignore lint/suspicious/noConfusingVoidType: A function without a return statement has this type.
export type Handler = (call: Call) => number | void | Run<number | void>;
export type Commands = Record<string, Handler>;

/** What a command that runs other commands needs from the interpreter. */
export interface Runner {
  /** Runs shell text in a shell that exists. */
  runText(shell: Shell, text: string, numbersLines: boolean): Run;
  /** Runs shell text as the whole life of a new shell. */
  runScript(shell: Shell, text: string): Run;
  /** Runs a command that is given as its name and arguments. */
  runWords(shell: Shell, words: string[]): Run;
  /** The path of the program of that name, if there is one. */
  findProgram(shell: Shell, name: string): string | undefined;
  readonly builtinNames: string[];
}

export interface Options {
  /** The value of each option that was given. It is empty for an option that takes none. */
  flags: Partial<Record<string, string>>;
  /** Every option in the order given, for one that may be repeated. */
  all: [letter: string, value: string][];
  operands: string[];
}

/** One run of a command. */
export class Call {
  readonly name: string;
  readonly args: string[];
  readonly shell: Shell;
  readonly machine: Machine;
  readonly files: FileSystem;
  readonly runner: Runner;
  /** It becomes 1 when an operand fails. */
  status = 0;
  #printedBytes = 0;

  constructor([name, ...args]: string[], shell: Shell, runner: Runner) {
    this.name = name;
    this.args = args;
    this.shell = shell;
    this.machine = shell.machine;
    this.files = shell.machine.files;
    this.runner = runner;
  }

  print(text: string): void {
    this.#printedBytes += text.length;
    checkLimit(this.#printedBytes, SHELL_LIMITS.textBytes, 'bytes of output from one command');
    this.shell.job.spend(text.length / PER_STEP.textBytes);
    this.shell.streams.stdout.write(text);
  }

  printLines(lines: readonly string[]): void {
    this.print(joinLines(lines));
  }

  /** Prints an error and sets the status, but lets the command go on. */
  fail(message: string): void {
    this.shell.job.spend(1);
    this.shell.printError(`${this.name}: ${message}`);
    this.status = 1;
  }

  /** Does some work on files. If that fails, the reason is printed after `complaint`, and the result is undefined. */
  attempt<Result>(complaint: string, work: () => Result): Result | undefined {
    this.shell.job.spend(1 / PER_STEP.files);
    try {
      return work();
    } catch (error) {
      if (!(error instanceof PathError)) throw error;
      this.fail(`${complaint}: ${error.message}`);
      return undefined;
    }
  }

  /** Gives `use` the text of each file in turn. With no file, or for `-`, it gets the standard input. */
  *eachInput(
    paths: string[],
    use: (text: string, path: string) => void,
    complaint = (path: string) => path,
  ): Run<void> {
    const { shell } = this;
    for (const path of paths.length > 0 ? paths : ['-']) {
      const text =
        path === '-'
          ? yield* shell.streams.stdin.readAll(shell.job)
          : this.attempt(complaint(path), () => shell.readText(path));
      if (text === undefined) continue;
      shell.job.spend(text.length / PER_STEP.textBytes);
      use(text, path);
    }
  }

  /** Gives a path and all that lies below it, each as an absolute path and as it would be typed. */
  walk(path: string): { absolute: string; shown: string }[] {
    const top = this.shell.resolve(path);
    const paths = this.files.walk(top);
    this.shell.job.spend(paths.length / PER_STEP.files);
    const below = (absolute: string): string => absolute.slice(top === '/' ? 1 : top.length + 1);
    return paths.map((absolute) => ({
      absolute,
      shown: absolute === top ? path : path.replace(/\/?$/, '/') + below(absolute),
    }));
  }

  /**
   * Reads the options as `getopt` does: in `letters`, a colon follows each that takes a value, and a leading + ends the
   * options at the first operand.
   */
  options(letters: string, minOperands = 0, args = this.args): Options {
    const all: Options['all'] = [];
    const operands: string[] = [];
    let hasEnded = false;
    for (let at = 0; at < args.length; at++) {
      const arg = args[at];
      if (!hasEnded && arg === '--') hasEnded = true;
      else if (hasEnded || !/^-./.test(arg)) {
        operands.push(arg);
        hasEnded ||= letters.startsWith('+');
      } else {
        for (let index = 1; index < arg.length; index++) {
          const letter = arg[index];
          if (!/\w/.test(letter) || !letters.includes(letter)) {
            throw new Unsupported(letter === '-' ? `unrecognized option '${arg}'` : `invalid option -- '${letter}'`);
          }
          const takesValue = letters.includes(`${letter}:`);
          const value = takesValue ? arg.slice(index + 1) || args[++at] : '';
          if (value === undefined) throw new CommandError(`option requires an argument -- '${letter}'`);
          all.push([letter, value]);
          if (takesValue) break;
        }
      }
    }
    if (operands.length < minOperands) throw new CommandError('missing operand');
    return { flags: Object.fromEntries(all), all, operands };
  }
}

export const has = ({ flags }: Options, letters: string): boolean => [...letters].some((letter) => letter in flags);

export function wholeNumber(text: string, status = 1): number {
  if (!/^\s*[-+]?\d{1,15}\s*$/.test(text.slice(0, 40))) throw new CommandError(`invalid number '${text}'`, status);
  return Number(text);
}
