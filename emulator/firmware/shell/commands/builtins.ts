// The commands that change the shell itself.
import { evaluateArithmetic } from '../arithmetic.ts';
import { CommandError, Jump, PathError, ShellError, Unsupported } from '../errors.ts';
import { fieldRanges } from '../expansion.ts';
import type { Shell } from '../shell.ts';
import { type Call, type Commands, type Handler, has, wholeNumber } from './call.ts';

/** Splits `NAME=value`, in which the value may be missing. */
function parseAssignment(text: string): [name: string, value: string | undefined] {
  const match = /^([A-Za-z_]\w*)(?:=(.*))?$/s.exec(text);
  if (!match) throw new CommandError(`${text}: bad variable name`, 2);
  return [match[1], match[2]];
}

/** Applies leading options such as `-eu` and `+x`, and returns the arguments after them. */
export function applyShellOptions(shell: Shell, args: string[]): string[] {
  const end = args.findIndex((arg) => !/^[-+]\w/.test(arg));
  for (const [sign, ...letters] of end < 0 ? args : args.slice(0, end)) {
    for (const letter of letters) {
      if (!'ceux'.includes(letter)) throw new Unsupported(`illegal option ${sign}${letter}`, 2);
      if (sign === '-') shell.options.add(letter);
      else shell.options.delete(letter);
    }
  }
  return end < 0 ? [] : args.slice(end);
}

const leaveLoop =
  (kind: 'break' | 'continue'): Handler =>
  ({ args: [count = '1'], shell }) => {
    if (shell.loops > 0) throw new Jump(kind, Math.min(Math.max(wholeNumber(count, 2), 1), shell.loops));
  };

const leave =
  (kind: 'return' | 'exit'): Handler =>
  ({ args: [status], shell }) => {
    throw new Jump(kind, status === undefined ? shell.status : wholeNumber(status, 2) & 255);
  };

const declare: Handler = (call) => {
  const { variables } = call.shell;
  for (const [name, value] of call.args.map(parseAssignment)) {
    variables.set(name, value ?? variables.get(name) ?? '', call.name === 'export' || undefined);
  }
  if (call.args.length === 0)
    call.printLines(variables.entries('exported').map(([name, value]) => `export ${name}='${value}'`));
};

const source: Handler = function* (call: Call) {
  const { shell, runner, args } = call;
  const { line } = shell;
  try {
    return yield* runner.runText(shell, shell.readText(args[0] ?? ''), line !== undefined);
  } catch (error) {
    if (error instanceof Jump && error.kind === 'return') return error.value;
    throw error instanceof PathError
      ? new ShellError(`${call.name}: can't open '${args[0]}': ${error.message}`)
      : error;
  } finally {
    shell.line = line;
  }
};

export const BUILTINS: Commands = {
  '.': source,
  source,
  ':': () => 0,
  true: () => 0,
  false: () => 1,
  break: leaveLoop('break'),
  continue: leaveLoop('continue'),
  return: leave('return'),
  exit: leave('exit'),
  export: declare,
  readonly: declare,

  cd({ args, shell, files }) {
    const { variables } = shell;
    const path = (args[0] === '-' ? variables.get('OLDPWD') : args[0]) || variables.get('HOME') || '/';
    if (files.kind(shell.resolve(path)) !== 'directory') throw new CommandError(`can't cd to ${path}`, 2);
    variables.set('OLDPWD', shell.directory);
    shell.directory = shell.resolve(path);
    variables.set('PWD', shell.directory);
  },

  pwd: (call) => call.printLines([call.shell.directory]),

  eval: ({ runner, shell, args }) => runner.runText(shell, args.join(' '), false),

  *exec({ runner, shell, args }) {
    if (args.length > 0) throw new Jump('exit', yield* runner.runWords(shell, args));
  },

  help: (call) => call.print(`\nBuilt-in commands:\n------------------\n\t${call.runner.builtinNames.join(' ')}\n\n`),

  let: ({ args, shell }) => (args.map((each) => evaluateArithmetic(each, shell.variables)).at(-1) ? 0 : 1),

  local({ args, shell: { locals, variables } }) {
    if (!locals) throw new CommandError('not in a function', 2);
    for (const [name, value] of args.map(parseAssignment)) {
      if (!locals.has(name)) locals.set(name, variables.checkpoint(name));
      variables.set(name, value ?? '');
    }
  },

  *read(call) {
    const { shell } = call;
    const options = call.options('rp:');
    call.print(options.flags.p ?? '');
    const raw = yield* shell.streams.stdin.readLine(shell.job);
    const line = (has(options, 'r') ? raw : raw.replace(/\\(.)/gs, '$1')).replace(/\n$/, '');
    const ranges = [...fieldRanges(line, shell)];
    shell.job.spend(ranges.length / 100);
    const names = options.operands.length > 0 ? options.operands : ['REPLY'];
    for (const [index, name] of names.entries()) {
      const [start, end] = ranges[index] ?? [line.length, line.length];
      shell.variables.set(
        parseAssignment(name)[0],
        line.slice(start, index === names.length - 1 ? ranges.at(-1)?.[1] : end),
      );
    }
    return raw.endsWith('\n') ? 0 : 1;
  },

  set(call) {
    const { shell, args } = call;
    if (args.length === 0)
      call.printLines(
        shell.variables
          .entries('all')
          .map(([name, value]) => `${name}='${value}'`)
          .sort(),
      );
    const rest = applyShellOptions(shell, args);
    if (rest.length > 0) shell.args = rest[0] === '--' ? rest.slice(1) : rest;
  },

  shift({ args: [text = '1'], shell }) {
    const count = wholeNumber(text, 2);
    if (count < 0 || count > shell.args.length) return 1;
    shell.args = shell.args.slice(count);
    return 0;
  },

  unset(call) {
    const options = call.options('fv');
    for (const name of options.operands) {
      if (has(options, 'f')) call.shell.functions.delete(name);
      else call.shell.variables.unset(name);
    }
  },

  *wait({ args, shell: { children, job } }) {
    const awaited = args.length === 0 ? children : children.filter(({ pid }) => args.includes(String(pid)));
    yield* job.waitUntil(() => awaited.every(({ status }) => status !== undefined));
    return args.length === 0 ? 0 : (awaited.at(-1)?.status ?? 127);
  },
};
