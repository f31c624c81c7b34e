import { CommandError, checkLimit, PathError, Unsupported } from '../errors.ts';
import { SHELL_LIMITS } from '../limits.ts';
import { type Process, SIGNALS } from '../processes.ts';
import { KERNELS } from '../system-files.ts';
import { applyShellOptions } from './builtins.ts';
import { type Call, type Commands, type Handler, has, wholeNumber } from './call.ts';

const SECONDS_PER_UNIT: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };
/** Linux keeps only this much of a process's name. */
const NAME_LENGTH = 15;

/** Takes the signal from the start of the arguments. Signal 0 only tests whether a process exists. */
function readSignal(args: string[]): { signal: number; targets: string[] } {
  const [option, ...rest] = args[0] === '-s' ? [`-${args[1]}`, ...args.slice(2)] : args;
  if (!option?.startsWith('-')) return { signal: SIGNALS.TERM, targets: args };
  const wanted = option.slice(1).toUpperCase().replace(/^SIG/, '');
  const signal = wanted === '0' ? 0 : Object.entries(SIGNALS).find((names) => names.map(String).includes(wanted))?.[1];
  if (signal === undefined) throw new Unsupported(`bad signal name '${option.slice(1)}'`);
  return { signal, targets: rest };
}

const processesNamed = ({ machine }: Call, wanted: string): Process[] =>
  machine.processes.all.filter(({ name }) => name === wanted || name.slice(0, NAME_LENGTH) === wanted);

export const kill: Handler = (call) => {
  const { signal, targets } = readSignal(call.args);
  if (targets.length === 0) throw new CommandError('you need to specify whom to kill');
  for (const pid of targets) {
    const target = call.machine.processes.get(wholeNumber(pid));
    if (!target) call.fail(`can't kill pid ${pid}: No such process`);
    else if (signal > 0) target.signal(signal);
  }
};

function formatDate(date: Date, format: string): string {
  const [weekday, day, month, year, time] = date.toUTCString().replace(',', '').split(' ');
  const [H, M, S] = time.split(':');
  const F = date.toISOString().slice(0, 10);
  const fields: Record<string, string> = {
    ...{ a: weekday, b: month, d: day, e: day.replace(/^0/, ' '), m: F.slice(5, 7), Y: year, y: year.slice(2), F },
    ...{ H, M, S, T: time, Z: 'UTC', s: String(Math.floor(date.getTime() / 1000)), '%': '%' },
  };
  return format.replace(/%(.)/g, (whole, letter) => {
    if (!fields[letter]) throw new Unsupported(`invalid format '${whole}'`);
    return fields[letter];
  });
}

const sh: Handler = function* (call: Call) {
  const { runner } = call;
  const shell = call.shell.forScript(call.name, []);
  const [first, ...rest] = applyShellOptions(shell, call.args);
  if (shell.options.delete('c')) {
    Object.assign(shell, { name: rest[0] ?? shell.name, args: rest.slice(1) });
    return yield* runner.runScript(shell, first ?? '');
  }
  if (first === undefined) return yield* runner.runScript(shell, yield* shell.streams.stdin.readAll(shell.job));
  try {
    return yield* runner.runScript(Object.assign(shell, { name: first, args: rest }), shell.readText(first));
  } catch (error) {
    throw error instanceof PathError ? new CommandError(`can't open '${first}': ${error.message}`, 2) : error;
  }
};

export const SYSTEM_COMMANDS: Commands = {
  sh,
  ash: sh,

  date(call) {
    const { machine } = call;
    const { flags, operands } = call.options(
      'us:',
      0,
      call.args.map((arg) => (arg === '--set' ? '-s' : arg)),
    );
    const uptimeMs = machine.board.clock.nowMs - machine.bootedMs;
    const format = operands.find((operand) => operand.startsWith('+'))?.slice(1);
    const wanted = flags.s ?? operands.find((operand) => !operand.startsWith('+'));
    if (wanted !== undefined) {
      const parts = /^(\d{4})[-.](\d\d)[-.](\d\d)[- ](\d\d:\d\d(?::\d\d)?)$/.exec(wanted);
      const dateMs = parts ? Date.parse(`${parts.slice(1, 4).join('-')}T${parts[4]}Z`) : Number.NaN;
      if (Number.isNaN(dateMs)) throw new Unsupported(`invalid date '${wanted}'`);
      machine.bootDateMs = dateMs - uptimeMs;
    }
    call.printLines([formatDate(new Date(machine.bootDateMs + uptimeMs), format ?? '%a %b %e %T %Z %Y')]);
  },

  *env(call) {
    const shell = call.shell.forScript(call.name, []);
    const words = call.options('+').operands;
    while (words[0]?.includes('=')) {
      const [name, ...value] = (words.shift() as string).split('=');
      shell.variables.set(name, value.join('='), true);
    }
    if (words.length > 0) return yield* call.runner.runWords(shell, words);
    return call.printLines(shell.variables.entries('exported').map((entry) => entry.join('=')));
  },

  killall(call) {
    const isQuiet = call.args.includes('-q');
    const { signal, targets } = readSignal(call.args.filter((arg) => arg !== '-q'));
    if (targets.length === 0) throw new CommandError('you need to specify whom to kill');
    for (const name of targets) {
      const processes = processesNamed(call, name);
      if (processes.length === 0 && isQuiet) call.status = 1;
      else if (processes.length === 0) call.fail(`${name}: no process killed`);
      if (signal > 0) for (const target of processes) target.signal(signal);
    }
  },

  nohup: (call) => call.runner.runWords(call.shell.subshell(), call.options('+', 1).operands),

  pidof(call) {
    const pids = call.options('').operands.flatMap((name) =>
      processesNamed(call, name)
        .map(({ pid }) => pid)
        .reverse(),
    );
    if (pids.length > 0) call.printLines([pids.join(' ')]);
    return pids.length > 0 ? 0 : 1;
  },

  ps(call) {
    const rows = call.machine.processes.all.map(({ pid, name, commandLine }) =>
      `${String(pid).padStart(5)} root      2740 ${name === 'ps' ? 'R' : 'S'}    ${commandLine}`.slice(0, 79),
    );
    call.printLines(['  PID USER       VSZ STAT COMMAND', ...rows.sort()]);
  },

  reboot(call) {
    call.options('fn');
    call.machine.reboot();
  },

  *sleep(call) {
    for (const text of call.options('', 1).operands) {
      const match = /^(\d{1,9}(?:\.\d*)?|\.\d+)([smhd]?)$/.exec(text);
      if (!match) throw new CommandError(`invalid number '${text}'`);
      yield* call.shell.job.sleep(Number(match[1]) * SECONDS_PER_UNIT[match[2]] * 1000);
    }
  },

  usleep: (call) => call.shell.job.sleep(wholeNumber(call.options('', 1).operands[0]) / 1000),

  uname(call) {
    const options = call.options('amnrsv');
    const { release, build, processor } = KERNELS[call.machine.board.profile.model];
    const fields = { s: 'Linux', n: 'uclibc', r: release, v: build, m: processor, a: 'GNU/Linux' };
    const chosen = Object.entries(fields).filter(([letter]) => has(options, `a${letter}`));
    call.printLines([chosen.map(([, text]) => text).join(' ') || fields.s]);
  },

  which(call) {
    const paths = call.options('', 1).operands.map((name) => call.runner.findProgram(call.shell, name));
    call.printLines(paths.filter((path) => path !== undefined));
    return paths.includes(undefined) ? 1 : 0;
  },

  whoami: (call) => call.print('root\n'),

  *xargs(call) {
    const { shell, runner } = call;
    const options = call.options('+r');
    const text = yield* shell.streams.stdin.readAll(shell.job);
    checkLimit(text.length, SHELL_LIMITS.argumentBytes, 'bytes of arguments');
    const words = text.match(/[^ \t\n]+/g) ?? [];
    if (words.length === 0 && has(options, 'r')) return 0;
    const command = options.operands.length > 0 ? options.operands : ['echo'];
    return (yield* runner.runWords(shell.subshell(), [...command, ...words])) === 0 ? 0 : 123;
  },
};

/** Parrot's own programs. Each runs until it is killed, or the command that started it is. */
export const FIRMWARE_COMMANDS: Commands = {
  'program.elf': ({ machine, shell }) => machine.firmware.runProgram(shell.job),
  'program.elf.respawner.sh': ({ machine, shell }) => machine.firmware.runRespawner(shell.job),
};
