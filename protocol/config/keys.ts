import type { ConfigKey, KeyChanges } from './key-rows.ts';
import { CHANGES_1_7_4 } from './keys-1.7.4.ts';
import { CHANGES_2_1_18 } from './keys-2.1.18.ts';
import { KEYS_2_3_3 } from './keys-2.3.3.ts';
import { CHANGES_2_4_8 } from './keys-2.4.8.ts';

export type { ConfigCategory, ConfigKey, ConfigType } from './key-rows.ts';

function inListedOrder(keys: readonly ConfigKey[], order: string): ConfigKey[] {
  const byName = new Map<string, ConfigKey>(keys.map((key) => [key.name, key]));
  const listed: ConfigKey[] = [];
  let section = '';
  for (const word of order.trim().split(/\s+/)) {
    if (word.endsWith(':')) {
      section = word;
      continue;
    }
    const key = byName.get(section + word);
    if (!key) throw new Error(`The dump order names ${section}${word}, which no table declares.`);
    listed.push(key);
  }
  return listed;
}

function inCategoryOrder(keys: readonly ConfigKey[]): ConfigKey[] {
  const categories = new Set(keys.map((key) => key.category));
  return [...categories].flatMap((category) => keys.filter((key) => key.category === category));
}

function derive({ added = [], defaults, order }: KeyChanges): readonly ConfigKey[] {
  const kept = KEYS_2_3_3.filter((key) => !added.some(({ name }) => name === key.name));
  const keys = [...kept.map((key) => ({ ...key, defaultText: defaults[key.name] ?? key.defaultText })), ...added];
  return order ? inListedOrder(keys, order) : inCategoryOrder(keys);
}

/** Each firmware's keys, in the order of its dump. */
export const CONFIG_KEYS = {
  '2.4.8': derive(CHANGES_2_4_8),
  '2.3.3': KEYS_2_3_3,
  '2.1.18': derive(CHANGES_2_1_18),
  '1.7.4': derive(CHANGES_1_7_4),
} satisfies Record<string, readonly ConfigKey[]>;
