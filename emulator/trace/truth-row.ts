// The truth as a row of 32-bit integers. Recordings hold these rows, so a field or a word may only be added at the end
// of its list.
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Truth } from './truth.ts';

/** A number is multiplied by this, and any other value is stored as its place in this list. */
type Coding<Value> = [Value] extends [number] ? number : readonly Value[];

/** The steps in one unit. The truth is rounded to them, so a row loses nothing. */
export const FINE = 10_000;
export const DEGREES = 100;
const FLAG = [false, true];
const LED = ['off', 'red', 'green', 'orange'] as const;

const CODINGS: { [Field in keyof Truth]: Coding<Truth[Field]> } = {
  flight: ['landed', 'takingOff', 'hovering', 'flying', 'landing', 'flipping', 'emergency'],
  link: ['none', 'connected', 'watchdog', 'lost'],
  emergency: [null, 'user', 'tilt', 'cutout', 'motor', 'battery'],
  crashed: FLAG,
  powered: FLAG,
  hull: ['indoor', 'outdoor'],
  xM: FINE,
  yM: FINE,
  zM: FINE,
  xMps: FINE,
  yMps: FINE,
  zMps: FINE,
  rollDeg: DEGREES,
  pitchDeg: DEGREES,
  yawDeg: DEGREES,
  yawDegPerS: 1,
  batteryPercent: 1,
  stateWord: 1,
  rollStick: FINE,
  pitchStick: FINE,
  gazStick: FINE,
  yawStick: FINE,
  askedRollDeg: DEGREES,
  askedPitchDeg: DEGREES,
  askedClimbMps: FINE,
  askedYawDegPerS: DEGREES,
  motor1: 1,
  motor2: 1,
  motor3: 1,
  motor4: 1,
  led1: LED,
  led2: LED,
  led3: LED,
  led4: LED,
};

const FIELDS = Object.entries(CODINGS) as [keyof Truth, number | readonly unknown[]][];
export const TRUTH_ROW_BYTES = 4 * FIELDS.length;
const row = new DataView(new ArrayBuffer(TRUTH_ROW_BYTES));
const rowBytes = new Uint8Array(row.buffer);

/** The bytes are valid until the next call. */
export function encodeTruth(truth: Truth): Uint8Array {
  for (let index = 0; index < FIELDS.length; index++) {
    const [field, coding] = FIELDS[index];
    const value = truth[field];
    const integer = typeof coding === 'number' ? Math.round((value as number) * coding) : coding.indexOf(value);
    row.setInt32(4 * index, integer, true);
  }
  return rowBytes;
}

export function decodeTruth(bytes: Buffer): Truth {
  if (bytes.length < TRUTH_ROW_BYTES) throw new UsageError('A row of the true flight is too short.');
  const truth: Record<string, unknown> = { ...CODINGS };
  for (const [index, [field, coding]] of FIELDS.entries()) {
    const integer = field === 'stateWord' ? bytes.readUInt32LE(4 * index) : bytes.readInt32LE(4 * index);
    truth[field] = typeof coding === 'number' ? integer / coding : coding[integer];
    if (truth[field] === undefined) throw new UsageError(`${integer} is no value of ${field}.`);
  }
  return truth as unknown as Truth;
}
