// The two commands whose arguments are an expression: test and expr.
import { evaluateArithmetic } from '../arithmetic.ts';
import { CommandError, checkLimit, Unsupported } from '../errors.ts';
import { SHELL_LIMITS } from '../limits.ts';
import { Pattern } from '../patterns/pattern.ts';
import { parseRegex, START, sequence } from '../patterns/syntax.ts';
import type { Call, Commands } from './call.ts';

const isInteger = (text: string): boolean => /^[-+]?\d{1,18}$/.test(text.trim());

function integer(text: string): bigint {
  if (!isInteger(text)) throw new CommandError(`${text}: bad number`, 2);
  return BigInt(text);
}

const COMPARISONS = new Map<string, (left: string, right: string) => boolean>([
  ['=', (a, b) => a === b],
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['<', (a, b) => a < b],
  ['>', (a, b) => a > b],
  ['-eq', (a, b) => integer(a) === integer(b)],
  ['-ne', (a, b) => integer(a) !== integer(b)],
  ['-lt', (a, b) => integer(a) < integer(b)],
  ['-le', (a, b) => integer(a) <= integer(b)],
  ['-gt', (a, b) => integer(a) > integer(b)],
  ['-ge', (a, b) => integer(a) >= integer(b)],
]);

function testOne({ files, shell, runner }: Call, letter: string, operand: string): boolean {
  if (letter === 'n' || letter === 'z') return (operand === '') === (letter === 'z');
  const path = shell.resolve(operand);
  const isProgram = runner.findProgram(shell, path) !== undefined;
  const kind = isProgram ? 'file' : files.kind(path);
  if ('erw'.includes(letter)) return kind !== undefined;
  if (letter === 'f' || letter === 'd') return kind === (letter === 'f' ? 'file' : 'directory');
  if (letter === 's') return isProgram || files.size(path) > 0;
  if (letter === 'x') return isProgram || kind === 'directory';
  // There are no links, devices, pipes or sockets among the files.
  if ('hLbcpS'.includes(letter)) return false;
  throw new Unsupported(`-${letter}: unknown operand`, 2);
}

function test(call: Call, args: string[]): number {
  let at = 0;
  const accept = (token: string): boolean => args[at] === token && ++at > 0;

  function readAlternatives(depth: number): boolean {
    let [any, all] = [false, readTerm(depth)];
    for (;;) {
      if (accept('-a')) all = readTerm(depth) && all;
      else if (accept('-o')) [any, all] = [any || all, readTerm(depth)];
      else return any || all;
    }
  }

  function readTerm(depth: number): boolean {
    checkLimit(depth, SHELL_LIMITS.nesting, 'levels of nesting');
    const [first, second, third] = args.slice(at, at + 3);
    if (first === undefined) throw new CommandError('argument expected', 2);
    const compare = COMPARISONS.get(second);
    at++;
    if (second === undefined) return first !== '';
    if (compare && third !== undefined) {
      at += 2;
      return compare(first, third);
    }
    if (first === '!') return !readTerm(depth + 1);
    if (/^-[A-Za-z]$/.test(first)) return testOne(call, first[1], args[at++]);
    if (first !== '(') return first !== '';
    const inner = readAlternatives(depth + 1);
    if (!accept(')')) throw new CommandError('closing paren expected', 2);
    return inner;
  }

  const holds = args.length > 0 && readAlternatives(0);
  if (at < args.length) throw new CommandError(`${args[at]}: unknown operand`, 2);
  return holds ? 0 : 1;
}

function evaluateExpr({ args, shell }: Call): string {
  const [left, operator, right] = args;
  if (args.length === 1) return left;
  if (args.length === 2 && left === 'length') return String(operator.length);
  if (args.length === 3 && operator === ':') {
    const match = new Pattern(sequence(START, parseRegex(right, false)), shell.job).find(left);
    return right.includes('\\(') ? (match?.group(1) ?? '') : String(match?.end ?? 0);
  }
  const isArithmetic = args.every((arg) => isInteger(arg) || /^([-+*/%()=]|[<>]=?|!=)$/.test(arg));
  if (isArithmetic && args.length > 2) {
    const tokens = args.map((arg) => (isInteger(arg) ? `(${BigInt(arg)})` : arg === '=' ? '==' : arg));
    return String(evaluateArithmetic(tokens.join(' '), shell.variables));
  }
  if (args.length !== 3) throw new Unsupported('syntax error', 2);
  if (/^[-+*/%]$/.test(operator)) throw new CommandError('non-numeric argument', 2);
  const compare = COMPARISONS.get(operator);
  if (!compare) throw new Unsupported('syntax error', 2);
  return compare(left, right) ? '1' : '0';
}

export const TESTS: Commands = {
  test: (call) => test(call, call.args),
  '['(call) {
    if (call.args.at(-1) !== ']') throw new CommandError('missing ]', 2);
    return test(call, call.args.slice(0, -1));
  },
};

export function expr(call: Call): number {
  const result = evaluateExpr(call);
  call.printLines([result]);
  return result === '' || result === '0' ? 1 : 0;
}
