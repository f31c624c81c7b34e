import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allowConcurrentPrograms, runCli, serveJson, startCli } from '../../support/cli.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';

allowConcurrentPrograms();

test('it says where it listens, then a line for each thing that happens', async () => {
  const { child, output, ended } = startCli(['--port-offset', '22000']);
  await eventually(() => expect(output.stdout).toMatch(/listening on 127.0.0.1\n.*commands UDP 27556/));
  const client = await udpClient('127.0.0.1', 27_556);
  for (const command of ['AT*REF=5,290718208\r', 'AT*REF=4,290717696\r']) await client.send(command);
  await eventually(() => expect(output.stdout).toContain('watchdog'));
  expect(output.stdout).toMatch(
    /s {2}client seen at 127.0.0.1\n.*taking off\n.*stale-sequence: REF number 4 came after/s,
  );
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test.skipIf(process.platform !== 'linux')('it prints the line that points a client at it', async () => {
  const { output } = startCli(['--host', 'auto', '--http-port', '0']);
  await eventually(() => expect(output.stdout).toContain('Ctrl-C'));
  expect(output.stdout).toMatch(/listening on (\S+)\n.*\n {2}export DEFAULT_DRONE_IP=\1 ARDRONE_HOST=\1\n/s);
});

test('the last lines tell of commands that went to the wrong port', async () => {
  const { child, output, ended } = startCli(['--port-offset', 'auto']);
  await eventually(() => expect(output.stdout).toContain('Ctrl-C'));
  const port = Number(/navdata UDP (\d+)/.exec(output.stdout)[1]);
  await (await udpClient('127.0.0.1', port)).send('AT*REF=1,290718208\r');
  await eventually(() => expect(output.stdout).toContain('wrong-port'));
  child.kill('SIGINT');
  expect((await ended).stdout).toMatch(
    /wrong-port: An AT command came to UDP 5554.*The drone received no command.\n$/s,
  );
});

test('the last lines tell of a crash', async () => {
  const { child, output, ended } = startCli(['--port-offset', 'auto', '--speed', '10']);
  await eventually(() => expect(output.stdout).toContain('Ctrl-C'));
  const [, port, url] = /commands UDP (\d+).* at (http\S+)/s.exec(output.stdout);
  await (await udpClient('127.0.0.1', Number(port))).send('AT*REF=1,290717696\r');
  await fetch(`${url}/api/actions`, { method: 'POST', body: JSON.stringify({ place: { at: [0, 0, 2] } }) });
  await eventually(() => expect(output.stdout).toContain('crash at'));
  child.kill('SIGINT');
  expect((await ended).stdout).toMatch(/The drone crashed at [\d.]+ s.\n$/);
});

test.each([
  [[], false],
  [['--scenario', 'gust'], true],
])('a start with %j loads zod: %s', async (flags, loads) => {
  const spy = join(scratchFolder(), 'spy.cjs');
  writeFileSync(spy, `process.on('exit', () => console.error('__zod_globalConfig' in globalThis))`);
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(spy)}` };
  const { child, output, ended } = startCli(['--port-offset', 'auto', ...flags], { env });
  await eventually(() => expect(output.stdout).toContain('Ctrl-C'));
  child.kill('SIGINT');
  expect((await ended).stderr).toBe(`${loads}\n`);
});

test('--json prints ready first, then one event per line', async () => {
  const { ready, events } = await serveJson();
  expect(ready).toMatchObject({ type: 'ready', host: '127.0.0.1', ports: { navdata: expect.any(Number) } });
  await (await udpClient(ready.host, ready.ports.at)).send('AT*REF=1,290718208\r');
  await eventually(() =>
    expect(events()).toContainEqual(expect.objectContaining({ type: 'flight', flight: 'takingOff' })),
  );
});

test.concurrent.each([
  [['--wrold', 'room'], /Unknown argument: wrold. Did you mean --world\?/],
  [['fly'], /Unknown argument: fly. See ardrone-emulator --help/],
  [['validte'], /Did you mean validate\?/],
  [['--speed', '0'], /speed cannot be 0/],
  [['--http-port', 'web'], /http port cannot be "web"/],
  [['--port-offset', 'auto', '--http-host', '0.0.0.0'], /--token/],
  [['--seed'], /Not enough arguments following: seed/],
  [['--seed', 'lucky'], /seed cannot be "lucky". Use a whole number/],
  [['--host', 'drone'], /host cannot be "drone". Use an IPv4 address/],
  [['--host', '192.0.2.1'], /192.0.2.1 is not an address of this machine/],
  [['--port-offset', '70000'], /port offset cannot be 70000/],
  [['--world', 'moon'], /moon/],
  [['--scenario', 'gust', '--scenario', 'reboot'], /A run plays one scenario/],
])('%j gets one line and status 2', async (args, message) => {
  const { status, stdout, stderr } = await runCli(args);
  expect({ status, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    status: 2,
    stdout: '',
    lines: [expect.stringMatching(message)],
  });
});

test('a busy port gets one line and status 2', async () => {
  await testEmulator({ portOffset: 23_000 });
  expect(await runCli(['--port-offset', '23000'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^ardrone-emulator: .* is in use.*--port-offset.\n$/),
  });
});

function liveProcesses() {
  return readdirSync('/proc').flatMap((pid) => {
    try {
      const [, name, state, parent] = /\((.*)\) (\S) (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'));
      return state === 'Z' ? [] : [{ pid, name, parent: Number(parent) }];
    } catch {
      return [];
    }
  });
}

test.skipIf(!existsSync('/proc/self/stat')).each(['SIGINT', 'SIGKILL'])(
  '%s leaves no ffmpeg behind',
  async (signal) => {
    const { child, ready, ended } = await serveJson();
    const video = await tcpClient(ready.host, ready.ports.video);
    await eventually(() => expect(video.chunks.length).toBeGreaterThan(0));
    const children = liveProcesses().filter(({ parent }) => parent === child.pid);
    expect(children.map(({ name }) => name)).toEqual(['ffmpeg']);
    child.kill(signal);
    expect((await ended).status).toBe(signal === 'SIGINT' ? 0 : null);
    await eventually(() => expect(liveProcesses().map(({ pid }) => pid)).not.toContain(children[0].pid));
  },
);

test.each([
  [['--strict'], 'AT*REF=1,0\r', 0],
  [['--strict'], 'AT*REF=1,0\n', 1],
  [['--strict', '--allow', 'line-feed-ending'], 'AT*REF=1,0\n', 0],
  [[], 'AT*REF=1,0\n', 0],
])('with %j, %j is summarised and gives status %i', async (args, datagram, status) => {
  const { child, ready, events, ended } = await serveJson(...args);
  await (await udpClient(ready.host, ready.ports.at)).send(datagram.repeat(3));
  await eventually(() => expect(events().map(({ code }) => code)).toContain('ref-fixed-bits'));
  child.kill('SIGTERM');
  expect((await ended).status).toBe(status);
  expect(events().at(-1)).toMatchObject({ type: 'summary', passed: status === 0 });
  expect(events().at(-1).findings.at(-1)).toMatchObject({ code: 'ref-fixed-bits', count: 3 });
});

test('--set presets keys, and version.txt follows', async () => {
  const { ready } = await serveJson('--set', 'general:num_version_soft=2.4.7', '--set', 'control:outdoor=TRUE');
  const ftp = await tcpClient(ready.host, ready.ports.versionFtp);
  ftp.socket.write('PASV\r\nRETR version.txt\r\n');
  const [, high, low] = await eventually(() => /(\d+),(\d+)\)/.exec(ftp.bytes()).map(Number));
  const data = await tcpClient(ready.host, high * 256 + low);
  await eventually(() => expect(String(data.bytes())).toBe('2.4.7\n'));
});
