// /data/config.ini shows the default configuration, and the firmware reads it when it starts. A hidden copy holds what
// the firmware last wrote, so a line that differs from the copy is one that the user has edited.
import { printable } from '../../../scenarios/support/text.ts';
import type { Flash } from '../board.ts';
import { ConfigStore } from '../config/store.ts';
import { checkConfigValue } from '../config/value-rules.ts';
import { FileError, type FileTree } from '../file-tree.ts';
import type { Profile } from '../profiles.ts';
import { SHELL_LIMITS } from './limits.ts';
import { bytesOf, joinLines, linesOf, textOf } from './streams.ts';

const FILE = '/data/config.ini';
const LAST_WRITTEN = '/data/.config.ini.written';
const KEY_COLUMNS = 30;

/** Values by `section:key`. */
type Values = Map<string, string>;

const lineOf = (name: string, value: string): string =>
  `${name.slice(name.indexOf(':') + 1).padEnd(KEY_COLUMNS)} = ${value}`;
const sectionOf = (name: string): string => name.slice(0, name.indexOf(':'));

function format(values: Values): string {
  const sections = new Map<string, string[]>();
  for (const [name, value] of values) {
    const lines = sections.get(sectionOf(name)) ?? ['', `[${sectionOf(name)}]`];
    sections.set(sectionOf(name), lines);
    lines.push(lineOf(name, value));
  }
  return joinLines([...[...sections.values()].flat(), '']);
}

/** Gives every line, with the key that it sets if it sets one. */
function parse(text: string): { line: string; name?: string; value: string }[] {
  let section = '';
  return linesOf(text).map((line) => {
    const content = line.trim();
    const equals = content.indexOf('=');
    if (content.startsWith('[') && content.endsWith(']')) section = content.slice(1, -1).trim();
    if (equals <= 0 || '#;['.includes(content[0])) return { line, value: '' };
    const value = content
      .slice(equals + 1)
      .trim()
      .replace(/^"(.*)"$/s, '$1');
    return { line, name: `${section}:${content.slice(0, equals).trim()}`.toLowerCase(), value };
  });
}

const valuesIn = (text: string): Values =>
  new Map(parse(text).flatMap(({ name, value }) => (name ? [[name, value]] : [])));

function read(system: FileTree, path: string): string | undefined {
  return system.kind(path) === 'file' ? textOf(system.read(path).subarray(0, SHELL_LIMITS.scriptBytes)) : undefined;
}

/** A drone whose storage is full keeps its old file, and so does the emulator. */
function write(system: FileTree, texts: Record<string, string>): void {
  try {
    for (const [path, text] of Object.entries(texts))
      if (read(system, path) !== text) system.write(path, bytesOf(text));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
}

/** The values that a reboot would start with. */
function storedValues(config: ConfigStore): Values {
  const afterReboot = new ConfigStore(config.names.flatMap((name) => config.key(name) ?? []));
  afterReboot.load({ ...config.save() });
  return new Map(afterReboot.entries().filter(([name]) => !config.key(name)?.volatile));
}

/** Creates the file, or carries the values that have changed into it. The user's edits of other keys stay. */
export function updateConfigFile({ config, system }: Pick<Flash, 'config' | 'system'>): void {
  const current = format(storedValues(config));
  const written = read(system, LAST_WRITTEN);
  if (written === current) return;
  const text = read(system, FILE);
  if (written === undefined || text === undefined) {
    write(system, { [FILE]: current, [LAST_WRITTEN]: current });
    return;
  }
  const [old, values] = [valuesIn(written), valuesIn(current)];
  const lines = parse(text).map(({ line, name = '' }) => {
    const value = values.get(name);
    return value === undefined || value === old.get(name) ? line : lineOf(name, value);
  });
  write(system, { [FILE]: joinLines(lines), [LAST_WRITTEN]: current });
}

/**
 * Applies the user's edits to the configuration, as the firmware does when it starts. A key whose line is gone gets its
 * factory value. Returns a sentence for each edit that has no effect.
 */
export function loadConfigFile(flash: Pick<Flash, 'config' | 'system'>, profile: Profile): string[] {
  const { config, system } = flash;
  if (!system.kind(LAST_WRITTEN)) return [];
  if (system.kind(FILE)) updateConfigFile(flash);
  const edited = valuesIn(read(system, FILE) ?? '');
  const ignored: string[] = [];
  for (const [name, old] of valuesIn(read(system, LAST_WRITTEN) ?? '')) {
    const key = config.key(name);
    const value = edited.get(name);
    if (!key || value === old) continue;
    const verdict = checkConfigValue(key, value ?? key.defaultText, profile);
    if (value !== undefined && key.access === 'r') ignored.push(`${name} is read-only`);
    else if ('refusal' in verdict) ignored.push(`for ${name}, ${verdict.refusal}`);
    else config.set(name, verdict.text);
  }
  const values = storedValues(config);
  const current = format(values);
  for (const [name, value] of edited) {
    if (values.has(name)) continue;
    const meant = config.names.find((each) => each.endsWith(name.slice(name.indexOf(':'))));
    if (meant === name) ignored.push(`${name} is not kept over a reboot`);
    else if (meant) ignored.push(`${printable(name)} is in the wrong section, and belongs under [${sectionOf(meant)}]`);
    // Scripts keep settings of their own in the file, as those of Paparazzi do.
    else values.set(name, value);
  }
  write(system, { [FILE]: format(values), [LAST_WRITTEN]: current });
  return ignored.map((reason) => `A line of ${FILE} was ignored: ${reason}.`);
}
