import type { ConfigType } from './key-rows.ts';

const MAX_STRING_LENGTH = 127;
const INTEGER = /^\s*([+-]?)(?:0x([\da-f]+)|(0[0-7]*)|(\d+))/i;

/** Like C's `%.Ne`, which differs from JavaScript in exact ties (to even), negative zero and a two-digit exponent. */
function printExponential(value: number, decimals: number): string | undefined {
  if (!Number.isFinite(value)) return undefined;
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const tie = new RegExp(`^(\\d\\.\\d{${decimals - 1}}[02468])50*(e.*)`).exec(Math.abs(value).toExponential(100));
  const text = tie ? tie[1] + tie[2] : Math.abs(value).toExponential(decimals);
  return sign + text.replace(/(?<=e[+-])\d$/, '0$&');
}

/** Like `strtol` with base 0 on the drone's 32-bit processor. */
function normaliseInt(text: string): string | undefined {
  const match = INTEGER.exec(text);
  if (!match) return undefined;
  const [, sign, hexadecimal, octal, decimal] = match;
  const value = Number.parseInt(sign + (hexadecimal ?? octal ?? decimal), hexadecimal ? 16 : octal ? 8 : 10);
  return String(Math.min(Math.max(value, -(2 ** 31)), 2 ** 31 - 1));
}

function normaliseBool(text: string): string | undefined {
  if (/^[ty1]/i.test(text)) return 'TRUE';
  return /^[fn0]/i.test(text) ? 'FALSE' : undefined;
}

function normaliseFloat(text: string): string | undefined {
  return printExponential(Math.fround(Number.parseFloat(text)), 7);
}

/**
 * The SDK sends a double as decimal text, while the developer guide sends its 64-bit pattern as an integer. No real
 * value is as large as such a pattern, so the size tells them apart.
 */
export const isDoublePattern = (text: string): boolean =>
  /^\s*[+-]?\d{16,20}\s*$/.test(text) && Math.abs(Number(text)) > 1e15;

function normaliseDouble(text: string): string | undefined {
  const value = isDoublePattern(text)
    ? new Float64Array(BigInt64Array.of(BigInt(text)).buffer)[0]
    : Number.parseFloat(text);
  return printExponential(value, 16);
}

/** A character above 0xff becomes "?", because truncating it to a byte could produce a line ending. */
function normaliseString(text: string): string {
  return text
    .replace(/[^ -~\x80-\uffff]/g, '')
    .replace(/[^ -\xff]/gu, '?')
    .slice(0, MAX_STRING_LENGTH);
}

/** Reads a vector or a matrix. No drone lets a client write one, so the only format is the one that the dump prints. */
function normaliseFloats(text: string, rowCount: number, columnCount: number): string | undefined {
  const floats = /^\{(.*)\}$/.exec(text.trim())?.[1].trim().split(/\s+/).map(normaliseFloat);
  if (floats?.length !== rowCount * columnCount || floats.includes(undefined)) return undefined;
  const rowGap = rowCount > 1 ? '  ' : ' ';
  return `{${floats.map((float, index) => (index % columnCount === 0 ? rowGap : ' ') + float).join('')} }`;
}

const NORMALISERS: Record<ConfigType, (text: string) => string | undefined> = {
  int: normaliseInt,
  bool: normaliseBool,
  float: normaliseFloat,
  double: normaliseDouble,
  string: normaliseString,
  vec2: (text) => normaliseFloats(text, 1, 2),
  vec3: (text) => normaliseFloats(text, 1, 3),
  mat3: (text) => normaliseFloats(text, 3, 3),
};

/**
 * The text that the dump prints after `AT*CONFIG` wrote `text`, or undefined if it is unreadable or not finite. As in
 * the SDK's settings library, a number ends at the first character that cannot be part of it, and a boolean is decided
 * by its first letter. A string loses its control characters and is cut to 127 characters.
 */
export function normaliseValue(type: ConfigType, text: string): string | undefined {
  return NORMALISERS[type](text);
}
