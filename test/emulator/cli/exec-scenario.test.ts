import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { allowConcurrentPrograms } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { eventually } from '../../support/sockets.ts';
import { VIRTUAL_IF_POSSIBLE } from '../../support/virtual-clock.ts';
import { execLine, folderWith, node, offline, quoted, runExec, sh, startExec } from './programs.ts';

allowConcurrentPrograms();

const FLY = 290_718_208;
const LAND = 290_717_696;
const CUT = 290_717_952;

/** A client that has `ref` to send one command, and `http` to step the clock. It exits the moment that it is done. */
const script = (body) =>
  node(`
    const socket = dgram.createSocket('udp4');
    let sequence = 0;
    const send = (text) => new Promise((sent) => socket.send(text, 5556, process.env.ARDRONE_HOST, sent));
    const ref = (bits) => send('AT*REF=' + ++sequence + ',' + bits + '\\r');
    const api = (path, body) => fetch(process.env.ARDRONE_EMULATOR_URL + '/api/' + path,
      body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }).then((answer) => answer.json());
    const hover = async () => {
      await ref(${FLY});
      while ((await api('state')).flight !== 'hovering') await api('step', { durationMs: 1000 });
    };
    (async () => { ${body} })().then(() => process.exit());`);

function startScenario(text, command, flags = []) {
  const cwd = folderWith({ 'test.yaml': `version: 1\n${text}` });
  const run = startExec(command, { cwd, flags: ['--scenario', 'test.yaml', '--report', 'out.json', ...flags] });
  const report = () => JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8'));
  const failures = () => report().checks.flatMap(({ failure }) => failure?.message ?? []);
  return { ...run, cwd, failures, ended: run.ended.then((end) => ({ ...end, failures: failures() })) };
}

const runScenario = (...args) => startScenario(...args).ended;
const NEVER_ENDS = 'steps: [wait: { flight: hovering }]';

describe.skipIf(!hasNamespaces).concurrent('exec with a scenario', () => {
  async function flyLowBattery(client) {
    const report = join(folderWith(), 'out.xml');
    const run = await runExec(client, {
      flags: [...VIRTUAL_IF_POSSIBLE, '--scenario', 'low-battery', '--report', report],
    });
    return { ...run, report: readFileSync(report, 'utf8') };
  }

  test('an ar-drone script that lands on lowBattery passes', async () => {
    const { status, stderr, report } = await flyLowBattery([
      'node',
      packageFile('docs/examples/land-on-low-battery.cjs'),
    ]);
    expect(stderr).toMatch(/waiting for the command to end.*landed.*The scenario low-battery passed.\n$/s);
    expect(status).toBe(0);
    expect(report).toMatch(/<testsuite name="low-battery" tests="\d+" failures="0" .* skipped="0"/);
  });

  test('one that flies on is stopped, and told why', async () => {
    const { status, stderr, report } = await flyLowBattery(node(`require('ar-drone').createClient().takeoff()`));
    const story = /Expected .*land.* but .*vbatLow.*Last commands:.*REF fly.*Last events:.*battery low/s;
    expect(status).toBe(1);
    expect(stderr).toMatch(story);
    expect(report).toContain('failures="1"');
    expect(/<failure.*<\/failure>/s.exec(report)[0]).toMatch(story);
  });

  test('a command that ignores SIGTERM is killed', async () => {
    const stubborn = script(
      `process.on('SIGTERM', () => console.log('asked')); await ref(${FLY}); await new Promise(() => {})`,
    );
    expect(await runScenario(`never: { command: takeoff }\n${NEVER_ENDS}`, stubborn)).toMatchObject({
      status: 1,
      stdout: 'asked\n',
      failures: [expect.stringContaining('never { command: takeoff }')],
    });
  });

  test('never is watched after the last step, also while the drone falls', async () => {
    const text = 'never: { crashed: true }\nsteps: [wait: { flight: hovering }, place: { at: [0, 0, 2] }]';
    expect(await runScenario(text, script(`await hover(); await ref(${CUT})`), ['--paused'])).toMatchObject({
      status: 1,
      failures: [expect.stringContaining('the drone has crashed')],
    });
  });

  test.each([
    ['a clear link', ''],
    ['a slow link', '\n  - link: { latency: 700ms }'],
  ])("over %s, the command's last datagram counts and the landing is finished", async (_, fault) => {
    const text = `never: { link: watchdog }
steps:
  - wait: { flight: hovering }${fault}
  - { expect: { command: land }, within: 5s }
  - { expect: { flight: landed }, within: 5s }`;
    const run = await runScenario(text, script(`await hover(); await ref(${LAND})`), ['--paused', '--strict']);
    expect(run).toMatchObject({ status: 0, failures: [] });
  });

  test.each([
    [
      'steps: [wait: 30s, battery: 15]',
      [],
      1,
      [expect.stringMatching(/never finished: the command ended during step 1/)],
    ],
    [NEVER_ENDS, ['--no-expectations'], 0, []],
  ])('%j with %j and a command that ends at once gives %i', async (text, flags, status, failures) => {
    expect(await runScenario(text, ['true'], flags)).toMatchObject({ status, failures });
  });

  test.each([
    [sh('exit 42'), [], 42, /failed with status 42/],
    [sh('kill -INT $$'), [], 130, /ended by SIGINT/],
    [['no-such-program'], [], 127, /no-such-program was not found/],
    [['sleep', '100'], ['--timeout', '200ms'], 1, /time limit of 0.2 s.*did not end within 0.2 s/],
    [['true'], ['--seed', 'lucky'], 2, /seed cannot be "lucky"/],
  ])('%j with %j gives %i and a report', async (command, flags, status, message) => {
    const run = await runScenario(NEVER_ENDS, command, flags);
    expect(run.status).toBe(status);
    expect(run.failures.join()).toMatch(message);
  });

  test('the time limit fails a command that then exits with 0, after a scenario that passed', async () => {
    const polite = sh('trap "exit 0" TERM; while :; do sleep 0.05; done');
    expect(await runScenario('steps: [battery: 50]', polite, ['--timeout', '1s'])).toMatchObject({
      status: 1,
      failures: [expect.stringContaining('did not end within 1 s')],
    });
  });

  test('the report fails while the run goes on, and after exec is killed', async () => {
    const { child, output, failures, ended } = startScenario(
      'steps: [battery: 50]',
      sh('echo waiting; exec sleep 100'),
    );
    await eventually(() => expect(output.stdout).toBe('waiting\n'));
    expect(failures()).toEqual([expect.stringContaining('no verdict')]);
    child.kill('SIGKILL');
    expect((await ended).failures).toEqual([expect.stringContaining('killed')]);
  });

  test('a report that cannot be written is refused before the command runs', async () => {
    const cwd = folderWith();
    const run = await runExec(['touch', 'ran'], { cwd, flags: ['--report', 'reports/out.xml'] });
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('there is no folder reports') });
    expect(existsSync(join(cwd, 'ran'))).toBe(false);
  });

  test('the scenario sets the number of drones', async () => {
    const run = await runScenario('drones: 2\nsteps: [{ battery: 50, drone: 2 }]', sh('echo $ARDRONE_HOSTS'));
    expect(run).toMatchObject({ status: 0, stdout: '192.168.1.1,192.168.1.102\n' });
  });
});

describe.skipIf(!hasNamespaces).concurrent('HTTP under exec', () => {
  const ask = (label, url) =>
    `for (const headers of [{}, { authorization: 'Bearer ' + (process.env.ARDRONE_EMULATOR_TOKEN ?? 'secret') }])
      console.log('${label}', (await fetch(${url} + '/api/state', { headers })).status);`;
  const esm = (source) => [process.execPath, '--input-type=module', '-e', source];

  test.each([
    ['root', [], []],
    ['a plain user', ['unshare', '--map-user=1234', '--map-group=5678'], []],
    ['root on loopback', [], ['--network', 'loopback']],
  ])('as %s, the command and a person on the host both reach it', async (_, before, flags) => {
    const client = esm(`${ask('inside', 'process.env.ARDRONE_EMULATOR_URL')}
      fs.writeFileSync('asked', '');
      setInterval(() => fs.existsSync('seen') && process.exit(), 20);`);
    const person = esm(`while (!fs.existsSync('asked')) await new Promise((later) => setTimeout(later, 20));
      ${ask('host', "/Watch it at (.*)/.exec(fs.readFileSync('log', 'utf8'))[1]")}
      fs.writeFileSync('seen', '');`);
    const line = quoted([...before, ...execLine(client, ['--token', 'secret', '--timeout', '100s', ...flags])]);
    const run = await offline(sh(`${quoted(person)} & exec ${line} 2>log`), { cwd: folderWith() }).ended;
    expect(run).toMatchObject({ status: 0, stdout: 'inside 401\ninside 200\nhost 401\nhost 200\n' });
  });

  test('--http-port is the port, and a busy one is refused', async () => {
    const flags = ['--network', 'loopback', '--http-port', '8123'];
    const run = await runExec(sh(`echo $ARDRONE_EMULATOR_URL; ${quoted(execLine(['true'], flags))}`), { flags });
    expect(run).toMatchObject({ status: 2, stdout: 'http://127.0.0.1:8123\n' });
    expect(run.stderr).toContain('port 8123 on 127.0.0.1 is in use');
  });

  test('another address needs a token', async () => {
    expect(await runExec(['echo', 'ran'], { flags: ['--http-host', '0.0.0.0'] })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('--token'),
    });
  });
});
