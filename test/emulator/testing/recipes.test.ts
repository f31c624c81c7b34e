import { expect, test } from 'vitest';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { startProgram } from '../../support/cli.ts';
import { expectGenerated, quotedExamples } from '../../support/generated-docs.ts';

const example = (name) => packageFile('docs/examples', name);
const run = (name) => startProgram(process.execPath, [example(name)]).ended;

// The two recipes for vitest are test files of this suite, and .ci/package runs those for the other test runners.
test('the pages quote the recipes as they are', async () => {
  await expectGenerated('guides/testing.md', quotedExamples('fake-timers.test.js'));
  await expectGenerated('guides/test-runners.md', quotedExamples('jest.test.cjs'));
  await expectGenerated('guides/python.md', quotedExamples('test_with_pytest.py'));
  await expectGenerated('reference/library.md', quotedExamples('simulation.mjs'));
});

test('the recipe for node:test passes', async () => {
  expect(await run('node-timers.mjs')).toMatchObject({ status: 0, stdout: expect.stringMatching(/pass 1/) });
});

test('the simulation example takes off and cuts out', async () => {
  const { status, stdout } = await run('simulation.mjs');
  expect([status, stdout.match(/[a-z]+$/gim)]).toEqual([0, ['takingOff', 'hovering', 'emergency']]);
});
