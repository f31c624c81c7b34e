import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { folderWith, offline, runExec } from '../emulator/cli/programs.ts';
import { allowConcurrentPrograms } from '../support/cli.ts';
import { hasVirtualClock, VIRTUAL } from '../support/virtual-clock.ts';

allowConcurrentPrograms();

const TICK_MS = 10;
const hasCompiler = spawnSync('cc', ['--version']).status === 0;
const hasStaticLibc = hasCompiler && spawnSync('cc', ['-print-file-name=libc.a']).stdout.includes('/');

async function compile(topic, flags) {
  const source = fileURLToPath(new URL(`calls/${topic}.c`, import.meta.url));
  const program = join(folderWith(), topic);
  await promisify(execFile)('cc', [...flags, '-pthread', '-o', program, source, '-lrt']);
  return program;
}

/** Cases run side by side, so their lines come in any order. */
function linesOf({ status, stdout, stderr }) {
  expect(status, stderr).toBe(0);
  return stdout.trim().split('\n').sort();
}

async function compareClocks(topic, leastCases, flags = []) {
  const program = await compile(topic, flags);
  const real = linesOf(await offline([program, `${TICK_MS}`]).ended);
  expect(real.filter((line) => line.includes('WRONG'))).toEqual([]);
  expect(real.length).toBeGreaterThanOrEqual(leastCases);
  // With the longer ticks, a call that still waited in real time would take minutes.
  for (const tickMs of [TICK_MS, 1000 * TICK_MS]) {
    const virtual = await runExec([program, `${tickMs}`, 'exact'], { flags: VIRTUAL });
    expect(linesOf(virtual), `with ticks of ${tickMs} ms`).toEqual(real);
  }
}

describe.skipIf(!hasVirtualClock || !hasCompiler)('a C program prints the same under both clocks', () => {
  test.each([
    ['waits', 300],
    ['timers', 20],
    ['clocks', 14],
    ['sockets', 5],
  ])('for %s', (topic, leastCases) => compareClocks(topic, leastCases), 300_000);

  test.skipIf(!hasStaticLibc)('when it is static', () => compareClocks('clocks', 14, ['-static']), 300_000);
});
