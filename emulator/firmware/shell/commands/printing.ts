import { parseInteger } from '../arithmetic.ts';
import { CommandError, Unsupported } from '../errors.ts';
import type { Call, Commands } from './call.ts';

const ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
};
const DIRECTIVE = /%([-+0]{0,3})(\d{0,4})(?:\.(\d{1,2}))?(.?)|[^%]+/gs;
const RADIXES: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };

/** Replaces the backslash escapes of C. */
export const withEscapes = (text: string): string =>
  text.replace(/\\(?:x([\da-fA-F]{1,2})|(0?[0-7]{1,3})|(.))/gs, (whole, hexadecimal, octal, letter) =>
    letter
      ? (ESCAPES[letter] ?? whole)
      : String.fromCharCode(Number.parseInt(hexadecimal ?? octal, octal ? 8 : 16) & 255),
  );

function convert(call: Call, type: string, arg: string, precision: number | undefined): string {
  if (type === 's' || type === 'b') return (type === 'b' ? withEscapes(arg) : arg).slice(0, precision);
  if (type === 'c') return arg.slice(0, 1);
  if (type === 'f') return (Number(arg) || 0).toFixed(precision ?? 6);
  if (!RADIXES[type]) throw new Unsupported(`%${type}: invalid format`);
  const value = parseInteger(arg);
  if (value === undefined) call.fail(`invalid number '${arg}'`);
  const digits = (value ?? 0n).toString(RADIXES[type]);
  return type === 'X' ? digits.toUpperCase() : digits;
}

export const PRINTING: Commands = {
  echo(call) {
    const end = call.args.findIndex((arg) => !/^-[neE]+$/.test(arg));
    const flags = (end < 0 ? call.args : call.args.slice(0, end)).join('');
    const text = end < 0 ? '' : call.args.slice(end).join(' ');
    call.print((flags.includes('e') ? withEscapes(text) : text) + (flags.includes('n') ? '' : '\n'));
  },

  printf(call) {
    const [format, ...args] = call.args;
    if (format === undefined) throw new CommandError('usage: printf FORMAT [ARGUMENT...]', 2);
    let used = 0;
    do {
      for (const [whole, flags, width, precision, type] of format.matchAll(DIRECTIVE)) {
        call.shell.job.spend(0.1);
        if (type === undefined || type === '%') {
          call.print(type ?? withEscapes(whole));
          continue;
        }
        const text = convert(call, type, args[used++] ?? '', precision === undefined ? undefined : Number(precision));
        if (flags.includes('-')) call.print(text.padEnd(Number(width)));
        else if (flags.includes('0')) call.print(text.padStart(Number(width), '0').replace(/^(0+)-/, '-$1'));
        else call.print(text.padStart(Number(width)));
      }
    } while (used > 0 && used < args.length);
  },
};
