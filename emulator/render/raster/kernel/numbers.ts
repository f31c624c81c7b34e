/** Next to this, a double has no room for a fraction, and its low bits count in ones. */
const ROUNDER: f64 = 6755399441055744;

/** The nearest integer, up to 2 ** 51 either way. A cast is several times as slow, since it checks its range. */
export function rounded(value: f64): i64 {
  return reinterpret<i64>(value + ROUNDER) - reinterpret<i64>(ROUNDER);
}

/** The nearest integer from 0 to `most`. */
export function roundInto(value: f64, most: i32): i32 {
  return i32(min<i64>(max<i64>(rounded(value), 0), most));
}

export function clamp(value: i32, most: i32): i32 {
  return min(max(value, 0), most);
}
