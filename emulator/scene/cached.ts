// A cache of textures, materials and geometry that lasts from one scene to the next, so that rebuilding the scene after
// an object has moved does not paint the textures again.
let current = new Map<string, unknown>();
let previous = new Map<string, unknown>();

/**
 * Returns the value cached under this key by this scene or the previous one, or else makes it. The value is shared, so
 * callers must not change it.
 */
export function cached<Value>(key: string, make: () => Value): Value {
  const value = (current.get(key) ?? previous.get(key) ?? make()) as Value;
  current.set(key, value);
  return value;
}

/** Call this before building a scene. It evicts everything that the last scene did not use. */
export function evictUnused(): void {
  [previous, current] = [current, new Map()];
}
