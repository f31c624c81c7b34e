import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { diagnose } from '../../../emulator/exec/namespaces/errors.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { allowConcurrentPrograms, CLI } from '../../support/cli.ts';
import { expectGenerated, quotedExamples } from '../../support/generated-docs.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { hasVirtualClock } from '../../support/virtual-clock.ts';
import { folderWith, offline, quoted, sh } from './programs.ts';

allowConcurrentPrograms();

const example = (name) => readFileSync(packageFile('docs', 'examples', name), 'utf8');
const { steps } = parse(example('github-actions.yml')).jobs.fly;
const gitLabJob = parse(example('gitlab-ci.yml')).fly;

/** A user's project, with this package and ar-drone installed. */
function project(files = {}) {
  const cwd = folderWith({ 'package.json': '{}', ...files });
  mkdirSync(join(cwd, 'node_modules', '.bin'), { recursive: true });
  const launcher = `#!/bin/sh\nexec ${quoted([process.execPath, CLI])} "$@"\n`;
  writeFileSync(join(cwd, 'node_modules', '.bin', 'ardrone-emulator'), launcher, { mode: 0o755 });
  symlinkSync(packageFile('node_modules', 'ar-drone'), join(cwd, 'node_modules', 'ar-drone'));
  return cwd;
}

test('the pages show the recipes as they are', async () => {
  await expectGenerated('guides/ci.md', quotedExamples('github-actions.yml', 'gitlab-ci.yml'));
  await expectGenerated('guides/tutorial.md', quotedExamples('first-flight.cjs', 'safe-flight.cjs'));
});

test('the workflow cures AppArmor as exec would advise', () => {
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
});

// A default check flies for minutes, so each of these plans only a few flights.
describe.skipIf(!hasVirtualClock)('with check', { timeout: 300_000 }, () => {
  const run = (line, cwd, flights) =>
    offline(sh(line.replace(/ check( --flights \d+)? /, ` check --jobs 1 --flights ${flights} `)), { cwd }).ended;

  const missing = (cwd, files) => files.filter((file) => !existsSync(join(cwd, file)));

  test('the recipe for GitLab passes a safe client, and leaves the files that it keeps', async () => {
    const cwd = project({ 'client.js': example('safe-flight.cjs') });
    const { status, stderr } = await run(gitLabJob.script.at(-1), cwd, 2);
    expect(status, stderr).toBe(0);
    expect(missing(cwd, [...gitLabJob.artifacts.paths, gitLabJob.artifacts.reports.junit])).toEqual([]);
  });

  test('the tutorial finds a problem, fixes it, and ends with a client that passes the recipe for GitHub', async () => {
    const page = readFileSync(packageFile('docs/guides/tutorial.md'), 'utf8');
    const blocks = (language) =>
      [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);
    const [check, again] = blocks('sh').slice(-2);
    const [script, fix, safeScript] = blocks('js');
    const cwd = project({ 'fly.cjs': script });

    const found = await run(check, cwd, 3);
    expect([found.status, found.stdout]).toEqual([1, expect.stringContaining('ignores-low-battery')]);
    expect((await run(again, cwd)).status).toBe(1);
    writeFileSync(join(cwd, 'fly.cjs'), script + fix);
    expect((await run(again, cwd)).status).toBe(0);

    const finished = project({ 'client.js': safeScript });
    const passed = await run(steps.at(-2).run, finished, 8);
    expect(missing(finished, [steps.at(-1).with.path])).toEqual([]);
    expect([passed.status, passed.stdout]).toEqual([
      0,
      expect.stringMatching(/No problem seen with: low battery.*lost\snavdata/s),
    ]);
  });
});
