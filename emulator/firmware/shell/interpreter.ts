import { posix } from 'node:path';
import { printable } from '../../../scenarios/support/text.ts';
import { Call, type Handler, type Runner } from './commands/call.ts';
import { BUILTIN_COMMANDS } from './commands/table.ts';
import { CommandError, checkLimit, Jump, LimitError, PathError, ShellError, Unsupported } from './errors.ts';
import { Expansion } from './expansion.ts';
import { PER_STEP, SHELL_LIMITS } from './limits.ts';
import type { Run } from './processes.ts';
import { isBinary, locateProgram } from './programs.ts';
import { redirected } from './redirection.ts';
import { SHELL_PATH, type Shell } from './shell.ts';
import { TextBuffer } from './streams.ts';
import { Parser } from './syntax/parser.ts';
import type { Command, CompoundCommand, FunctionDefinition, List, Pipeline, SimpleCommand } from './syntax/tree.ts';

/** The exit statuses that POSIX gives. */
const STATUS = { shellError: 2, notExecutable: 126, notFound: 127 };
const MAX_COMMAND_LINE_BYTES = 200;

const RUNNER: Runner = {
  runText,
  runScript: (shell, text) => untilExit(shell, () => runText(shell, text, true)),
  runWords: (shell, words) => shell.job.nested(() => runProgram(shell, words)),
  findProgram(shell, name) {
    const program = locateProgram(shell, name);
    return program && (program.handler || shell.machine.files.isExecutable(program.path)) ? program.path : undefined;
  },
  builtinNames: [...BUILTIN_COMMANDS.keys()].sort(),
};

/** Runs a script in a new job, which nothing waits for. */
export function* runAsJob(shell: Shell, text: string): Run {
  return yield* withinLimits(shell, () => RUNNER.runScript(shell, text));
}

/** Runs the whole of a typed line or of a job, which is what a limit ends. */
export function* withinLimits(shell: Shell, body: () => Run): Run {
  try {
    return yield* body();
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    shell.machine.board.journal.addFinding(
      'shell-limit',
      `A shell command was stopped at ${error.message}.`,
      error.message,
    );
    shell.complain(`stopped by the emulator: ${error.message}`);
    return STATUS.shellError;
  }
}

export function reportShellError(shell: Shell, { message }: ShellError): number {
  shell.complain(message);
  shell.machine.board.journal.addFinding('shell-error', `The shell said: ${printable(message)}`, printable(message));
  return STATUS.shellError;
}

export function* runList(shell: Shell, list: List): Run {
  for (const { pipelines, inBackground } of list) {
    if (inBackground) startInBackground(shell, pipelines);
    else yield* runPipelines(shell, pipelines);
  }
  return list.length === 0 ? 0 : shell.status;
}

function* runText(shell: Shell, text: string, numbersLines: boolean): Run {
  const parser = new Parser(text);
  shell.job.spend(text.length / PER_STEP.textBytes);
  if (numbersLines) shell.line = 1;
  let status = 0;
  for (;;) {
    let list: List | undefined;
    try {
      list = parser.nextLine();
    } catch (error) {
      if (numbersLines) shell.line = parser.line;
      throw error;
    }
    if (!list) return status;
    status = yield* shell.job.nested(() => runList(shell, list));
  }
}

/** Runs the whole life of a subshell or a script's shell. */
function* untilExit(shell: Shell, body: () => Run): Run {
  try {
    return yield* body();
  } catch (error) {
    if (error instanceof Jump) return error.value;
    if (error instanceof ShellError) return reportShellError(shell, error);
    throw error;
  }
}

function startInBackground(shell: Shell, pipelines: Pipeline[]): void {
  shell.job.spend(1);
  const subshell = shell.subshell({ ...shell.streams, stdin: new TextBuffer() });
  subshell.job = shell.machine.processes.start('sh', SHELL_PATH, () =>
    withinLimits(subshell, () => untilExit(subshell, () => runPipelines(subshell, pipelines))),
  );
  shell.children = [...shell.children.slice(1 - SHELL_LIMITS.processes), subshell.job];
  shell.status = 0;
}

function* runPipelines(shell: Shell, pipelines: Pipeline[]): Run {
  for (const pipeline of pipelines) {
    if (pipeline.after && (pipeline.after === '&&') !== (shell.status === 0)) continue;
    const isTested = pipeline.negated || pipeline !== pipelines.at(-1);
    const run = () => runPipeline(shell, pipeline.commands);
    const status = yield* isTested ? asCondition(shell, run) : run();
    shell.status = pipeline.negated ? Number(status === 0) : status;
    // The commands within a compound command have been checked already, unless they ran in a subshell.
    const isChecked = pipeline.commands.length > 1 || ['simple', 'subshell'].includes(pipeline.commands[0].type);
    if (status !== 0 && isChecked && !isTested && shell.conditions === 0 && shell.options.has('e'))
      throw new Jump('exit', status);
  }
  return shell.status;
}

function* asCondition(shell: Shell, body: () => Run): Run {
  shell.conditions++;
  try {
    return yield* body();
  } finally {
    shell.conditions--;
  }
}

/** The commands of a pipeline run one after the other, each on the whole output of the one before. */
function* runPipeline(shell: Shell, commands: Command[]): Run {
  if (commands.length === 1) return yield* runCommand(shell, commands[0]);
  let { stdin } = shell.streams;
  let status = 0;
  for (const command of commands) {
    const pipe = new TextBuffer();
    const stdout = command === commands.at(-1) ? shell.streams.stdout : pipe;
    const subshell = shell.subshell({ ...shell.streams, stdin, stdout });
    status = yield* untilExit(subshell, () => runCommand(subshell, command));
    pipe.close();
    stdin = pipe;
  }
  return status;
}

function* runCommand(shell: Shell, command: Command): Run {
  yield* shell.job.step();
  const { streams } = shell;
  let substitutionStatus = 0;
  const expansion = new Expansion(shell, function* (body) {
    const output = new TextBuffer();
    const subshell = shell.subshell({ ...shell.streams, stdout: output });
    substitutionStatus = yield* untilExit(subshell, () => shell.job.nested(() => runList(subshell, body)));
    output.close();
    return output.text;
  });
  if (command.type === 'simple' && shell.line !== undefined) shell.line = command.line;
  const words = command.type === 'simple' ? yield* expansion.fields(command.words) : [];
  let keepsStreams = false;
  try {
    for (const redirect of command.redirects) {
      shell.job.spend(1 / PER_STEP.files);
      shell.streams = redirected(shell, redirect, yield* expansion.text(redirect.target));
    }
    keepsStreams = words.length === 1 && words[0] === 'exec';
    if (command.type === 'function') return define(shell, command);
    if (command.type !== 'simple') return yield* shell.job.nested(() => runCompound(shell, command, expansion));
    return (yield* runSimple(shell, command, words, expansion)) ?? substitutionStatus;
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    if (error instanceof Unsupported) shell.reportUnsupported(`The emulator's shell said: ${printable(error.message)}`);
    shell.complain(error.message);
    return error.status;
  } finally {
    if (!keepsStreams) shell.streams = streams;
  }
}

function define({ functions }: Shell, definition: FunctionDefinition): number {
  const bytes = [...functions.values()].reduce((sum, { sourceBytes }) => sum + sourceBytes + PER_STEP.textBytes, 0);
  checkLimit(bytes, SHELL_LIMITS.argumentBytes, 'bytes of functions');
  functions.set(definition.name, definition);
  return 0;
}

function* runCompound(shell: Shell, command: CompoundCommand, expansion: Expansion): Run {
  const holds = function* (condition: List): Run<boolean> {
    return (yield* asCondition(shell, () => runList(shell, condition))) === 0;
  };
  switch (command.type) {
    case 'group':
      return yield* runList(shell, command.body);
    case 'subshell': {
      const subshell = shell.subshell();
      return yield* untilExit(subshell, () => runList(subshell, command.body));
    }
    case 'if':
      for (const { condition, body } of command.branches)
        if (yield* holds(condition)) return yield* runList(shell, body);
      return yield* runList(shell, command.otherwise);
    case 'while':
    case 'until':
      return yield* runLoop(shell, command.body, function* () {
        return (yield* holds(command.condition)) === (command.type === 'while');
      });
    case 'for': {
      const values = (yield* expansion.fields(command.words)).reverse();
      return yield* runLoop(shell, command.body, function* () {
        yield* shell.job.step();
        const value = values.pop();
        if (value !== undefined) shell.variables.set(command.name, value);
        return value !== undefined;
      });
    }
    case 'case': {
      const subject = yield* expansion.text(command.subject);
      for (const { patterns, body } of command.branches) {
        for (const word of patterns)
          if ((yield* expansion.pattern(word)).test(subject)) return yield* runList(shell, body);
      }
      return 0;
    }
  }
}

function* runLoop(shell: Shell, body: List, goesOn: () => Run<boolean>): Run {
  let status = 0;
  for (;;) {
    shell.loops++;
    try {
      if (!(yield* goesOn())) return status;
      status = yield* runList(shell, body);
    } catch (error) {
      if (!(error instanceof Jump) || error.kind === 'return' || error.kind === 'exit') throw error;
      if (error.value > 1) throw new Jump(error.kind, error.value - 1);
      status = 0;
      if (error.kind === 'break') return status;
    } finally {
      shell.loops--;
    }
  }
}

/** Gives no status for a command that has only assignments. */
function* runSimple(
  shell: Shell,
  { assignments }: SimpleCommand,
  words: string[],
  expansion: Expansion,
): Run<number | undefined> {
  const { variables } = shell;
  const isTemporary = words.length > 0;
  const restorers = isTemporary ? assignments.map(([name]) => variables.checkpoint(name)) : [];
  try {
    for (const [name, value] of assignments)
      variables.set(name, yield* expansion.text(value), isTemporary || undefined);
    if (words.length === 0) return undefined;
    if (shell.options.has('x')) shell.printError(`+ ${words.join(' ')}`);
    const definition = shell.functions.get(words[0]);
    if (definition) return yield* callFunction(shell, definition, words.slice(1));
    const builtin = BUILTIN_COMMANDS.get(words[0]);
    return yield* builtin
      ? runHandler(shell, builtin, words, (message) => shell.complain(message))
      : runProgram(shell, words);
  } finally {
    for (const restore of restorers) restore();
  }
}

function* callFunction(shell: Shell, { body }: FunctionDefinition, args: string[]): Run {
  const outer = { args: shell.args, locals: shell.locals, loops: shell.loops };
  const locals = new Map<string, () => void>();
  Object.assign(shell, { args, locals, loops: 0 });
  try {
    return yield* shell.job.nested(() => runCommand(shell, body));
  } catch (error) {
    if (error instanceof Jump && error.kind === 'return') return error.value;
    throw error;
  } finally {
    for (const restore of locals.values()) restore();
    Object.assign(shell, outer);
  }
}

function* runHandler(shell: Shell, handler: Handler, words: string[], printError: (message: string) => void): Run {
  const call = new Call(words, shell, RUNNER);
  try {
    const result = handler(call);
    return (typeof result === 'object' ? yield* result : result) ?? call.status;
  } catch (error) {
    if (!(error instanceof CommandError || error instanceof PathError)) throw error;
    const message = `${call.name}: ${error.message}`;
    if (error instanceof Unsupported) shell.reportUnsupported(`The emulator's shell said: ${printable(message)}`);
    printError(message);
    return error instanceof CommandError ? error.status : 1;
  }
}

function* runProgram(shell: Shell, words: string[]): Run {
  const [typed, ...args] = words;
  const { job, machine } = shell;
  const refuse = (status: number, message: string): number => {
    reportShellError(shell, new ShellError(`${typed}: ${message}`));
    return status;
  };
  const program = locateProgram(shell, typed);
  if (!program) {
    shell.complain(`${typed}: not found`);
    shell.reportUnsupported(`The emulator's shell has no command ${printable(typed)}.`);
    return STATUS.notFound;
  }
  const { path, handler } = program;
  const name = posix.basename(path);
  const commandLine = words.join(' ').slice(0, MAX_COMMAND_LINE_BYTES);
  if (handler) {
    return yield* job.inProcess(name, commandLine, () =>
      runHandler(shell, handler, [name, ...args], (message) => shell.printError(message)),
    );
  }
  if (!machine.files.isExecutable(path)) return refuse(STATUS.notExecutable, 'Permission denied');
  const text = isBinary(machine.files.read(path)) ? undefined : shell.readText(path);
  const interpreter = /^#![ \t]*([^ \t\n]*)/.exec(text ?? '')?.[1] ?? SHELL_PATH;
  // This is also how a script fails whose lines end in CR LF, or which asks for bash.
  if (!/^\/bin\/a?sh$/.test(interpreter) && !locateProgram(shell, interpreter))
    return refuse(STATUS.notFound, 'not found');
  if (text === undefined || !/\/(a?sh|env)$/.test(interpreter)) {
    shell.complain(`${typed}: Exec format error`);
    shell.reportUnsupported(`${printable(path)} was not run, because the emulator runs only shell scripts.`);
    return STATUS.notExecutable;
  }
  return yield* job.inProcess(name, `${SHELL_PATH} ${commandLine}`, () =>
    RUNNER.runScript(shell.forScript(typed, args), text),
  );
}
