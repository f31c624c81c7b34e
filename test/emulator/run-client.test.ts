import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, exec, UsageError } from '../../emulator/index.ts';
import { bundledFile } from '../../scenarios/files/package-file.ts';
import { hasNamespaces } from '../support/namespaces.ts';
import { hasVirtualClock } from '../support/virtual-clock.ts';
import { folderWith, node, sh } from './cli/programs.ts';

describe.skipIf(!hasNamespaces)('exec from the library', () => {
  test.for(['real', 'virtual'])('reports on a client that fails, on the %s clock', async (clock, { skip }) => {
    skip(clock === 'virtual' && !hasVirtualClock);
    const cwd = folderWith({ 'fly.sh': 'echo $WORD $ARDRONE_HOST $PWD; exit 3' });
    const handlers = process.listenerCount('SIGINT');
    const report = await exec({ command: ['sh', 'fly.sh'], cwd, env: { WORD: 'hello' }, clock, firmware: '1.7.4' });
    expect(report).toMatchObject({
      passed: false,
      client: { kind: 'exited', code: 3 },
      output: `hello 192.168.1.1 ${cwd}\n`,
      settings: { firmware: '1.7.4' },
    });
    expect([process.listenerCount('SIGINT'), process.exitCode]).toEqual([handlers, undefined]);
  });

  test('says where a web app and the API are, and stops when it is aborted', async () => {
    const stop = new AbortController();
    let onReady: (addresses) => void;
    const ready = new Promise((resolve) => {
      onReady = resolve;
    });
    const command = node(`http.createServer((_, response) => response.end('app')).listen(3000)`);
    const run = exec({ command, publish: ['0:3000'], signal: stop.signal, onReady, onWarning() {} });
    try {
      const { url, published } = await ready;
      const page = () => fetch(`http://127.0.0.1:${published[0].hostPort}`).then((answer) => answer.text());
      await expect.poll(page, { timeout: 30_000 }).toBe('app');
      expect(await (await fetch(`${url}/api/state`)).json()).toMatchObject({ flight: 'landed' });
    } finally {
      stop.abort();
    }
    expect(await run).toMatchObject({ passed: true, client: { kind: 'aborted' } });
  });
});

test.skipIf(!hasVirtualClock)(
  'check from the library tells its progress, can be aborted, and gives its report',
  async () => {
    const out = join(folderWith(), 'out');
    const stop = new AbortController();
    const command = node(
      `dgram.createSocket('udp4').send('AT*REF=1,290718208\\r', 5556, '192.168.1.1', () => process.exit())`,
    );
    const report = await check({ command, jobs: 1, out, signal: stop.signal, onProgress: () => stop.abort() });
    expect(report).toMatchObject({ version: 1, passed: false, interrupted: true, flights: 1 });
    expect(JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'))).toEqual(report);
  },
);

test.each([
  [exec, { command: 'node fly.js' }, /must be a list/],
  [exec, { command: sh(':'), timeout: 5 }, /Did you mean timeoutMs/],
  [exec, { command: sh(':'), timeoutMs: '5s' }, /a number of milliseconds/],
  [exec, { command: sh(':'), cwd: '/no/such/folder' }, /no folder/],
  [exec, { command: sh(':'), stdio: 'pipe' }, /capture or inherit/],
  [check, { command: sh(':'), flight: 5 }, /Did you mean flights/],
  [check, {}, /no command/],
])('%o refuses %j', async (run, options, message) => {
  const error = await run(options).catch((thrown) => thrown);
  expect([error instanceof UsageError, error.message]).toEqual([true, expect.stringMatching(message)]);
});

test('importing the library loads neither of them', () => {
  const loaded = new Set(['index.js']);
  let text = '';
  for (const name of loaded) {
    const source = readFileSync(bundledFile(name), 'utf8');
    text += source;
    for (const [, chunk] of source.matchAll(/(?:from|import) "\.\/(.*?)"/g)) loaded.add(chunk);
  }
  expect(text).toContain('// emulator/run-client');
  expect(text).not.toMatch(/\/\/ emulator\/(exec|check)\//);
});
