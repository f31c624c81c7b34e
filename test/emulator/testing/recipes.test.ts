import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EMULATOR_RULES } from '../../../emulator/live/options.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { startProgram } from '../../support/cli.ts';
import { expectGenerated } from '../../support/generated-docs.ts';

const example = (name) => packageFile('docs/examples', name);
const quoted = (...names) =>
  Object.fromEntries(names.map((name) => [name, `\`\`\`js\n${readFileSync(example(name), 'utf8')}\`\`\``]));
const run = (name) => startProgram(process.execPath, [example(name)]).ended;

// The two recipes for vitest are test files of this suite.
test('the pages quote the recipes as they are', async () => {
  await expectGenerated('guides/testing.md', quoted('fake-timers.test.js', 'real-time.test.js', 'node-timers.mjs'));
  await expectGenerated('reference/library.md', quoted('simulation.mjs'));
});

test('the recipe for node:test passes', async () => {
  expect(await run('node-timers.mjs')).toMatchObject({ status: 0, stdout: expect.stringMatching(/pass 1/) });
});

test('the simulation example takes off and cuts out', async () => {
  const { status, stdout } = await run('simulation.mjs');
  expect([status, stdout.match(/[a-z]+$/gim)]).toEqual([0, ['takingOff', 'hovering', 'emergency']]);
});

test("the library's page lists every option", () => {
  const page = readFileSync(packageFile('docs/reference/library.md'), 'utf8');
  expect(Object.keys(EMULATOR_RULES).filter((name) => !page.includes(`| \`${name}\``))).toEqual([]);
});
