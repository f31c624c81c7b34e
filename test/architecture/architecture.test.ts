import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { foldersOf, forbiddenGlobals, forbiddenImports, importCircles, leaksFromCore } from './rules.ts';

const read = (path) => readFileSync(packageFile(path), 'utf8');
const page = read('docs/architecture.md');
const folders = foldersOf(page);
const sources = new Map(
  ['protocol', 'physics', 'scenarios', 'emulator']
    .flatMap((top) =>
      readdirSync(packageFile(top), { recursive: true }).map((file) => `${top}/${file.replaceAll('\\', '/')}`),
    )
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file))
    .map((file) => [file, read(file)]),
);

const breaches = (files) => [
  ...forbiddenImports(files, folders),
  ...forbiddenGlobals(files, folders),
  ...importCircles(files),
];

test('the source keeps to the table and the rules of docs/architecture.md', () => {
  expect([...leaksFromCore(folders), ...breaches(sources)]).toEqual([]);
});

test('every folder of the table exists', () => {
  const files = [...sources.keys()];
  expect(folders.filter(({ path }) => !files.some((file) => file.startsWith(path)))).toEqual([]);
});

test.each([
  ['emulator/firmware/flight.ts', "import { readFileSync } from 'node:fs';", 'may not import node:fs'],
  [
    'emulator/firmware/flight.ts',
    "const { Worker } = await import('worker_threads');",
    'may not import worker_threads',
  ],
  [
    'emulator/core/drone.ts',
    "import type {\n  Listeners,\n} from '../network/listeners.ts';",
    'may not import emulator/network',
  ],
  ['physics/wind.ts', "export * from '../protocol/ports.ts';", 'may not import protocol/ports.ts'],
  ['physics/wind.ts', 'const gust = Math.random();', 'may not use Math.random'],
  ['emulator/faults/effects.ts', 'const startMs = Date.now();', 'may not use Date.now'],
  ['emulator/services/control.ts', 'setTimeout(close, 5);', 'may not use setTimeout'],
  ['emulator/exec/exec.ts', 'process.exitCode = 1;', 'may not use process.exitCode'],
  [
    'emulator/firmware/board.ts',
    "import type { Firmware } from './firmware.ts';",
    'board.ts > emulator/firmware/firmware.ts',
  ],
  ['emulator/loose.ts', '', 'is in no folder'],
])('%s is caught with: %s', (file, line, breach) => {
  const changed = new Map(sources).set(file, `${line}\n${sources.get(file) ?? ''}`);
  expect(breaches(changed).join('\n')).toContain(breach);
});

test('a table that opens the core to the edges is caught', () => {
  const opened = page.replace(/(`emulator\/firmware\/` \|[^|]*\|)/, '$1 `network`,');
  expect(leaksFromCore(foldersOf(opened))).toEqual(['emulator/firmware/ is core, and emulator/network/ is not.']);
});
