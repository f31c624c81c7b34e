import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { startCli } from '../../support/cli.ts';

const hasPython = spawnSync('python3', ['--version']).status === 0;

test.skipIf(!hasPython)("the manual's recipe for Python passes", async () => {
  const exec = ['exec', '--network', 'loopback', '--speed', '3', '--'];
  const python = ['python3', '-B', '-m', 'unittest', 'test_low_battery'];
  const { status, stderr } = await startCli([...exec, ...python], {
    cwd: packageFile('docs/examples'),
  }).ended;
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/battery low.*landed.*Ran 1 test/s);
});
