/** A command fails. The shell prints the message after the command's name, and goes on. */
export class CommandError extends Error {
  readonly status: number;

  constructor(message: string, status = 1) {
    super(message);
    this.status = status;
  }
}

/** A command fails because the emulator lacks something that a real drone may have. It also gives a finding. */
export class Unsupported extends CommandError {}

/** An error of syntax or expansion, which ends the typed line or the script. */
export class ShellError extends Error {}

/** The text ends within a command. At a prompt, the shell asks for another line. */
export class IncompleteInput extends ShellError {}

/** One of `SHELL_LIMITS` is reached. It ends the typed line or the background job, with every script that it runs. */
export class LimitError extends Error {}

/** An operation on a file fails. The message is the C library's, such as "Is a directory". */
export class PathError extends Error {}

/** Unwinds the interpreter for the builtin of the same name. */
export class Jump {
  readonly kind: 'break' | 'continue' | 'return' | 'exit';
  /** The number of loops to leave, or the exit status. */
  readonly value: number;

  constructor(kind: Jump['kind'], value: number) {
    this.kind = kind;
    this.value = value;
  }
}

export function checkLimit(amount: number, limit: number, what: string): void {
  if (amount > limit) throw new LimitError(`more than ${limit} ${what}`);
}
