import { DEFAULT_ID } from '../../../protocol/config/ids.ts';
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import { normaliseValue } from '../../../protocol/config/values.ts';

export type IdCategory = Exclude<ConfigKey['category'], 'common'>;
export type Ids = Record<IdCategory, string>;
export const ID_CATEGORIES: readonly IdCategory[] = ['session', 'profile', 'application'];

/** The default store does not count towards this limit. */
export const MAX_STORES_PER_CATEGORY = 256;

export const ID_PATTERN = /^[0-9a-f]{8}$/i;

/** The keys that were written, with the text that the dump prints for each. */
type Values = Map<string, string>;

/**
 * These keys have no value of their own. Each is an alias of its `indoor_` or `outdoor_` key, as `control:outdoor`
 * selects.
 */
const INDOOR_OUTDOOR_ALIASES = new Set(['control:euler_angle_max', 'control:control_vz_max', 'control:control_yaw']);

export const idKey = (category: IdCategory): string => `custom:${category}_id`;

export const idCategoryOf = (name: string): IdCategory | undefined =>
  ID_CATEGORIES.find((category) => idKey(category) === name);

/**
 * Holds the configuration: one store for the common keys, and one per id for each other category (developer guide,
 * section 8.3). It does not check permissions, which is the job of `Configuration`.
 */
export class ConfigStore {
  /** Increases at each change, so that readers can cache what they derive from the configuration. */
  revision = 0;
  readonly #keys: Map<string, ConfigKey>;
  #common: Values = new Map();
  #stores: Record<IdCategory, Map<string, Values>> = {
    session: new Map([[DEFAULT_ID, new Map()]]),
    profile: new Map([[DEFAULT_ID, new Map()]]),
    application: new Map([[DEFAULT_ID, new Map()]]),
  };
  #sessionId = DEFAULT_ID;
  /** Navdata reads some keys at every tick, so their parsed values are kept until the next change. */
  readonly #numbers = new Map<string, number>();
  #numbersRevision = 0;

  constructor(keys: readonly ConfigKey[]) {
    this.#keys = new Map(keys.map((key) => [key.name, key]));
  }

  get names(): string[] {
    return [...this.#keys.keys()];
  }

  key(name: string): ConfigKey | undefined {
    return this.#keys.get(name);
  }

  /** Returns a key's value as the dump prints it, or an empty string if this firmware has no such key. */
  text(name: string): string {
    if (name === idKey('session')) return this.#sessionId;
    const key = this.#keys.get(this.#resolveAlias(name));
    return key ? (this.#valuesOf(key).get(key.name) ?? key.defaultText) : '';
  }

  number(name: string): number {
    if (this.#numbersRevision !== this.revision) this.#numbers.clear();
    this.#numbersRevision = this.revision;
    let value = this.#numbers.get(name);
    if (value === undefined) {
      value = Number(this.text(name));
      this.#numbers.set(name, value);
    }
    return value;
  }

  flag(name: string): boolean {
    return this.text(name) === 'TRUE';
  }

  /** Returns every key with its value, in the order of the dump. */
  entries(): [string, string][] {
    return this.names.map((name) => [name, this.text(name)]);
  }

  set(name: string, text: string): void {
    const key = this.#storedKey(name);
    this.#valuesOf(key).set(key.name, text);
    this.revision++;
  }

  /**
   * Changes a key's factory value, so that it applies in new stores and after a reboot. It also replaces a stored
   * value.
   */
  preset(name: string, text: string): void {
    const key = this.#storedKey(name);
    this.#keys.set(key.name, { ...key, defaultText: text });
    if (this.text(name) !== text) this.set(name, text);
    this.revision++;
  }

  /** Switches back to the default session, and drops the volatile values from the common and default stores. */
  restart(): void {
    this.#sessionId = DEFAULT_ID;
    for (const values of [this.#common, ...ID_CATEGORIES.map((category) => this.#stores[category].get(DEFAULT_ID))]) {
      for (const name of values?.keys() ?? []) if (this.#keys.get(name)?.volatile) values?.delete(name);
    }
    this.revision++;
  }

  /** Returns a function that restores every value to what it is now. */
  checkpoint(): () => void {
    const marked = structuredClone({ common: this.#common, stores: this.#stores, sessionId: this.#sessionId });
    return () => {
      ({ common: this.#common, stores: this.#stores, sessionId: this.#sessionId } = structuredClone(marked));
      this.revision++;
    };
  }

  /** Returns every written value as plain data: the common keys, then the stores by category and id. */
  save(): object {
    const stores = ID_CATEGORIES.map((category) => [
      category,
      Object.fromEntries([...this.#stores[category]].map(([id, values]) => [id, Object.fromEntries(values)])),
    ]);
    return { common: Object.fromEntries(this.#common), ...Object.fromEntries(stores) };
  }

  /** Loads what `save` returned, and throws on anything else. Keys of other firmware versions are kept but not used. */
  load(saved: Record<string, unknown>): void {
    for (const [name, text] of this.#readValues(saved.common, 'common')) this.#common.set(name, text);
    for (const category of ID_CATEGORIES) {
      for (const [id, values] of entriesOf(saved[category], category)) {
        if (!ID_PATTERN.test(id)) throw new Error(`${category} has the id ${JSON.stringify(id)}`);
        this.#stores[category].set(id, this.#readValues(values, `${category} ${id}`));
      }
      if (this.list(category).length > MAX_STORES_PER_CATEGORY)
        throw new Error(`${category} has over ${MAX_STORES_PER_CATEGORY} ids`);
    }
    for (const session of this.#stores.session.values()) {
      for (const category of ID_CATEGORIES) {
        const id = session.get(idKey(category)) ?? DEFAULT_ID;
        if (!this.#stores[category].has(id)) throw new Error(`a session names the missing ${category} ${id}`);
      }
    }
    this.restart();
  }

  /** A session stores its application and profile ids as ordinary keys, so switching to a session restores them too. */
  activeId(category: IdCategory): string {
    return this.text(idKey(category));
  }

  /** Lists the stores of a category, except the default one. */
  list(category: IdCategory): { id: string; description: string }[] {
    const descriptionKey = `custom:${category}_desc`;
    const fallback = this.#keys.get(descriptionKey)?.defaultText ?? '';
    return [...this.#stores[category]]
      .filter(([id]) => id !== DEFAULT_ID)
      .map(([id, values]) => ({ id, description: values.get(descriptionKey) ?? fallback }));
  }

  /** Whether the store exists, or there is room to make it. */
  canSwitchTo(category: IdCategory, id: string): boolean {
    return this.#stores[category].has(id) || this.#stores[category].size <= MAX_STORES_PER_CATEGORY;
  }

  switchTo(category: IdCategory, id: string): void {
    if (!this.#stores[category].has(id)) this.#stores[category].set(id, new Map());
    if (category === 'session') this.#sessionId = id;
    else this.set(idKey(category), id);
    this.revision++;
  }

  /** Deletes a store. Sessions that used it fall back to the default store, which cannot be deleted. */
  delete(category: IdCategory, id: string): void {
    if (id === DEFAULT_ID) return;
    this.#stores[category].delete(id);
    if (category === 'session' && this.#sessionId === id) this.#sessionId = DEFAULT_ID;
    for (const session of category === 'session' ? [] : this.#stores.session.values()) {
      if (session.get(idKey(category)) === id) session.delete(idKey(category));
    }
    this.revision++;
  }

  #readValues(saved: unknown, where: string): Values {
    const values: Values = new Map();
    for (const [name, given] of entriesOf(saved, where)) {
      const text =
        typeof given === 'string' ? normaliseValue(this.#keys.get(name)?.type ?? 'string', given) : undefined;
      if (text === undefined) throw new Error(`${name} in ${where} cannot be ${JSON.stringify(given)}`);
      values.set(name, text);
    }
    return values;
  }

  #storedKey(name: string): ConfigKey {
    const key = this.#keys.get(this.#resolveAlias(name));
    if (!key) throw new Error(`There is no configuration key ${name}.`);
    return key;
  }

  #resolveAlias(name: string): string {
    if (!INDOOR_OUTDOOR_ALIASES.has(name)) return name;
    return name.replace(':', this.flag('control:outdoor') ? ':outdoor_' : ':indoor_');
  }

  #valuesOf({ category }: ConfigKey): Values {
    if (category === 'common') return this.#common;
    const values = this.#stores[category].get(this.activeId(category));
    if (!values) throw new Error(`The active ${category} has no store.`);
    return values;
  }
}

function entriesOf(saved: unknown, where: string): [string, unknown][] {
  if (typeof saved !== 'object' || saved === null || Array.isArray(saved)) throw new Error(`${where} is not an object`);
  return Object.entries(saved);
}
