// How `exec` ends a command that does not end by itself.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listFromPs, listProcesses } from '../../../emulator/exec/processes/process-list.ts';
import { allowConcurrentPrograms } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { eventually } from '../../support/sockets.ts';
import { hasVirtualClock, VIRTUAL } from '../../support/virtual-clock.ts';
import { execLine, folderWith, node, offline, quoted, runExec, sh, startExec } from './programs.ts';

allowConcurrentPrograms();

const LOOPBACK = ['--network', 'loopback'];
const isRunning = (pid) => listProcesses().some((each) => each.pid === pid);

/** Takes half a second to land, which it can do only while it is waited for. */
const lander = (name) =>
  quoted(sh(`trap 'sleep 0.5; echo ${name} landed; exit' TERM; echo waiting; while :; do sleep 1000 & wait; done`));
/** As with `npm test`, the first process dies at once and passes no signal on. The daemon has lost its parent already. */
const BEHIND_A_SCRIPT = sh(`(setsid ${lander('daemon')} &); ${lander('grandchild')}; echo never`);
const linesOf = (text) => text.trim().split('\n').sort();
const BOTH_LANDED = ['daemon landed', 'grandchild landed', 'waiting', 'waiting'];

describe.skipIf(!hasNamespaces).concurrent('every process of the command', () => {
  test.each([
    ['private', []],
    ['loopback', LOOPBACK],
  ])('gets a SIGTERM that is sent to exec, and is waited for, on the %s network', async (_, flags) => {
    const { child, output, ended } = startExec(BEHIND_A_SCRIPT, { flags });
    await eventually(() => expect(output.stdout).toBe('waiting\nwaiting\n'));
    child.kill('SIGTERM');
    const { status, stdout } = await ended;
    expect([status, linesOf(stdout)]).toEqual([143, BOTH_LANDED]);
  });

  test.for([
    [hasNamespaces, ['--timeout', '3s', ...LOOPBACK]],
    [hasVirtualClock, ['--simulated-timeout', '1s', ...VIRTUAL]],
  ])('is told of the time limit, and is waited for: %j', async ([isAvailable, flags], { skip }) => {
    skip(!isAvailable);
    const { status, stdout } = await runExec(BEHIND_A_SCRIPT, { flags });
    expect([status, linesOf(stdout)]).toEqual([1, BOTH_LANDED]);
  });

  test('is killed with exec, on loopback too', async () => {
    const { child, output } = startExec(sh('(setsid sleep 100 & echo $!); sleep 100'), { flags: LOOPBACK });
    await eventually(() => expect(output.stdout).toMatch(/\d\n/));
    expect(isRunning(Number(output.stdout))).toBe(true);
    child.kill('SIGKILL');
    await eventually(() => expect(isRunning(Number(output.stdout))).toBe(false));
  });

  test.each([
    ['SIGINT', 'INT', 143, /SIGINT did not end every process within 5 s, so the command is told to stop/],
    ['SIGTERM', 'TERM', 137, /SIGTERM did not end every process within 5 s, so the command is killed/],
  ])('is ended, with a reason, if it ignores one %s', async (signal, name, status, message) => {
    const { child, output, ended } = startExec(sh(`trap '' ${name}; echo waiting; sleep 100`), { detached: true });
    await eventually(() => expect(output.stdout).toBe('waiting\n'));
    process.kill(-child.pid, signal);
    expect(await ended).toMatchObject({ status, stderr: expect.stringMatching(message) });
  });
});

describe.skipIf(!hasVirtualClock).concurrent('a client that has landed and never exits', () => {
  const client = node(
    `const client = require('ar-drone').createClient(); client.takeoff(); client.after(200, client.land)`,
  );
  const HOVERING = [...VIRTUAL, '--hovering'];

  test('is told what exec waits for, and does not pass at the time limit', async () => {
    const { status, stderr } = await runExec(client, { flags: [...HOVERING, '--simulated-timeout', '6s'] });
    expect(stderr).toMatch(/landed\n.*waiting for the command to end.*add --until-landed/s);
    expect(status).toBe(1);
  });

  test('is stopped by --until-landed, but not while the scenario has steps left', async () => {
    const cwd = folderWith({ 's.yaml': 'version: 1\nsteps: [wait: 7s, expect: { flight: landed }]' });
    const flags = [...HOVERING, '--until-landed', '--scenario', join(cwd, 's.yaml'), '--simulated-timeout', '1min'];
    const { status, stderr } = await runExec(client, { flags });
    expect(stderr).toMatch(/The flight is over.*Simulated 7\.\d+ s.*passed/s);
    expect(status).toBe(0);
  });
});

test.skipIf(!hasNamespaces)('the flight does not wait for a full standard error that nobody reads', async () => {
  const cwd = folderWith();
  // The client fills the pipe, then makes the emulator print, and then needs an answer from it.
  const client = node(`
    const writer = child_process.spawn('yes', { stdio: ['ignore', 2, 'ignore'] });
    const isAsleep = () => /\\(yes\\) S/.test(fs.readFileSync('/proc/' + writer.pid + '/stat', 'utf8'));
    while (!isAsleep());
    const socket = dgram.createSocket('udp4');
    let packets = 0, sequence = 0;
    socket.on('message', () => ++packets === 10 && (fs.writeFileSync('flown', ''), process.exit()));
    setInterval(() => {
      socket.send(Buffer.of(1, 0, 0, 0), 5554, '192.168.1.1');
      socket.send('AT*REF=' + ++sequence + ',290718208\\r', 5556, '192.168.1.1');
    }, 30);`);
  const line = quoted(execLine(client));
  const { ended } = offline(sh(`${line} 2>&1 | { until [ -e read ]; do sleep 0.1; done; grep -v ^y$ >log; }`), { cwd });
  await eventually(() => expect(existsSync(join(cwd, 'flown'))).toBe(true)).finally(() =>
    offline(['touch', 'read'], { cwd }),
  );
  await ended;
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toMatch(/client seen.*left-in-air/s);
});

test.skipIf(!existsSync('/bin/ps'))('ps, which macOS has in place of /proc, gives the same process list', () => {
  const own = (list) => ({ ...list.find(({ pid }) => pid === process.pid), identity: undefined });
  expect(own(listFromPs())).toEqual({ ...own(listProcesses()), pid: process.pid, parentPid: process.ppid });
});
