import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CONFIG_KEYS } from '../protocol/config/keys.ts';
import { packageFile } from '../scenarios/files/package-file.ts';
import { FINDINGS } from '../scenarios/vocabulary/findings.ts';
import { startProgram } from './support/cli.ts';
import { expectGenerated, table } from './support/generated-docs.ts';
import { testEmulator } from './support/sockets.ts';

const pages = readdirSync(packageFile('docs'), { recursive: true }).filter((name) => name.endsWith('.md'));

test('the page of findings lists them all', async () => {
  const rows = Object.entries(FINDINGS).map(([code, { level, meaning, cure }]) =>
    [`\`${code}\``, level, meaning, cure].map((cell) => cell.replaceAll('*', '\\*')),
  );
  await expectGenerated('reference/findings.md', { findings: table(['Code', 'Level', 'Meaning', 'Cure'], rows) });
});

test('the configuration page lists every key', async () => {
  const versions = Object.keys(CONFIG_KEYS);
  const keys = new Map(
    Object.values(CONFIG_KEYS)
      .toReversed()
      .flat()
      .map((key) => [key.name, key]),
  );
  const rows = [...keys.keys()].sort().map((name) => {
    const { type, access, category, defaultText } = keys.get(name);
    const having = versions.filter((version) => CONFIG_KEYS[version].some((key) => key.name === name));
    const shown = type === 'float' || type === 'double' ? Number(defaultText) : defaultText;
    const fallback = shown === '' ? '' : defaultText.startsWith('{') ? 'calibration' : `\`${shown}\``;
    return [
      `\`${name}\``,
      type,
      access,
      category,
      fallback,
      having.length === versions.length ? 'all' : having.join(', '),
    ];
  });
  await expectGenerated('reference/configuration.md', {
    keys: table(['Key', 'Type', 'Access', 'Category', 'Default', 'Firmware'], rows),
  });
});

test('the README lists every page, and every link to a file leads somewhere', () => {
  const readme = readFileSync(packageFile('README.md'), 'utf8');
  expect(pages.filter((page) => !readme.includes(`(docs/${page})`))).toEqual([]);
  for (const file of [packageFile('README.md'), ...pages.map((page) => packageFile('docs', page))]) {
    const links = [...readFileSync(file, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link);
    expect(
      links.filter((link) => !existsSync(join(dirname(file), link))),
      file,
    ).toEqual([]);
  }
});

// The example uses the drone's own port numbers, so it needs an address to itself. Only Linux has spare ones.
test.skipIf(process.platform !== 'linux')('the example flight climbs, turns and lands', async () => {
  const { host, drone } = await testEmulator({ host: '127.0.7.1', portOffset: 0 });
  const env = { ...process.env, DEFAULT_DRONE_IP: host };
  const { status, stdout } = await startProgram(process.execPath, [packageFile('docs/examples/fly.cjs')], { env })
    .ended;
  expect([status, drone.state.flight]).toEqual([0, 'landed']);
  expect(stdout).toMatch(/clockwise: 1\.\d+ m up, heading \d\d/);
});
