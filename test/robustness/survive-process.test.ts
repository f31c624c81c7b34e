import { spawn, spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, watch, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { startEmulator } from '../../emulator/index.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { afterThisTest, allowConcurrentPrograms, CLI, runCli, serveJson, startProgram } from '../support/cli.ts';
import { call } from '../support/http.ts';
import { eventually } from '../support/sockets.ts';
import { startFlier } from './flier.ts';

allowConcurrentPrograms();

const SERVE = [CLI, '--json', '--port-offset', 'auto', '--http-port', '0', '--speed', '10'];
const OWN_MOUNTS = ['--mount', '--map-root-user'];
const mayMount = spawnSync('unshare', [...OWN_MOUNTS, 'mount', '-t', 'tmpfs', 'tmpfs', '/tmp']).status === 0;
const hasSignals = process.platform !== 'win32';

const folders = mkdtempSync(join(tmpdir(), 'ardrone-emulator-'));
const newFolder = () => mkdtempSync(join(folders, 'test-'));
afterAll(() => rmSync(folders, { recursive: true }));

const startScript = (script, ...args) =>
  startProgram(process.execPath, [
    '--input-type=module',
    '-e',
    `import { startEmulator } from '${pathToFileURL(packageFile('dist/emulator/index.js'))}';\n${script}`,
    ...args,
  ]);
const noticesIn = (events) => events.flatMap(({ type, message }) => (type === 'notice' ? [message] : []));
const timeMsOf = async ({ url }) => (await call(`${url}/api/state`)).json.timeMs;

/** Takes off in fast time, and then goes on in real time. */
async function serveFlight() {
  const cli = await serveJson('--speed', '10');
  const flier = startFlier(cli.ready);
  await flier.takeOff();
  await call(`${cli.ready.url}/api/clock`, { method: 'POST', body: { speed: 1 } });
  return { ...cli, flier };
}

describe.concurrent('the process survives', () => {
  test.skipIf(!hasSignals)('a pause of 10 s, and sends no burst afterwards', async () => {
    const { child, ready, flier } = await serveFlight();
    const askedAtMs = performance.now();
    const beforeMs = await timeMsOf(ready);
    child.kill('SIGSTOP');
    await sleep(10_000);
    const [packetsBefore, resumedAtMs] = [flier.packets, performance.now()];
    child.kill('SIGCONT');
    await eventually(() => expect(flier.packets).toBeGreaterThan(packetsBefore + 100));

    // Both are upper bounds, which a slow machine only makes easier to keep. Catching up would be 2000 packets.
    expect(flier.packets - packetsBefore).toBeLessThan((performance.now() - resumedAtMs) / 5 + 20);
    const simulatedMs = (await timeMsOf(ready)) - beforeMs;
    expect(simulatedMs).toBeLessThan(performance.now() - askedAtMs - 8000);
    expect((await call(`${ready.url}/api/state`)).json.flight).toBe('hovering');
  });

  test('a flood of datagrams during a flight', async () => {
    const { ready, events, flier } = await serveFlight();
    const startedAtMs = performance.now();
    const flooder = startProgram(process.execPath, [
      '-e',
      `const socket = require('node:dgram').createSocket('udp4');
      let sent = 0;
      const stop = () => process.stdout.write(String(sent), () => process.exit());
      process.stdin.on('end', stop).resume();
      socket.connect(${ready.ports.at}, '${ready.host}', () => setInterval(() => {
        for (let burst = 0; burst < 100 && sent < 2e6; burst++, sent++) socket.send('AT*FLOOD\\r');
      }, 1));`,
    ]);
    await eventually(() => expect(noticesIn(events())).not.toEqual([]));
    await flier.land();
    flooder.child.stdin.end();
    const sent = Number((await flooder.ended).stdout);

    expect(sent, 'the flood lasted until the landing').toBeLessThan(2e6);
    expect(noticesIn(events())).toEqual([expect.stringMatching(/got over 2000 datagrams in a second from 127.0.0.1/)]);
    const { json: findings } = await call(`${ready.url}/api/findings`);
    const { count } = findings.find(({ code }) => code === 'malformed-command');
    expect(count).toBeLessThan(2000 * ((performance.now() - startedAtMs) / 900 + 2));
  });

  test.skipIf(!hasSignals)('a standard output that is never read, and still ends when told to', async () => {
    const child = spawn(process.execPath, SERVE, { stdio: ['ignore', 'pipe', 'inherit'] });
    afterThisTest(() => void child.kill('SIGKILL'));
    const ready = await readyThenDeaf(child);
    await chatter(ready);
    await startFlier(ready).takeOff();
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('a standard output that is read late, and says how much it left out', async () => {
    const child = spawn(process.execPath, SERVE, { stdio: ['ignore', 'pipe', 'inherit'] });
    afterThisTest(() => void child.kill('SIGKILL'));
    await chatter(await readyThenDeaf(child));
    let text = '';
    child.stdout.on('data', (more) => {
      text += more;
    });
    child.stdout.resume();
    await eventually(() => expect(text.slice(-1000)).toMatch(/\d+ events were left out/));
    expect(text.length).toBeLessThan(1_700_000);
  });

  test.skipIf(!mayMount)('a full disk under its state folder and its recording', async () => {
    const disk = newFolder();
    const mount = ['sh', '-c', 'mount -t tmpfs -o size=4m tmpfs "$0" && exec "$@"', disk];
    const args = ['--state-dir', disk, '--record', join(disk, 'flight.rec')];
    const { child, output } = startProgram('unshare', [...OWN_MOUNTS, ...mount, process.execPath, ...SERVE, ...args]);
    const events = () => output.stdout.split('\n').slice(0, -1).map(JSON.parse);
    const inside = (name) => `/proc/${child.pid}/root${disk}/${name}`;
    const saved = () => JSON.parse(readFileSync(inside('config.json'))).common['general:ardrone_name'];
    await eventually(() => expect(events()[0].type).toBe('ready'));
    const [ready] = events();
    const send = atPort(ready);
    send('AT*CONFIG=1,"general:ardrone_name","Ada"\r');
    await eventually(() => expect(saved()).toBe('Ada'));

    expect(() => writeFileSync(inside('filler'), Buffer.alloc(2 ** 23))).toThrow('ENOSPC');
    send('AT*CONFIG=1,"general:ardrone_name","Bea"\r');
    await startFlier(ready).takeOff();
    await eventually(() =>
      expect(noticesIn(events()).sort()).toEqual([
        expect.stringMatching(/Cannot save state .*ENOSPC/),
        expect.stringMatching(/The recording .* has stopped/),
      ]),
    );
    expect(saved()).toBe('Ada');
    rmSync(inside('filler'));
    await eventually(() => expect(saved()).toBe('Bea'));
    expect((await runCli(['replay', inside('flight.rec')])).status).toBe(0);
  });

  test.skipIf(!existsSync('/dev/full'))('a full disk under its report, by saying so', async () => {
    const report = join(newFolder(), 'report.xml');
    const { child, ended } = await serveJson('--report', report);
    rmSync(report);
    symlinkSync('/dev/full', report);
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/report.xml .* disk is full/) });
  });

  test('SIGKILL during a write of its state, which the next run finds whole and tidies', async () => {
    const stateDir = newFolder();
    const writer = `const { drone } = await startEmulator({ portOffset: 'auto', stateDir: process.argv[1] });
      let round = 0;
      setInterval(() => drone.board.media.write('/big', Buffer.alloc(4e6, ++round)), 100);`;
    const drafts = () => readdirSync(stateDir).filter((name) => name.endsWith('.draft'));
    // The signal may come too late, so this goes on until one has struck between the first byte and the rename.
    while (drafts().length === 0) {
      const { child, ended } = startScript(writer, stateDir);
      const watcher = watch(stateDir, () => {
        if (existsSync(join(stateDir, 'media.json')) && drafts().length > 0) child.kill('SIGKILL');
      });
      expect((await ended.finally(() => watcher.close())).stderr).toBe('');
    }
    const emulator = await startEmulator({ portOffset: 'auto', stateDir });
    await emulator.close();
    const bytes = emulator.drone.board.media.read('/big');
    expect(Buffer.alloc(4e6, bytes[0]).equals(bytes)).toBe(true);
    expect(drafts()).toEqual([]);
  });

  test.skipIf(!existsSync('/proc/self/task'))('500 starts and closes, and leaks nothing', async () => {
    const { status, stdout, stderr } = await startScript(`
      import { once } from 'node:events';
      import { readdirSync, readFileSync } from 'node:fs';
      import { connect } from 'node:net';
      async function cycle(number) {
        const isBusy = number % 250 === 0;
        const emulator = await startEmulator({ portOffset: 'auto', httpPort: number % 50 === 0 ? 0 : undefined });
        const client = connect(emulator.ports[isBusy ? 'video' : 'versionFtp'], emulator.host).on('error', () => {});
        await once(client, 'data');
        if (isBusy) await emulator.drone.snapshot({ width: 64 });
        await emulator.close();
        client.destroy();
        await new Promise((resolve) => setTimeout(resolve, 0));
      }
      const census = () => ({
        descriptors: readdirSync('/proc/self/fd').length,
        threads: readdirSync('/proc/self/task').length,
        children: readFileSync('/proc/self/task/' + process.pid + '/children', 'utf8'),
        resources: process.getActiveResourcesInfo(),
      });
      // Node keeps some threads and descriptors from their first use on.
      await cycle(0);
      const before = census();
      for (let number = 1; number <= 500; number++) await cycle(number);
      console.log(JSON.stringify([before, census()]));`).ended;
    expect([status, stderr]).toEqual([0, '']);
    const [before, after] = JSON.parse(stdout);
    expect(after).toEqual({ ...before, children: '' });
  });
});

async function readyThenDeaf({ stdout }) {
  const [text] = await once(stdout.setEncoding('utf8'), 'data');
  stdout.pause();
  return JSON.parse(text.split('\n')[0]);
}

function atPort({ host, ports }) {
  const socket = createSocket('udp4');
  afterThisTest(() => void socket.close());
  return (text) => socket.send(text, ports.at, host);
}

/** Gives the emulator 2 MB or more to print. */
async function chatter(ready) {
  const send = atPort(ready);
  const renamings = [...'abcdef'].map((letter) => `AT*CONFIG=1,"general:ardrone_name","${letter.repeat(127)}"\r`);
  for (let round = 0; round < 30; round++) {
    for (let index = 0; index < 64; index++) send(renamings.join(''));
    await timeMsOf(ready);
  }
}
