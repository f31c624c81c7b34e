import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { startCli } from '../../support/cli.ts';
import { hasVirtualClock, VIRTUAL_IF_POSSIBLE } from '../../support/virtual-clock.ts';

const hasPython = spawnSync('python3', ['--version']).status === 0;

test.skipIf(!hasPython)("the manual's recipe for Python passes", async () => {
  const pace = hasVirtualClock ? VIRTUAL_IF_POSSIBLE : ['--speed', '3'];
  const exec = ['exec', '--network', 'loopback', ...pace, '--'];
  const python = ['python3', '-B', '-m', 'unittest', 'test_low_battery'];
  const { status, stderr } = await startCli([...exec, ...python], {
    cwd: packageFile('docs/examples'),
  }).ended;
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/battery low.*landed.*Ran 2 tests/s);
});
