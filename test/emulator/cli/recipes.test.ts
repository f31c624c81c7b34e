import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { diagnose } from '../../../emulator/exec/namespaces/errors.ts';
import { createSimulation } from '../../../emulator/index.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { allowConcurrentPrograms, CLI } from '../../support/cli.ts';
import { expectGenerated } from '../../support/generated-docs.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { folderWith, offline, quoted, sh } from './programs.ts';

allowConcurrentPrograms();

const example = (name) => readFileSync(packageFile('docs', 'examples', name), 'utf8');
const { strategy, steps } = parse(example('github-actions.yml')).jobs.fly;

/** A user's project, with this package and ar-drone installed. */
function project(files = {}) {
  const cwd = folderWith({ 'package.json': '{}', 'client.js': example('land-on-low-battery.cjs'), ...files });
  mkdirSync(join(cwd, 'node_modules', '.bin'), { recursive: true });
  const launcher = `#!/bin/sh\nexec ${quoted([process.execPath, CLI])} "$@"\n`;
  writeFileSync(join(cwd, 'node_modules', '.bin', 'ardrone-emulator'), launcher, { mode: 0o755 });
  symlinkSync(packageFile('node_modules', 'ar-drone'), join(cwd, 'node_modules', 'ar-drone'));
  return cwd;
}

test('the page shows the recipes as they are', () =>
  expectGenerated('guides/ci.md', {
    shell: `\`\`\`sh\n${example('run-scenarios.sh')}\`\`\``,
    workflow: `\`\`\`yaml\n${example('github-actions.yml')}\`\`\``,
  }));

test("each job of the workflow's matrix can start, and AppArmor is cured as exec would advise", () => {
  const { scenario: scenarios, firmware: firmwares } = strategy.matrix;
  for (const scenario of scenarios) {
    for (const firmware of firmwares)
      expect(createSimulation({ scenario, firmware }).scenario.result.name).toBe(scenario);
  }
  const advice = diagnose('Permission denied', true, (path) => (path.includes('apparmor') ? '1' : ''));
  expect(steps.map(({ run }) => run)).toContain(/Run: (.*)\.$/.exec(advice)[1]);
});

describe.skipIf(!hasNamespaces).concurrent('in a project', () => {
  test('the shell recipe goes on after a failure, and fails', async () => {
    const cwd = project({
      'hard.yaml': 'version: 1\nsteps: [expect: { flight: flying }]',
      'easy.yaml': 'version: 1\nsteps: [expect: { flight: landed }]',
    });
    const recipe = ['sh', packageFile('docs/examples/run-scenarios.sh'), 'hard.yaml easy.yaml', 'true'];
    expect((await offline(recipe, { cwd }).ended).status).toBe(1);
    const failures = (name) => /failures="(\d)"/.exec(readFileSync(join(cwd, 'reports', `${name}.xml`), 'utf8'))[1];
    expect(['hard', 'easy'].map(failures)).toEqual(['1', '0']);
  });

  test("the workflow's flight passes, and leaves the files that it uploads", async () => {
    const job = { scenario: strategy.matrix.scenario[0], firmware: strategy.matrix.firmware.at(-1) };
    const line = steps.find(({ name }) => name === 'Fly').run.replace(/\$\{\{ matrix.(\w+) }}/g, (_, key) => job[key]);
    const cwd = project();
    const { status, stderr } = await offline(sh(line), { cwd }).ended;
    expect(status, stderr).toBe(0);
    const uploads = steps.at(-1).with.path.trim().split('\n');
    expect(uploads.filter((file) => existsSync(join(cwd, file)))).toEqual(['report.xml', 'flight.rec']);
  });
});
