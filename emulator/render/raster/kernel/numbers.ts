/** This is 1.5 * 2 ** 52. Adding it to a double rounds off the fraction and leaves the integer in the low bits. */
const ROUNDING_BIAS: f64 = 6755399441055744;

/** Rounds a value of magnitude up to 2 ** 51. A cast is several times as slow, because it checks the range. */
export function rounded(value: f64): i64 {
  return reinterpret<i64>(value + ROUNDING_BIAS) - reinterpret<i64>(ROUNDING_BIAS);
}

/** Rounds a value and clamps it to the range 0 to `limit`. */
export function roundInto(value: f64, limit: i32): i32 {
  return i32(min<i64>(max<i64>(rounded(value), 0), limit));
}

export function clamp(value: i32, limit: i32): i32 {
  return min(max(value, 0), limit);
}
