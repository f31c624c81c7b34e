import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BUILTIN_COMMANDS, programsOf } from '../../../../emulator/firmware/shell/commands/table.ts';
import { createSimulation } from '../../../../emulator/index.ts';
import { packageFile } from '../../../../scenarios/files/package-file.ts';
import { expectGenerated } from '../../../support/generated-docs.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { openShell } from '../../../support/shell.ts';

const CASES = readFileSync(new URL('transcript.txt', import.meta.url), 'latin1')
  .split(/^\$ /m)
  .slice(1)
  .map((text) => /^(.*(?:\n> .*)*)\n([\s\S]*)$/.exec(text))
  .map(([, command, output]) => ({ command: command.replaceAll('\n> ', '\n'), output }));

const sim = createSimulation();

test.each(CASES)('prints what BusyBox prints: $command', ({ command, output }) => {
  sim.reset();
  const shell = openShell(sim);
  shell.run('mkdir /tmp/empty; cd /tmp/empty');
  expect(shell.run(command)).toBe(output);
});

const hasBusyBox = spawnSync('busybox', ['ash', '-c', 'true']).status === 0;

test.skipIf(!hasBusyBox)('the transcript is that of a real BusyBox', () => {
  const folder = scratchFolder();
  const PATH = join(folder, 'bin');
  mkdirSync(PATH);
  execFileSync('busybox', ['--install', '-s', PATH]);
  expect(CASES.length).toBeGreaterThan(70);
  for (const [index, { command, output }] of CASES.entries()) {
    const cwd = join(folder, String(index));
    mkdirSync(cwd);
    const { stdout } = spawnSync(join(PATH, 'sh'), ['-c', `exec 2>&1; ${command}`], {
      cwd,
      env: { PATH },
      encoding: 'latin1',
    });
    expect(stdout, command).toBe(output);
  }
});

test('the manual lists the commands, and says how many lines are compared', async () => {
  const names = new Set([...BUILTIN_COMMANDS.keys(), ...programsOf('2.0').keys()]);
  const lines = [...names]
    .sort()
    .join(' ')
    .match(/\S.{0,110}(?= |$)/g);
  await expectGenerated('drone/shell.md', { commands: ['```text', ...lines, '```'].join('\n') });
  expect(readFileSync(packageFile('docs', 'drone/shell.md'), 'utf8')).toContain(
    `compare ${CASES.length} command lines`,
  );
});
