export type ConfigType = 'int' | 'bool' | 'float' | 'double' | 'string' | 'vec2' | 'vec3' | 'mat3';
export type ConfigCategory = 'common' | 'application' | 'profile' | 'session';
type ConfigKeyName = `${string}:${string}`;

export interface ConfigKey {
  /** `section:key` */
  readonly name: ConfigKeyName;
  readonly type: ConfigType;
  /** `rw-custom` is writable only while the key's category is on an id other than the default. */
  readonly access: 'r' | 'rw' | 'rw-custom';
  readonly category: ConfigCategory;
  /** The default value, as the configuration dump prints it. */
  readonly defaultText: string;
  /** Whether the value is lost on a reboot in the default configuration. */
  readonly volatile: boolean;
}

type Row = readonly [
  name: ConfigKeyName,
  type: ConfigType,
  access: ConfigKey['access'],
  text: string,
  flag?: 'volatile',
];

export function defineKeys(rowsByCategory: Partial<Record<ConfigCategory, readonly Row[]>>): ConfigKey[] {
  return (Object.entries(rowsByCategory) as [ConfigCategory, Row[]][]).flatMap(([category, rows]) =>
    rows.map(([name, type, access, defaultText, flag]) => {
      return { name, type, access, category, defaultText, volatile: flag === 'volatile' };
    }),
  );
}

/** How a firmware's keys differ from those of 2.3.3. */
export interface KeyChanges {
  /** New keys, and keys that replace those of 2.3.3. Each goes to the end of its category, unless `order` is given. */
  readonly added?: readonly ConfigKey[];
  readonly defaults: Readonly<Record<ConfigKeyName, string>>;
  /**
   * Every key in dump order, separated by spaces. `section:` sets the section of the keys after it. Unlisted keys are
   * dropped.
   */
  readonly order?: string;
}
