// Schemas for quantities with units, such as `2s` or `15%`. Each parses to a number, and rejects ambiguous input.
import * as z from 'zod';
import { anySpellingOf, NUMBER_PATTERN, UNSIGNED_NUMBER_PATTERN } from '../support/spellings.ts';
import { adviceForMistypedNumber } from '../support/text.ts';

export type Duration = `${number}${'' | ' '}${'ms' | 's' | 'min'}` | `${number}${'m' | 'min'}${number}s`;
export type Percent = number | `${number}${'' | ' '}%`;

/** The factor that converts each unit to the base unit. */
type Units = Record<string, number>;

/** One way to write an amount as text. JSON Schema gets the same pattern, so that it accepts the same text. */
interface Notation {
  pattern: RegExp;
  /** Converts the pattern's groups to the base unit. */
  read(groups: (string | undefined)[]): number;
}

interface Quantity {
  units: Units;
  /** A further notation, besides a number with one of the units. */
  notation?: Notation;
  min: number;
  max: number;
  /** Completes the error message "Write ..." for text that cannot be read. */
  wanted: string;
  /** Completes the error message "Write ..." for an amount beyond `min` or `max`. */
  range: string;
  /** Returns an error message if this number is not allowed without a unit. */
  refuseBare?(value: number): string | undefined;
}

export const UNITS = {
  length: { m: 1, cm: 0.01, mm: 0.001 },
  speed: { 'm/s': 1, 'km/h': 1 / 3.6 },
  angle: { deg: 1, '°': 1 },
};

const WITHOUT_UNIT: Notation = { pattern: new RegExp(`^\\s*(${NUMBER_PATTERN})\\s*$`), read: ([text]) => Number(text) };

const factorOf = (unit: string, units: Units): number =>
  Object.entries(units).find(([name]) => name.toLowerCase() === unit.toLowerCase())?.[1] ?? Number.NaN;

const withOneOf = (units: Units): Notation => ({
  pattern: new RegExp(`^\\s*(${NUMBER_PATTERN})\\s*(${anySpellingOf(Object.keys(units))})\\s*$`),
  read: ([digits, unit = '']) => Number(digits) * factorOf(unit, units),
});

/** Returns the amount in the base unit, or NaN if the text is in none of the notations. */
function parseText(text: string, notations: Notation[]): number {
  for (const { pattern, read } of notations) {
    const groups = pattern.exec(text)?.slice(1);
    // Round away floating-point error. Otherwise 1.1s would be slightly over 1100ms, and last one tick longer.
    if (groups) return Number(read(groups).toPrecision(12));
  }
  return Number.NaN;
}

/** Returns the amount in the base unit, or an error message. */
function parseQuantity(input: unknown, quantity: Quantity, notations: Notation[]): number | string {
  const { min, max, wanted, range, refuseBare } = quantity;
  const text = typeof input === 'string' ? input : '';
  const bare = typeof input === 'number' ? input : parseText(text, [WITHOUT_UNIT]);
  const value = Number.isFinite(bare) ? (refuseBare?.(bare) ?? bare) : parseText(text, notations);
  if (Number.isNaN(value)) return adviceForMistypedNumber(text) ?? `Write ${wanted}.`;
  return typeof value === 'string' || (value >= min && value <= max) ? value : `Write ${range}.`;
}

const textSchemaOf = (notations: Notation[]) => ({
  type: 'string',
  pattern: notations.map(({ pattern }) => pattern.source).join('|'),
});

const listOf = (units: Units): string => Object.keys(units).join(' or ');

/** Extends a number schema to accept text with a unit too. The schema keeps its own limits and messages. */
export function orWithUnit(units: Units, number: z.ZodNumber): z.ZodType<number, number | `${number}${string}`> {
  const { minValue, maxValue } = number;
  const bare = { type: 'number', ...(Number.isFinite(maxValue) && { minimum: minValue, maximum: maxValue }) };
  const withUnit = withOneOf(units);
  return z
    .custom<number | `${number}${string}`>()
    .transform((input, context): unknown => {
      if (typeof input !== 'string') return input;
      const value = parseText(input, [WITHOUT_UNIT, withUnit]);
      if (!Number.isNaN(value)) return value;
      const message = adviceForMistypedNumber(input) ?? `Give a number, alone or followed by ${listOf(units)}.`;
      context.addIssue({ code: 'custom', message, input });
      return z.NEVER;
    })
    .pipe(number)
    .meta({ anyOf: [bare, textSchemaOf([withUnit])] });
}

function quantity<Input>(quantity: Quantity, bare: boolean): z.ZodType<number, Input> {
  const { units, notation, min, max } = quantity;
  const notations = [withOneOf(units), ...(notation ? [notation] : [])];
  const withUnit = textSchemaOf(notations);
  const [unit] = Object.keys(units);
  return z
    .custom<Input>()
    .transform((input, context) => {
      const value = parseQuantity(input, quantity, notations);
      if (typeof value === 'number') return value;
      // With `invalid_type`, check-value.ts knows that an object was meant for another member of a union.
      if (typeof input === 'object')
        context.addIssue({ code: 'invalid_type', expected: 'string', message: value, input });
      else context.addIssue({ code: 'custom', message: value, input });
      return z.NEVER;
    })
    .meta({
      // Zero needs no unit, since it is the same in all of them.
      anyOf: bare ? [{ type: 'number', minimum: min, maximum: max }, withUnit] : [withUnit, { const: 0 }],
      'x-unit': unit,
    });
}

const YEAR_MS = 365 * 24 * 3_600_000;
/** From the largest to the smallest. */
const TIME_UNITS = [
  { names: ['h', 'hour', 'hours'], ms: 3_600_000 },
  { names: ['min', 'mins', 'minute', 'minutes'], ms: 60_000 },
  { names: ['s', 'sec', 'secs', 'second', 'seconds'], ms: 1000 },
  { names: ['ms'], ms: 1 },
];

/** A time in two or more parts, such as `1m30s`. Only here does `m` mean minutes: alone, it could be metres. */
function timeInParts(): Notation {
  const parts = TIME_UNITS.map(({ names }) => anySpellingOf(names.includes('min') ? ['m', ...names] : names))
    .map((unit) => `(?:(${UNSIGNED_NUMBER_PATTERN})\\s*${unit}\\s*)?`)
    .join('');
  return {
    pattern: new RegExp(`^(?=.*[A-DF-Za-df-z][Ee]?\\s*\\d)\\s*([-+]?)${parts}$`),
    read: ([sign, ...amounts]) =>
      (sign === '-' ? -1 : 1) * TIME_UNITS.reduce((sum, { ms }, index) => sum + Number(amounts[index] ?? 0) * ms, 0),
  };
}

const TIME: Quantity = {
  units: Object.fromEntries(TIME_UNITS.toReversed().flatMap(({ names, ms }) => names.map((name) => [name, ms]))),
  notation: timeInParts(),
  min: 0,
  max: YEAR_MS,
  wanted: 'a time with its unit, such as 500ms, 2s or 1.5min',
  range: 'a time from 0 to 8760h, which is a year',
  refuseBare: (value) => (value === 0 ? undefined : `Without a unit it is ambiguous: write ${value}s or ${value}ms.`),
};

/** Parses to milliseconds. */
export const duration = quantity<Duration>(TIME, false);
export const signedDuration = quantity<Duration>(
  { ...TIME, min: -YEAR_MS, range: 'a time from -8760h to 8760h, which is a year either way' },
  false,
);

/** Parses to a number from 0 to 100. */
export const percent = quantity<Percent>(
  {
    units: { '%': 1 },
    min: 0,
    max: 100,
    wanted: 'a percentage from 0 to 100, such as 15%',
    range: 'a percentage from 0 to 100, such as 15%',
    refuseBare: (value) =>
      value > 0 && value < 1
        ? `Without its sign it is ambiguous: write ${Number((value * 100).toPrecision(12))}% or ${value}%.`
        : undefined,
  },
  true,
);

/** Accepts text with any of the units, or a bare number, which is taken to be in the first unit. */
function measure(noun: string, units: Units, min: number, max: number) {
  const [unit] = Object.keys(units);
  const range = `${noun} from ${min} to ${max} ${unit}`;
  const wanted = `${noun} as a number, alone or followed by ${listOf(units)}`;
  return quantity<number | `${number}${string}`>({ units, min, max, wanted, range }, true);
}

export const metres = measure('a length', UNITS.length, -500, 500);
export const metresPerS = measure('a speed', UNITS.speed, 0, 30);
export const degrees = measure('an angle', UNITS.angle, -360, 360);
export const kilobitsPerS = measure('a rate', { 'kbit/s': 1, 'mbit/s': 1000 }, 1, 1_000_000);
export const megabytesUpTo = (max: number) => measure('a size', { MB: 1, GB: 1000 }, 0, max);

export const point = z.tuple([metres, metres, metres.optional()], 'Write [x, y] or [x, y, z] in metres.');
