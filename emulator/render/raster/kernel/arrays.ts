export function addressOf<T>(array: StaticArray<T>): usize {
  return changetype<usize>(array);
}

/** The array if it is long enough, or else a longer copy. */
export function atLeast<T>(array: StaticArray<T>, length: i32): StaticArray<T> {
  if (array.length >= length) return array;
  const longer = new StaticArray<T>(max(length, array.length + (array.length >> 1)));
  memory.copy(addressOf(longer), addressOf(array), array.length * sizeof<T>());
  return longer;
}
