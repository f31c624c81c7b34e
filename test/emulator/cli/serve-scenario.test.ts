import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { allowConcurrentPrograms, CLI, runCli, serveJson, startCli } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { eventually, udpClient } from '../../support/sockets.ts';
import { folderWith, offline, quoted, sh } from './programs.ts';

allowConcurrentPrograms();

const FREE_PORTS = ['--port-offset', 'auto', '--http-port', '0'];
const scenarioFile = (steps) => join(folderWith({ 'test.yaml': `version: 1\nsteps: ${steps}` }), 'test.yaml');

describe.concurrent('serve', () => {
  test.each([
    ['[wait: 1min, expect: { flight: landed }]', 0, /The scenario test passed.\n$/],
    [
      '[expect: { flight: flying }]',
      1,
      /test failed at 0.00 s:\n {2}Expected { flight: flying }, but flight is landed/,
    ],
  ])('with %s exits at the verdict, with %i', async (steps, status, verdict) => {
    const run = await runCli([...FREE_PORTS, '--scenario', scenarioFile(steps), '--speed', '500']);
    expect(run).toMatchObject({ status, stdout: expect.stringMatching(verdict), stderr: '' });
  });

  test('with --no-expectations it keeps the faults, and keeps running', async () => {
    const scenario = scenarioFile('[expect: { flight: flying }, battery: 40]');
    const { child, ready, ended } = await serveJson('--scenario', scenario, '--no-expectations');
    await eventually(async () => {
      const { timeMs, battery } = await (await fetch(`${ready.url}/api/state`)).json();
      expect([timeMs > 300, Math.round(battery)]).toEqual([true, 40]);
    });
    child.kill('SIGINT');
    expect((await ended).status).toBe(0);
  });

  test('--paused holds the clock, the token comes from the environment, and --record is replayed', async () => {
    const file = join(folderWith(), 'flight.rec');
    const env = { ...process.env, ARDRONE_EMULATOR_TOKEN: 'secret' };
    const { child, output, ended } = startCli([...FREE_PORTS, '--paused', '--record', file], { env });
    const url = await eventually(() => /Watch and fly it at (.*)\nThe clock is paused/.exec(output.stdout)[1]);
    expect((await fetch(`${url}/api/state`)).status).toBe(401);
    expect(await (await fetch(`${url}/api/state?token=secret`)).json()).toMatchObject({ timeMs: 0 });
    child.kill('SIGINT');
    await ended;
    expect(await runCli(['replay', file])).toMatchObject({ status: 0, stderr: '' });
  });

  test.skipIf(!hasNamespaces)('HTTP is on 8080 whatever the offset, and on a free port if that is busy', async () => {
    const serve = (offset) => quoted([process.execPath, CLI, '--json', '--port-offset', offset]);
    const { child, output, ended } = offline(sh(`${serve('100')} & ${serve('200')} & read -r _; kill 0`), {
      detached: true,
    });
    const urls = () => output.stdout.match(/(?<="url":")[^"]*/g);
    await eventually(() => expect(urls()).toHaveLength(2)).finally(() => child.stdin.end() && ended);
    expect(urls().filter((url) => url === 'http://127.0.0.1:8080')).toHaveLength(1);
  });

  test.each([
    ['out.txt', /tells no format. End it in .xml for JUnit, in .json, or in .html/],
    ['test.json/out.xml', /cannot be written/],
    ['./test.json', /would overwrite the file of --scenario/],
  ])('--report %s is refused before the run', async (report, message) => {
    const text = '{ "version": 1, "steps": [{ "battery": 50 }] }';
    const cwd = folderWith({ 'test.json': text });
    const run = await runCli([...FREE_PORTS, '--scenario', 'test.json', '--report', report], { cwd });
    expect(run).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(readFileSync(join(cwd, 'test.json'), 'utf8')).toBe(text);
  });
});

test("a signal skips a scenario that has not begun, and the report has --strict's findings as text", async () => {
  const report = join(folderWith(), 'out.xml');
  const { child, ready, events, ended } = await serveJson('--scenario', 'low-battery', '--strict', '--report', report);
  await (await udpClient(ready.host, ready.ports.at)).send('AT*CONFIG=1,"<b>&\x01]]>","1"\r');
  await eventually(() => expect(events().map(({ code }) => code)).toContain('unknown-key'));
  await eventually(() => expect(events().map(({ link }) => link)).toContain('watchdog'));
  child.kill('SIGTERM');
  expect((await ended).status).toBe(1);
  expect(events().at(-1)).toMatchObject({ type: 'summary', passed: false });
  const xml = readFileSync(report, 'utf8');
  expect(xml).toContain('The emulator got SIGTERM during step 1');
  expect(xml).toMatch(/<failure type="strict" message="warning unknown-key: [^"]*&lt;b&gt;&amp;\\x01]]&gt;/);
  expect(xml).not.toContain('<b>');
});
