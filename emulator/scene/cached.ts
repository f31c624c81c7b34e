// What one scene hands on to the next, so that building again after a move paints nothing again.
let current = new Map<string, unknown>();
let previous = new Map<string, unknown>();

/** The thing made under this key for this scene or the one before, or else a new one. Nobody may change it. */
export function cached<Thing>(key: string, make: () => Thing): Thing {
  const thing = (current.get(key) ?? previous.get(key) ?? make()) as Thing;
  current.set(key, thing);
  return thing;
}

/** Starts a scene, and lets go of all that the last one did not use. */
export function forgetUnused(): void {
  [previous, current] = [current, new Map()];
}
