// Finds values that a drone accepts, but reads as something other than the client meant.
import { floatToBits, isPlainInteger } from '../../../protocol/at/float.ts';
import { parseLedRequest } from '../../../protocol/config/action-keys.ts';
import type { ConfigType } from '../../../protocol/config/key-rows.ts';
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import { isDoublePattern } from '../../../protocol/config/values.ts';
import { printable } from '../../../scenarios/support/text.ts';

/** Returns what the drone made of `written`, which it stored as `stored`, unless the two mean the same. */
type Comparison = (written: string, stored: string) => string | undefined;

const USUAL_BOOLEANS = /^(true|false|yes|no|[tfyn01])\s*$/i;
const STOPS_EARLY = 'a number ends at the first character that cannot be part of it';

const sameNumber: Comparison = (written, stored) =>
  Math.fround(Number(written)) === Math.fround(Number(stored)) ? undefined : `${Number(stored)}, since ${STOPS_EARLY}`;

const COMPARISONS: Partial<Record<ConfigType, Comparison>> = {
  int(written, stored) {
    if (Number(written) === Number(stored)) return undefined;
    if (/^\s*[+-]?0\d/.test(written)) return `${stored}, since a leading 0 makes a number octal`;
    if (Math.abs(Number(stored)) >= 2 ** 31 - 1) return `${stored}, since the key holds a signed 32-bit integer`;
    return `${stored}, since the key holds an integer, and ${STOPS_EARLY}`;
  },
  float: sameNumber,
  double: (written, stored) => (isDoublePattern(written) ? undefined : sameNumber(written, stored)),
  bool: (written, stored) =>
    USUAL_BOOLEANS.test(written) ? undefined : `${stored}, since only the first character of a boolean counts`,
  string: (written, stored) =>
    written === stored ? undefined : `"${printable(stored)}", since a string holds 127 printable characters at most`,
};

function misreadLedFrequency(stored: string): string | undefined {
  const { frequencyHz = 0 } = parseLedRequest(stored) ?? {};
  if (!isPlainInteger(frequencyHz)) return undefined;
  const meantHz = floatToBits(frequencyHz);
  return `no usable frequency, since that goes as the bit pattern of a float: ${meantHz} Hz is ${floatToBits(meantHz)}`;
}

/** Returns a sentence that says how a value was misread, if it was. */
export function misreadingOf({ name, type }: ConfigKey, written: string, stored: string): string | undefined {
  const reading = name === 'leds:leds_anim' ? misreadLedFrequency(stored) : COMPARISONS[type]?.(written, stored);
  return reading && `The value "${printable(written)}" of ${name} was read as ${reading}.`;
}
