import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diagnose } from '../../../emulator/exec/namespaces/errors.ts';
import { afterThisTest, allowConcurrentPrograms, runCli, startProgram } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { eventually } from '../../support/sockets.ts';
import { execLine, folderWith, node, offline, quoted, runExec, sh, startExec } from './programs.ts';

const AS_USER = ['unshare', '--map-user=1234', '--map-group=5678'];
const USERS = [
  ['root', []],
  ['a plain user', AS_USER],
];
const hasScript = spawnSync('script', ['--version']).stdout?.includes('util-linux');

allowConcurrentPrograms();

function processes() {
  return readdirSync('/proc').flatMap((pid) => {
    try {
      const parent = Number(/^.*\) \S (\d+)/s.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))[1]);
      // A zombie has no namespace, and so is left out.
      return Number(pid) ? [{ pid: Number(pid), parent, network: readlinkSync(`/proc/${pid}/ns/net`) }] : [];
    } catch {
      return [];
    }
  });
}

function descendants(pid, all = processes()) {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child.pid, ...descendants(child.pid, all)]);
}

const stillRunning = (pids) => processes().filter(({ pid }) => pids.includes(pid));

/** Counts the signals that it gets in a second, then shows that the drone still answers. */
const signalCounter = (signal) =>
  node(`
    let count = 0;
    const report = () => require('net').connect(5559, process.env.ARDRONE_HOST, () => {
      console.log('signals:', count);
      process.exit(7);
    });
    process.on('${signal}', () => count++ || setTimeout(report, 1000));
    setInterval(() => {}, 1000);
    console.log('waiting');`);

describe.skipIf(!hasNamespaces).concurrent('in the private network', () => {
  test('ar-drone flies with no address given', async () => {
    const flight = node(`
      const addresses = Object.values(require('os').networkInterfaces()).flat().filter((a) => a.family === 'IPv4');
      require('assert').deepEqual(addresses.map((a) => a.cidr), ['127.0.0.1/8', '192.168.1.2/24']);
      delete process.env.DEFAULT_DRONE_IP;
      const client = require('ar-drone').createClient();
      let altitude;
      client.on('navdata', ({ demo }) => { altitude = demo?.altitude; });
      client.takeoff(() => {
        client.up(1);
        client.on('navdata', function climbing() {
          if (altitude < 1.2) return;
          client.removeListener('navdata', climbing).stop();
          client.land(() => { console.log('flown'); process.exit(); });
        });
      });`);
    const { status, stdout, stderr } = await runExec(flight, { flags: ['--speed', '3'] });
    expect({ status, stdout }).toEqual({ status: 0, stdout: 'flown\n' });
    expect(stderr).toMatch(/on 192.168.1.1\n.*client seen at 192.168.1.2.*hovering.*landed/s);
  });

  test.each(USERS)('%s keeps ids, folder, environment, input and arguments', async (_, before) => {
    const show = node(`console.log(JSON.stringify({
      ids: [process.getuid(), process.getgid()], folder: process.cwd(), env: process.env, args: process.argv.slice(1),
      powers: /CapEff.*/.exec(fs.readFileSync('/proc/self/status'))[0], input: fs.readFileSync(0, 'utf8'),
    }))`).concat('--', '007', '1e3', '', '--help', '--', 'a b', '$HOME');
    const env = { PATH: process.env.PATH, 'odd.name': 'kept', DEFAULT_DRONE_IP: '127.0.0.9' };
    const options = { cwd: folderWith(), env };
    const runs = [offline([...before, ...show], options), startExec(show, { before, ...options })];
    for (const { child } of runs) child.stdin.end('typed');
    const [outside, inside] = await Promise.all(runs.map(async ({ ended }) => JSON.parse((await ended).stdout)));
    const added = {
      DEFAULT_DRONE_IP: '192.168.1.1',
      ARDRONE_HOST: '192.168.1.1',
      ARDRONE_HOSTS: '192.168.1.1',
      ARDRONE_EMULATOR_URL: expect.stringMatching(/^http:..127.0.0.1:\d+$/),
      TMUX_TMPDIR: expect.any(String),
      SCREENDIR: expect.any(String),
    };
    expect(inside).toEqual({ ...outside, env: { ...outside.env, ...added } });
  });

  test.each(USERS)('%s has the drone as its router, reaches port 21, and may bind 5554', async (_, before) => {
    const { stdout } = await runExec(
      node(`
        console.log(child_process.execSync('PATH=$PATH:/usr/sbin:/sbin ip route').toString().trim());
        dgram.createSocket('udp4').bind(5554, () => net.connect(21, '192.168.1.1').on('data', (greeting) => {
          console.log(greeting.toString());
          process.exit();
        }));`),
      { before },
    );
    expect(stdout).toMatch(/^default via 192.168.1.1 dev wlan0 *\n192.168.1.0\/24 dev wlan0 .* src 192.168.1.2\n220 /);
  });

  test.each([
    [sh('exit 42'), 42],
    [sh('kill -TERM $$'), 143],
    [['no-such-program'], 127],
    [['/etc/passwd'], 126],
  ])('%j gives status %i', async (command, status) => {
    expect(await runExec(command)).toMatchObject({ status, stdout: '' });
  });

  test("the emulator's status counts only if the command succeeds", async () => {
    const stale = (status) =>
      node(`dgram.createSocket('udp4').send('AT*REF=5,290717696\\rAT*REF=4,290717696\\r', 5556, process.env.ARDRONE_HOST,
        () => net.connect(5551, process.env.ARDRONE_HOST).on('data', () => process.exit(${status})))`);
    const runs = await Promise.all([0, 9].map((status) => runExec(stale(status), { flags: ['--strict'] })));
    expect(runs.map(({ status }) => status)).toEqual([1, 9]);
  });

  test('a repeated flag takes its last value, and a list collects', async () => {
    const flags = '--firmware 9 --firmware 2.3.3 --set control:altitude_max=2000 --set control:outdoor=TRUE'.split(' ');
    expect(await runExec(['true'], { flags })).toMatchObject({ status: 0, stderr: expect.stringContaining('2.3.3') });
    expect(await runExec(['true'], { flags: ['--set', 'bare', ...flags] })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^ardrone-emulator: --set bare has no value.*\n$/),
    });
  });

  test.each([
    ['SIGTERM', 'exec alone', (pid) => [pid]],
    ['SIGINT', 'exec alone', (pid) => [pid]],
    ['SIGTERM', 'the whole group', (pid) => [-pid]],
    ['SIGINT', 'the group and, as by npm, to exec again', (pid) => [-pid, pid]],
  ])('%s sent to %s arrives once, with the drone still up', async (signal, _, targets) => {
    const { child, output, ended } = startExec(signalCounter(signal), { detached: true });
    await eventually(() => expect(output.stdout).toBe('waiting\n'));
    for (const target of targets(child.pid)) process.kill(target, signal);
    expect(await ended).toMatchObject({ status: 7, stdout: 'waiting\nsignals: 1\n' });
  });

  test.skipIf(!hasScript).each([
    ['in our process group', []],
    ['that left our process group', ['setsid']],
  ])('Ctrl-C at a terminal arrives once at a command %s', async (_, wrapper) => {
    const command = [...sh('read -r line </dev/tty && echo "got $line" && exec "$@"'), 'sh', ...wrapper];
    const line = `exec ${quoted(execLine([...command, ...signalCounter('SIGINT')]))}`;
    const { child, output, ended } = offline(['script', '-qec', line, '/dev/null']);
    child.stdin.write('hello\n');
    await eventually(() => expect(output.stdout).toMatch(/got hello.*waiting/s));
    child.stdin.write('\x03');
    expect(await ended).toMatchObject({ status: 7, stdout: expect.stringMatching(/signals: \S*1\b/) });
  });

  describe.each(USERS)('as %s', (_, before) => {
    test.each([
      ["the command's end", (child) => child.stdin.end()],
      ['SIGKILL', (child) => child.kill('SIGKILL')],
      ['SIGKILL of the group', (child) => process.kill(-child.pid, 'SIGKILL')],
    ])('%s leaves nothing, not even a daemon', async (_, end) => {
      const command = sh('(setsid sleep 100 & echo $!); cat');
      const { child, output } = startExec(command, { before, detached: true });
      await eventually(() => expect(output.stdout).toMatch(/\d\n/));
      const pids = [Number(output.stdout), ...descendants(child.pid)];
      expect(new Set(stillRunning(pids).map(({ network }) => network)).size).toBe(3);
      end(child);
      await eventually(() => expect(stillRunning(pids)).toEqual([]));
    });
  });

  test('the command is stopped if the emulator dies', async () => {
    const { child, output, ended } = startExec(sh('echo waiting; exec sleep 100'));
    await eventually(() => expect(output.stdout).toBe('waiting\n'));
    const isDrone = (pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('exec-drone');
    process.kill(descendants(child.pid).find(isDrone), 'SIGKILL');
    expect(await ended).toMatchObject({ status: 143, stderr: expect.stringContaining('The emulator has ended') });
  });
});

describe.skipIf(!hasNamespaces).concurrent('on a machine shared with others', () => {
  test.each([
    ['private', /^192\.168\.1\.1$/, 1],
    ['loopback', /^127\./, 3],
  ])('three run at once with --network %s', async (network, pattern, differentAddresses) => {
    const client = node(`net.connect(5559, process.env.DEFAULT_DRONE_IP, () => console.log(process.env.ARDRONE_HOST))`);
    const line = quoted(execLine(client, ['--network', network]));
    const { child, output } = offline(sh(`${line} & ${line} & ${line} & wait`), { detached: true });
    afterThisTest(() => void process.kill(-child.pid, 'SIGKILL'));
    const addresses = () => output.stdout.trim().split('\n');
    await eventually(() => expect(addresses()).toEqual(Array(3).fill(expect.stringMatching(pattern))));
    expect(new Set(addresses()).size).toBe(differentAddresses);
  });

  test('on loopback too, SIGKILL ends the command and the drone', async () => {
    const { child, output } = startExec(sh('echo $$; exec sleep 100'), { flags: ['--network', 'loopback'] });
    await eventually(() => expect(output.stdout).toMatch(/\d\n/));
    const pids = descendants(child.pid);
    expect(pids).toContain(Number(output.stdout));
    child.kill('SIGKILL');
    await eventually(() => expect(stillRunning(pids)).toEqual([]));
  });
});

describe.skipIf(!hasNamespaces).concurrent('without a private network, the command never runs', () => {
  async function expectRefusal(folder, path, message) {
    const trace = join(folder, 'ran');
    const run = await runExec(sh(`: > '${trace}'`), { before: ['env', `PATH=${path}`] });
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(run.stderr).toMatch(/^ardrone-emulator: .*was not run.*--network loopback.*\n$/);
    expect(existsSync(trace)).toBe(false);
  }

  const PASS_THROUGH = 'while [ "$1" != -- ]; do shift; done; shift; exec "$@"';
  test.each([
    ['unshare', 'echo "unshare: unshare failed: No space left on device" >&2; exit 1', /user.max_net_namespaces/],
    ['unshare', 'exit 0', /unshare ended with status 0/],
    ['unshare', PASS_THROUGH, /made no network namespace/],
    ['nsenter', PASS_THROUGH, /nsenter entered no namespace/],
    ['ip', 'echo "Error: Unknown device type." >&2; exit 2', /no veth driver.*modprobe veth/],
    ['ip', 'exit 0', /the client's addresses are \[\]/],
  ])('when %s does: %s', async (tool, script, message) => {
    const folder = folderWith();
    writeFileSync(join(folder, tool), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    await expectRefusal(folder, `${folder}:${process.env.PATH}`, message);
  });

  test.skipIf(existsSync('/sbin/unshare'))('when unshare is missing', async () => {
    const folder = folderWith();
    await expectRefusal(folder, folder, /unshare is missing. Install the package util-linux/);
  });
});

test('on another system it says so, and the command does not run', async () => {
  const asMac = 'data:text/javascript,Object.defineProperty(process, "platform", { value: "darwin" })';
  const run = startProgram(process.execPath, ['--import', asMac, ...execLine(node('console.log("ran")')).slice(1)]);
  expect(await run.ended).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/only on Linux/) });
});

const DENIED = 'unshare: unshare failed: Operation not permitted';
test.each([
  [DENIED, { 'sys/kernel/unprivileged_userns_clone': '0' }, /disabled.*unprivileged_userns_clone=1/],
  [DENIED, { 'self/status': 'Seccomp:\t2' }, /container.*seccomp=unconfined/],
  [DENIED, {}, /as root/],
  [
    'unshare: unshare failed: Permission denied',
    { 'sys/kernel/apparmor_restrict_unprivileged_userns': '1', 'self/status': 'Seccomp:\t2' },
    /AppArmor.*on the host.*apparmor_restrict_unprivileged_userns=0/,
  ],
  ['unshare: unshare failed: No space left on device', { 'sys/user/max_user_namespaces': '0' }, /disabled/],
  [
    'unshare: write failed /proc/self/uid_map: Operation not permitted',
    { 'sys/kernel/apparmor_restrict_unprivileged_userns': '1', 'self/status': 'Seccomp:\t2' },
    /AppArmor.*apparmor_restrict_unprivileged_userns=0/,
  ],
])('"%s" with %j gets its own cure', (complaint, files, cure) => {
  expect(diagnose(complaint, true, (path) => files[path] ?? '')).toMatch(cure);
});

test.concurrent.each([
  ['exec', /no command to run/],
  ['exec echo ran', /Put the command after --/],
  ['exec --host 127.0.0.1 -- echo ran', /--host makes no sense.*--network loopback/],
  ['exec --port-offset 1 -- echo ran', /--port-offset makes no sense/],
  ['exec --network host -- echo ran', /Use private or loopback/],
  ['exec --netwrok loopback -- echo ran', /Did you mean --network/],
  ['exec --timeout 5 -- echo ran', /--timeout cannot be "5".*5s or 5ms/],
  ['exec --timeout 0s -- echo ran', /a time above 0/],
  ['exec --scenario low-batery -- echo ran', /Did you mean low-battery/],
  ['exec --publish 80:http -- echo ran', /Cannot publish.*80:http.*8000:3000/],
  ['exec --publish 70000 -- echo ran', /Cannot publish/],
  ['exec --publish 80:1 --publish 80:2 -- echo ran', /Port 80 of this machine is published twice/],
  ['exec --name ../up -- echo ran', /cannot be named/],
  ['attach one echo', /Put the command after --/],
  ['-- echo ran', /Only exec runs a command/],
])('"%s" is a wrong call', async (line, message) => {
  expect(await runCli(line.split(' '))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
