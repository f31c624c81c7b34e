/** Counts the items whose time is at most `timeMs`, by binary search. The items must be in order of time. */
export function countUntil<Item>(items: readonly Item[], timeMs: number, timeOf: (item: Item) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (timeOf(items[middle]) <= timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}
