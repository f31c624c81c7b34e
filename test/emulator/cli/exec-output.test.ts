// What a client prints goes into its recording and its report page.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { allowConcurrentPrograms, runCli } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { pageDataIn } from '../../support/page-data.ts';
import { hasVirtualClock, VIRTUAL } from '../../support/virtual-clock.ts';
import { execLine, folderWith, node, offline, quoted, runExec, sh } from './programs.ts';

allowConcurrentPrograms();

const TOKEN = 'a-token-that-is-secret';

for (const [clock, clockFlags, isAvailable] of [
  ['real', [], hasNamespaces],
  ['virtual', VIRTUAL, hasVirtualClock],
]) {
  async function fly(command, ...flags) {
    const cwd = folderWith();
    const all = [...clockFlags, '--report', 'run.html', '--record', 'run.rec', ...flags];
    const run = await runExec(command, { cwd, flags: all });
    return { ...run, path: (name) => join(cwd, name), flight: pageDataIn(join(cwd, 'run.html')).flight };
  }

  describe.skipIf(!isAvailable)(`on the ${clock} clock`, () => {
    test('output is passed on and kept with its time, but the token is not', async () => {
      const script = 'printf "one "; echo é; sleep 1; echo "$ARDRONE_EMULATOR_TOKEN" >&2; printf unfinished; exit 3';
      const { status, stdout, stderr, flight, path } = await fly(sh(script), '--token', TOKEN);
      expect([status, stdout, stderr.includes(`${TOKEN}\n`)]).toEqual([3, 'one é\nunfinished', true]);
      expect(flight.output.map(({ stream, text }) => `${stream} ${text}`)).toEqual([
        'stdout one é',
        'stderr [token]',
        'stdout unfinished',
      ]);
      expect(flight.output[1].timeMs).toBeGreaterThan(flight.output[0].timeMs);
      if (clock === 'virtual') expect(flight.output.map(({ timeMs }) => timeMs)).toEqual([0, 1000, 1000]);
      expect(flight.verdict).toMatchObject({ status: 'failed', checks: [{ kind: 'command' }] });
      for (const text of [JSON.stringify(flight), readFileSync(path('run.rec'), 'latin1')]) {
        expect([text.includes(TOKEN), text.includes(process.env.PATH)]).toEqual([false, false]);
      }

      await runCli(['replay', path('run.rec'), '--html', path('replay.html')]);
      expect(pageDataIn(path('replay.html')).flight).toEqual({ ...flight, source: 'recorded' });
    });

    test('of a flood, the start and the last words are kept, and all is passed on', async () => {
      const { stdout, flight } = await fly(node(`console.log('some words\\n'.repeat(300_000) + 'last words')`));
      expect(stdout).toHaveLength(3_300_011);
      const lines = flight.output.map(({ text }) => text);
      expect([lines[0], lines.at(-1)]).toEqual(['some words', 'last words']);
      expect(lines).toContainEqual(expect.stringMatching(/^\[\d+ characters were left out\]$/));
      expect(lines.length).toBeLessThan(20_000);
    });
  });
}

test.skipIf(!hasNamespaces)('a run that cannot start leaves a page that says why', async () => {
  const cwd = folderWith({ 'run.html': 'an earlier pass' });
  await runExec(['<no such program>'], { cwd, flags: ['--report', 'run.html'] });
  expect(readFileSync(join(cwd, 'run.html'), 'utf8')).toMatch(/<h1>No result<\/h1><p>.*no such program(&gt;|&#62;)/);
});

test.skipIf(!hasNamespaces)(
  'the time limit holds and the report is written, even if nobody reads the output',
  async () => {
    const cwd = folderWith();
    const line = quoted(execLine(['yes'], ['--timeout', '1s', '--record', 'run.rec', '--report', 'run.json']));
    await offline(sh(`${line} | until grep -qs "did not end" run.json; do sleep 0.1; done`), { cwd }).ended;
    expect(JSON.parse((await runCli(['replay', join(cwd, 'run.rec'), '--json'])).stdout).ending).toBe('closed');
  },
);
