const asFloat = new Float32Array(1);
const asInteger = new Int32Array(asFloat.buffer);

/** The signed integer with the same 32 bits as `value`, which is how AT commands carry floats. */
export function floatToBits(value: number): number {
  asFloat[0] = value;
  return asInteger[0];
}

export function bitsToFloat(bits: number): number {
  asInteger[0] = bits;
  return asFloat[0];
}

/** No intended float has a pattern this close to zero. */
const MAX_PLAIN_INTEGER = 1000;

/** Whether an argument was sent as a small plain integer, by mistake. A negative one is the pattern of a NaN. */
export function isPlainInteger(value: number): boolean {
  return value !== 0 && Math.abs(floatToBits(value)) <= MAX_PLAIN_INTEGER;
}
