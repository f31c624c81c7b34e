import { checkLimit, ShellError } from './errors.ts';
import { SHELL_LIMITS } from './limits.ts';

type Operation = (left: bigint, right: bigint) => bigint | boolean;

interface Variables {
  get(name: string): string | undefined;
  set(name: string, value: string): void;
}

function nonZero(divisor: bigint): bigint {
  if (divisor === 0n) throw new ShellError('divide by zero');
  return divisor;
}

/** The binary operators, from the loosest to the tightest. */
const LEVELS: Record<string, Operation>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << (b & 63n), '>>': (a, b) => a >> (b & 63n) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / nonZero(b), '%': (a, b) => a % nonZero(b) },
];
const OPERATORS = new Map(
  LEVELS.flatMap((row, level) => Object.entries(row).map(([name, apply]) => [name, { level, apply }])),
);
const UNARY = new Map<string, (value: bigint) => bigint | boolean>([
  ['-', (value) => -value],
  ['+', (value) => value],
  ['~', (value) => ~value],
  ['!', (value) => value === 0n],
]);
const TOKEN = /\w+|\|\||&&|<<|>>|\+\+|--(?!\d)|[-+*/%<>=!]=|\S/g;
const MAX_TOKENS = 1000;

const wrapped = (value: bigint | boolean): bigint => BigInt.asIntN(64, BigInt(value));
const syntaxError = (): ShellError => new ShellError('arithmetic syntax error');
const isName = (token = ''): boolean => /^[A-Za-z_]/.test(token);

/** Reads an integer as C writes it. An empty text is 0. */
export function parseInteger(text: string): bigint | undefined {
  const match = /^([-+]?)(?:(0x[\da-f]{1,16}|[1-9]\d{0,19})|(0[0-7]{0,22}))?$/i.exec(text.trim());
  return match ? BigInt(match[2] ?? `0o${match[3] ?? 0}`) * (match[1] === '-' ? -1n : 1n) : undefined;
}

/** Evaluates the text of `$(( ))`, on integers of 64 bits. As in BusyBox, `&&`, `||` and `?:` skip no operand. */
export function evaluateArithmetic(expression: string, variables: Variables): bigint {
  const tokens = expression.match(TOKEN) ?? ['0'];
  checkLimit(tokens.length, MAX_TOKENS, 'parts in an arithmetic expression');
  let at = 0;
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const number = (text = ''): bigint => {
    const value = parseInteger(text);
    if (value === undefined) throw syntaxError();
    return wrapped(value);
  };
  const assign = (name: string, value: bigint | boolean): bigint => {
    variables.set(name, String(wrapped(value)));
    return wrapped(value);
  };

  function readExpression(depth: number): bigint {
    checkLimit(depth, SHELL_LIMITS.nesting, 'levels of nesting');
    const [name, operator = ''] = [tokens[at], tokens[at + 1]];
    if (isName(name) && /^[-+*/%]?=$/.test(operator)) {
      at += 2;
      const right = readExpression(depth + 1);
      const apply = OPERATORS.get(operator[0])?.apply;
      return assign(name, apply ? apply(number(variables.get(name)), right) : right);
    }
    const condition = readBinary(0, depth);
    if (!accept('?')) return condition;
    const whenTrue = readExpression(depth + 1);
    if (!accept(':')) throw syntaxError();
    const whenFalse = readExpression(depth + 1);
    return condition ? whenTrue : whenFalse;
  }

  function readBinary(loosest: number, depth: number): bigint {
    let value = readOperand(depth);
    for (let found = OPERATORS.get(tokens[at]); found && found.level >= loosest; found = OPERATORS.get(tokens[at])) {
      at++;
      value = wrapped(found.apply(value, readBinary(found.level + 1, depth)));
    }
    return value;
  }

  function readOperand(depth: number): bigint {
    const token = tokens[at++];
    if (token === undefined) throw syntaxError();
    const unary = UNARY.get(token);
    if (unary) return wrapped(unary(readOperand(depth)));
    if (token === '(') {
      const inner = readExpression(depth + 1);
      if (!accept(')')) throw syntaxError();
      return inner;
    }
    if ((token === '++' || token === '--') && isName(tokens[at])) {
      const name = tokens[at++];
      return assign(name, number(variables.get(name)) + (token === '++' ? 1n : -1n));
    }
    if (!isName(token)) return number(token);
    const change = accept('++') ? 1n : accept('--') ? -1n : 0n;
    return change ? assign(token, number(variables.get(token)) + change) - change : number(variables.get(token));
  }

  const value = readExpression(0);
  if (at < tokens.length) throw syntaxError();
  return value;
}
