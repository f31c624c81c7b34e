// What the compiler cannot see when a finding, a configuration key or a firmware version is added.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CONFIG_KEYS } from '../../protocol/config/keys.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { FINDING_CODES } from '../../scenarios/vocabulary/findings.ts';

const source = readdirSync(packageFile('emulator'), { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => readFileSync(packageFile('emulator', file), 'utf8'))
  .join('\n');

test('every finding is given somewhere', () => {
  expect(FINDING_CODES.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test('every configuration key that the source names exists on some firmware', () => {
  const keys = new Set(Object.values(CONFIG_KEYS).flatMap((table) => table.map(({ name }) => name)));
  const sections = new Set([...keys].map((key) => key.split(':')[0]));
  const named = [...source.matchAll(/'((\w+):\w+)'/g)].filter(([, , section]) => sections.has(section));
  expect(named.length).toBeGreaterThan(30);
  expect(named.map(([, key]) => key).filter((key) => !keys.has(key))).toEqual([]);
});

test.each(Object.entries(CONFIG_KEYS))('firmware %s tells clients its own version', (version, keys) => {
  expect(keys.find(({ name }) => name === 'general:num_version_soft').defaultText).toBe(version);
});
