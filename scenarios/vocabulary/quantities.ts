// Schemas for quantities with units, such as `2s` or `15%`. Each parses to a number, and rejects ambiguous input.
import * as z from 'zod';

export type Duration = `${number}${'' | ' '}${'ms' | 's' | 'min'}`;
export type Percent = number | `${number}${'' | ' '}%`;

interface Quantity {
  /** The factor that converts each unit to the base unit. */
  units: Record<string, number>;
  min: number;
  max: number;
  /** Describes the valid values. It completes the error message "Write ...". */
  wanted: string;
  /** Returns an error message if this number is not allowed without a unit. */
  refuseBare?(value: number): string | undefined;
}

const NUMBER = '[-+]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)';
const NUMBER_AND_UNIT = new RegExp(`^(${NUMBER})(\\D*)$`);

export const UNITS = {
  length: { m: 1, cm: 0.01, mm: 0.001 },
  speed: { 'm/s': 1, 'km/h': 1 / 3.6 },
  angle: { deg: 1, '°': 1 },
};

/** Parses a number with one of these units, and converts it to the base unit. Returns NaN for any other text. */
function parseWithUnit(text: string, units: Quantity['units']): number {
  const [, digits, rest = ''] = NUMBER_AND_UNIT.exec(text.trim().toLowerCase()) ?? [];
  const unit = rest.trim();
  // Round away floating-point error. Otherwise 1.1s would be slightly over 1100ms, and last one tick longer.
  return Object.hasOwn(units, unit) ? Number((Number(digits) * units[unit]).toPrecision(12)) : Number.NaN;
}

function parseQuantity(input: unknown, { units, min, max, wanted, refuseBare }: Quantity): number | string {
  const text = typeof input === 'string' ? input.trim() : '';
  if (/\d,\d/.test(text)) return 'Write a decimal point, not a comma, and no thousands separator.';
  if (/^[\u2010-\u2015\u2212]/.test(text)) return 'Write a plain hyphen for the minus sign.';
  const bare = typeof input === 'number' ? input : parseWithUnit(text, { '': 1 });
  const value = Number.isFinite(bare) ? (refuseBare?.(bare) ?? bare) : parseWithUnit(text, units);
  return typeof value === 'string' || (value >= min && value <= max) ? value : `Write ${wanted}.`;
}

const textWith = (units: Quantity['units']) => ({
  type: 'string',
  pattern: `^${NUMBER} ?(${Object.keys(units).join('|')})$`,
});

/** Extends a number schema to accept text with a unit too. The schema keeps its own limits and messages. */
export function orWithUnit(
  units: Quantity['units'],
  number: z.ZodNumber,
): z.ZodType<number, number | `${number}${string}`> {
  const { minValue, maxValue } = number;
  const bare = { type: 'number', ...(Number.isFinite(maxValue) && { minimum: minValue, maximum: maxValue }) };
  return z
    .custom<number | `${number}${string}`>()
    .transform((input): unknown => {
      const value = typeof input === 'string' ? parseWithUnit(input, { '': 1, ...units }) : Number.NaN;
      return Number.isNaN(value) ? input : value;
    })
    .pipe(number)
    .meta({ anyOf: [bare, textWith(units)] });
}

function quantity<Input>(quantity: Quantity, bare: boolean): z.ZodType<number, Input> {
  const { units, min, max } = quantity;
  const withUnit = textWith(units);
  const [unit] = Object.keys(units);
  return z
    .custom<Input>()
    .transform((input, context) => {
      const value = parseQuantity(input, quantity);
      if (typeof value === 'number') return value;
      // With `invalid_type`, check-value.ts knows that an object was meant for another member of a union.
      if (typeof input === 'object')
        context.addIssue({ code: 'invalid_type', expected: 'string', message: value, input });
      else context.addIssue({ code: 'custom', message: value, input });
      return z.NEVER;
    })
    .meta({
      ...(bare ? { anyOf: [{ type: 'number', minimum: min, maximum: max }, withUnit] } : withUnit),
      'x-unit': unit,
    });
}

const YEAR_MS = 365 * 24 * 3_600_000;
const TIME: Quantity = {
  units: { ms: 1, s: 1000, sec: 1000, seconds: 1000, min: 60_000, minutes: 60_000, h: 3_600_000 },
  min: 0,
  max: YEAR_MS,
  wanted: 'a time with its unit, such as 500ms, 2s or 1.5min',
  refuseBare: (value) => (value === 0 ? undefined : `Without a unit it is ambiguous: write ${value}s or ${value}ms.`),
};

/** Parses to milliseconds. */
export const duration = quantity<Duration>(TIME, false);
export const signedDuration = quantity<Duration>({ ...TIME, min: -YEAR_MS }, false);

/** Parses to a number from 0 to 100. */
export const percent = quantity<Percent>(
  {
    units: { '%': 1 },
    min: 0,
    max: 100,
    wanted: 'a percentage from 0 to 100, such as 15%',
    refuseBare: (value) =>
      value > 0 && value < 1
        ? `Without its sign it is ambiguous: write ${Number((value * 100).toPrecision(12))}% or ${value}%.`
        : undefined,
  },
  true,
);

/** Accepts text with any of the units, or a bare number, which is taken to be in the first unit. */
function measure(noun: string, units: Record<string, number>, min: number, max: number) {
  const [unit] = Object.keys(units);
  const wanted = `${noun} from ${min} to ${max} ${unit}`;
  return quantity<number | `${number}${string}`>({ units, min, max, wanted }, true);
}

export const metres = measure('a length', UNITS.length, -500, 500);
export const metresPerS = measure('a speed', UNITS.speed, 0, 30);
export const degrees = measure('an angle', UNITS.angle, -360, 360);
export const kilobitsPerS = measure('a rate', { 'kbit/s': 1, 'mbit/s': 1000 }, 1, 1_000_000);

export const point = z.tuple([metres, metres, metres.optional()], 'Write [x, y] or [x, y, z] in metres.');
