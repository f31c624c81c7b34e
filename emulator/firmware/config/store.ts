import { DEFAULT_ID } from '../../../protocol/config/ids.ts';
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import { normaliseValue } from '../../../protocol/config/values.ts';

export type IdCategory = Exclude<ConfigKey['category'], 'common'>;
export type Ids = Record<IdCategory, string>;
export const ID_CATEGORIES: readonly IdCategory[] = ['session', 'profile', 'application'];

/** The default one aside. */
export const MAX_STORES_PER_CATEGORY = 256;

export const ID_PATTERN = /^[0-9a-f]{8}$/i;

/** The keys that were written, with the text that the dump prints for each. */
type Values = Map<string, string>;

/** These have no value of their own: they stand for their indoor or outdoor twin, as `control:outdoor` selects. */
const TWINNED = new Set(['control:euler_angle_max', 'control:control_vz_max', 'control:control_yaw']);

export const idKey = (category: IdCategory): string => `custom:${category}_id`;

export const idCategoryOf = (name: string): IdCategory | undefined =>
  ID_CATEGORIES.find((category) => idKey(category) === name);

/**
 * One store of common keys, and one per id for each other category (developer guide, section 8.3).
 * It stores what it is given: who may write what is the firmware's business.
 */
export class ConfigStore {
  /** Goes up at each change, so that readers can keep what they derive. */
  revision = 0;
  readonly #keys: Map<string, ConfigKey>;
  #common: Values = new Map();
  #stores: Record<IdCategory, Map<string, Values>> = {
    session: new Map([[DEFAULT_ID, new Map()]]),
    profile: new Map([[DEFAULT_ID, new Map()]]),
    application: new Map([[DEFAULT_ID, new Map()]]),
  };
  #sessionId = DEFAULT_ID;

  constructor(keys: readonly ConfigKey[]) {
    this.#keys = new Map(keys.map((key) => [key.name, key]));
  }

  get names(): string[] {
    return [...this.#keys.keys()];
  }

  key(name: string): ConfigKey | undefined {
    return this.#keys.get(name);
  }

  /** As the dump prints it; empty for a key that this firmware lacks. */
  text(name: string): string {
    if (name === idKey('session')) return this.#sessionId;
    const key = this.#keys.get(this.#resolve(name));
    return key ? (this.#valuesOf(key).get(key.name) ?? key.defaultText) : '';
  }

  number(name: string): number {
    return Number(this.text(name));
  }

  flag(name: string): boolean {
    return this.text(name) === 'TRUE';
  }

  /** In dump order. */
  entries(): [string, string][] {
    return this.names.map((name) => [name, this.text(name)]);
  }

  set(name: string, text: string): void {
    const key = this.#holderOf(name);
    this.#valuesOf(key).set(key.name, text);
    this.revision++;
  }

  /** Changes a key's factory value, so that it holds in new stores and after a reboot, and overrules a stored one. */
  preset(name: string, text: string): void {
    const key = this.#holderOf(name);
    this.#keys.set(key.name, { ...key, defaultText: text });
    if (this.text(name) !== text) this.set(name, text);
    this.revision++;
  }

  /** Goes back to the default configuration, and forgets those of its values that flash does not keep. */
  restart(): void {
    this.#sessionId = DEFAULT_ID;
    for (const values of [this.#common, ...ID_CATEGORIES.map((category) => this.#stores[category].get(DEFAULT_ID))]) {
      for (const name of values?.keys() ?? []) if (this.#keys.get(name)?.volatile) values?.delete(name);
    }
    this.revision++;
  }

  /** Gives the way to put every value back as it is now. */
  bookmark(): () => void {
    const marked = structuredClone({ common: this.#common, stores: this.#stores, sessionId: this.#sessionId });
    return () => {
      ({ common: this.#common, stores: this.#stores, sessionId: this.#sessionId } = structuredClone(marked));
      this.revision++;
    };
  }

  /** Every written value, as plain data: common keys, then stores by category and id. */
  save(): object {
    const stores = ID_CATEGORIES.map((category) => [
      category,
      Object.fromEntries([...this.#stores[category]].map(([id, values]) => [id, Object.fromEntries(values)])),
    ]);
    return { common: Object.fromEntries(this.#common), ...Object.fromEntries(stores) };
  }

  /** Takes what `save` gave, and throws at anything else. Keys of other firmware versions are kept but not used. */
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

  /** A session holds its application and profile ids as ordinary keys, and so brings them back with it. */
  activeId(category: IdCategory): string {
    return this.text(idKey(category));
  }

  /** The stores of a category, the default one aside. */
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

  /** Whatever used the store falls back to the default one, which cannot be deleted. */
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

  #holderOf(name: string): ConfigKey {
    const key = this.#keys.get(this.#resolve(name));
    if (!key) throw new Error(`There is no configuration key ${name}.`);
    return key;
  }

  #resolve(name: string): string {
    if (!TWINNED.has(name)) return name;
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
