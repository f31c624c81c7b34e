import { CommandError, checkLimit } from '../errors.ts';
import { PER_STEP, SHELL_LIMITS } from '../limits.ts';
import { Pattern } from '../patterns/pattern.ts';
import {
  CHARACTER_CLASSES,
  END,
  NO_WORD_AFTER,
  NO_WORD_BEFORE,
  parseFixed,
  parseRegex,
  START,
  sequence,
} from '../patterns/syntax.ts';
import { linesOf } from '../streams.ts';
import { type Call, type Commands, type Handler, has, wholeNumber } from './call.ts';
import { withEscapes } from './printing.ts';

const ALL_BYTES = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));
const cannotOpen = (path: string): string => `can't open '${path}'`;

const headOrTail: Handler = function* (call: Call) {
  const args = call.args.map((arg, index) => (index === 0 ? arg.replace(/^-(?=\d)/, '-n') : arg));
  const { flags, operands } = call.options('n:c:', 0, args);
  const amount = flags.c ?? flags.n ?? '10';
  const count = wholeNumber(amount);
  yield* call.eachInput(operands, (text, path) => {
    const units = flags.c === undefined ? text.split(/(?<=\n)/) : [...text];
    const start = amount.startsWith('+') ? count - 1 : units.length - Math.abs(count);
    if (operands.length > 1) call.print(`${path === operands[0] ? '' : '\n'}==> ${path} <==\n`);
    call.print((call.name === 'head' ? units.slice(0, count) : units.slice(Math.max(start, 0))).join(''));
  });
};

const grep: Handler = function* (call: Call) {
  const options = call.options('EFHhcilnoqsvwxe:');
  const given = options.all.filter(([letter]) => letter === 'e').map(([, value]) => value);
  const sources = given.length > 0 ? given : options.operands.splice(0, 1);
  if (sources.length === 0) throw new CommandError('missing operand', 2);
  const isExtended = has(options, 'E') || call.name === 'egrep';
  const nodes = sources.map((source) => (has(options, 'F') ? parseFixed(source) : parseRegex(source, isExtended)));
  const [before, after] = has(options, 'x')
    ? [[START], [END]]
    : has(options, 'w')
      ? [[NO_WORD_BEFORE], [NO_WORD_AFTER]]
      : [[], []];
  const pattern = new Pattern(
    sequence(...before, { type: 'choice', nodes }, ...after),
    call.shell.job,
    has(options, 'i'),
  );
  const paths = options.operands.filter((path) => !has(options, 's') || call.files.kind(call.shell.resolve(path)));
  if (paths.length === 0 && options.operands.length > 0) return 2;
  let hasMatched = false;
  yield* call.eachInput(paths, (text, path) => {
    const label = has(options, 'H') || (options.operands.length > 1 && !has(options, 'h')) ? `${path}:` : '';
    const found = [...linesOf(text).entries()].filter(([, line]) => pattern.test(line) !== has(options, 'v'));
    hasMatched ||= found.length > 0;
    if (has(options, 'q')) return;
    if (has(options, 'l')) return call.printLines(found.length > 0 ? [path] : []);
    if (has(options, 'c')) return call.printLines([label + found.length]);
    for (const [index, line] of found) {
      const parts = has(options, 'o')
        ? Array.from(pattern.findAll(line), (match) => match.group(0)).filter(Boolean)
        : [line];
      for (const part of parts) call.printLines([label + (has(options, 'n') ? `${index + 1}:` : '') + part]);
    }
  });
  return call.status > 0 ? 2 : hasMatched ? 0 : 1;
};

/** Expands the ranges and classes in an operand of `tr`. */
function charactersOf(set: string): string[] {
  checkLimit(set.length, SHELL_LIMITS.patternStates, 'bytes in a pattern');
  return [...withEscapes(set).matchAll(/\[:([a-z]+):\]|(.)(?:-(.))?/gs)].flatMap(([, name, from, to = from]) =>
    ALL_BYTES.filter((each) => (name ? CHARACTER_CLASSES.get(name)?.test(each) : each >= from && each <= to)),
  );
}

export const TEXT_COMMANDS: Commands = {
  cat: (call) => call.eachInput(call.options('').operands, (text) => call.print(text), cannotOpen),
  head: headOrTail,
  tail: headOrTail,
  grep,
  egrep: grep,

  *cut(call) {
    const options = call.options('b:c:d:f:s');
    const { b, c = b, f, d: delimiter = '\t' } = options.flags;
    const list = f ?? c;
    if (!list) throw new CommandError('expected a list of bytes, characters, or fields');
    const ranges = list.split(',').map((range) => {
      const [from, to = from] = range.split('-');
      return [wholeNumber(from || '1'), to === '' ? Infinity : wholeNumber(to)];
    });
    const isChosen = (_: string, index: number): boolean =>
      ranges.some(([from, to]) => index >= from - 1 && index < to);
    const separator = f ? delimiter.slice(0, 1) : '';
    yield* call.eachInput(options.operands, (text) => {
      call.shell.job.spend((text.length * ranges.length) / PER_STEP.copiedBytes);
      const lines = linesOf(text).filter((line) => !has(options, 's') || line.includes(separator));
      call.printLines(
        lines.map((line) => (line.includes(separator) ? line.split(separator).filter(isChosen).join(separator) : line)),
      );
    });
  },

  seq(call) {
    if (call.args.length === 0) throw new CommandError('missing operand');
    const numbers = call.args.map((arg) => wholeNumber(arg));
    const [first, step, last] = [
      numbers.length > 1 ? numbers[0] : 1,
      numbers.length > 2 ? numbers[1] : 1,
      numbers[numbers.length - 1],
    ];
    for (let value = first; step < 0 ? value >= last : value <= last; value += step) {
      call.shell.job.spend(0.1);
      call.print(`${value}\n`);
    }
  },

  *sort(call) {
    const options = call.options('nru');
    let all = '';
    yield* call.eachInput(options.operands, (text) => {
      all += text === '' || text.endsWith('\n') ? text : `${text}\n`;
      checkLimit(all.length, SHELL_LIMITS.textBytes, 'bytes of text');
    });
    const lines = has(options, 'u') ? [...new Set(linesOf(all))] : linesOf(all);
    call.shell.job.spend(lines.length / 10);
    lines.sort();
    if (has(options, 'n')) lines.sort((a, b) => (Number.parseFloat(a) || 0) - (Number.parseFloat(b) || 0));
    call.printLines(has(options, 'r') ? lines.reverse() : lines);
  },

  *tee(call) {
    const options = call.options('a');
    yield* call.eachInput([], (text) => {
      for (const path of options.operands) {
        call.shell.job.spend(text.length / PER_STEP.copiedBytes);
        call.attempt(path, () => call.shell.openOutput(path, has(options, 'a')).write(text));
      }
      call.print(text);
    });
  },

  *tr(call) {
    const options = call.options('+ds', 1);
    const [from, to = []] = options.operands.slice(0, 2).map(charactersOf);
    const changes = new Map(
      from.map((each, index) => [each, has(options, 'd') ? '' : (to[index] ?? to.at(-1) ?? each)]),
    );
    const squeezed = new Set(has(options, 's') ? (to.length > 0 ? to : from) : []);
    yield* call.eachInput([], (text) => {
      const changed = Array.from(text, (each) => changes.get(each) ?? each).filter(Boolean);
      call.print(changed.filter((each, index) => each !== changed[index - 1] || !squeezed.has(each)).join(''));
    });
  },

  *wc(call) {
    const options = call.options('lwc');
    const letters = [...'lwc'].filter((letter) => options.all.length === 0 || has(options, letter));
    const totals: Record<string, number> = { l: 0, w: 0, c: 0 };
    const print = (counts: typeof totals, label: string): void => {
      const cells = letters.map((letter) =>
        String(counts[letter]).padStart(letters.length > 1 || options.operands.length > 1 ? 9 : 0),
      );
      call.printLines([[...cells, ...(label === '-' ? [] : [label])].join(' ')]);
    };
    yield* call.eachInput(options.operands, (text, path) => {
      const counts: typeof totals = {
        l: text.split('\n').length - 1,
        w: text.match(/[^ \t-\r]+/g)?.length ?? 0,
        c: text.length,
      };
      for (const letter of letters) totals[letter] += counts[letter];
      print(counts, path);
    });
    if (options.operands.length > 1) print(totals, 'total');
  },
};
