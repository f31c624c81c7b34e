// The ways into a run, `--publish` and `attach`, and the ways out that it must not have.
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkAccessOptions } from '../../../emulator/exec/access/run-access.ts';
import { serversNamedBy } from '../../../emulator/exec/namespaces/outside-servers.ts';
import { allowConcurrentPrograms, CLI } from '../../support/cli.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { execLine, folderWith, node, offline, quoted, sh } from './programs.ts';

allowConcurrentPrograms();

const AS_USER = ['unshare', '--map-user=1234', '--map-group=5678'];
const has = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
const exec = (flags, command) => quoted(execLine(command, flags.split(' ').filter(Boolean)));
const attach = (...args) => quoted([process.execPath, CLI, 'attach', ...args]);
const waitFor = (file) => `until [ -e ${file} ]; do sleep 0.05; done`;

/** Runs a script on a machine of its own: it has only loopback, and sees no other test's runs. */
function onOwnMachine(script, { before = [], cwd = folderWith() } = {}) {
  const env = { PATH: process.env.PATH, TMPDIR: cwd, TMUX_TMPDIR: cwd, SHELL: '/bin/sh' };
  return offline([...before, ...sh(script)], { cwd, env }).ended;
}

describe.skipIf(!hasNamespaces).concurrent('--publish', () => {
  /** It speaks first, and answers only when its caller has finished sending. */
  const server = node(`
    net.createServer({ allowHalfOpen: true }, async (socket) => {
      socket.write('hello ');
      let bytes = 0;
      socket.on('data', ({ length }) => bytes += length).on('end', () => socket.end(String(bytes), process.exit));
    }).listen(3000, '127.0.0.1', () => fs.writeFileSync('ready', ''));`);
  const call = (port) =>
    quoted(node(`net.connect(${port}, '127.0.0.1').end(Buffer.alloc(1e6)).on('error', () => {}).pipe(process.stdout)`));

  test.each([
    ['as a plain user', AS_USER, '--publish 3000 --publish 3001', 3000],
    ['on loopback', [], '--publish 8000:3000 --publish 3000 --publish 3001:3002 --network loopback', 8000],
  ])('forwards a connection both ways %s, and names a port that nothing listens on', async (_, before, flags, port) => {
    const script = `${exec(flags, server)} & ${waitFor('ready')}; ${call(3001)}; ${call(port)}; wait $!`;
    const { status, stdout, stderr } = await onOwnMachine(script, { before });
    expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: 'hello 1000000' });
    expect(stderr).toContain(`The command's port 3000 is at http://127.0.0.1:${port}`);
    expect(stderr).toMatch(/A connection came for port 300[12], but the command is not listening/);
  });

  test('a busy port is refused before the command runs', async () => {
    const inner = execLine(['echo', 'ran'], ['--publish', '8123:5555']);
    const run = await onOwnMachine(exec('--network loopback --http-port 8123', inner));
    expect(run).toMatchObject({ status: 2, stdout: '' });
    expect(run.stderr).toMatch(/port 8123 of this machine, because it is in use.*--publish 0:5555/);
  });
});

test.each([{ publish: [3000] }, { name: 'one' }])('%j is refused on the virtual clock', (options) => {
  expect(() => checkAccessOptions(options, true)).toThrow(/needs the real clock/);
  checkAccessOptions(options, false);
});

describe.skipIf(!hasNamespaces).concurrent('attach', () => {
  const IDENTITY = 'echo $(readlink /proc/self/ns/net) $(id -u) $(grep CapEff /proc/self/status) $ARDRONE_EMULATOR_URL';
  const waiting = (name) => sh(`${IDENTITY}; : >${name}; ${waitFor('done')}`);

  test.each([
    ['a plain user', AS_USER, ''],
    ['root on loopback', [], '--network loopback'],
  ])("gives %s a shell just like the command's, which ends with the run", async (_, before, flags) => {
    const { stdout, stderr } = await onOwnMachine(
      `${exec(flags, waiting('ready'))} & ${waitFor('ready')}
      echo '${IDENTITY}; exit 7' | ${attach()}; echo $?
      ${attach('--', ...sh(': >done; sleep 100'))}; echo $?; wait`,
      { before },
    );
    const [inside, ...rest] = stdout.trim().split('\n');
    expect(rest, stderr).toEqual([inside, '7', '137']);
    expect(stderr).toMatch(/attach (\d+)\n.*in the network of the run \1.*The run \1 has ended/s);
  });

  test('finds a run by name, forgets a killed one, and is no way from one run into another', async () => {
    const cwd = folderWith();
    const { stdout, stderr } = await onOwnMachine(
      `${exec('--name one', waiting('one'))} & one=$!; ${waitFor('one')}
      ${exec('--name two', waiting('two'))} & ${waitFor('two')}
      ${attach('two', '--', ...sh(`${IDENTITY}; ${attach('one', '--', 'echo', 'escaped')}`))}
      ${attach()}; ${exec('--name one --network loopback', ['echo', 'ran'])}
      kill -KILL $one; wait $one; ${attach('one')}; : >done; wait`,
      { before: AS_USER, cwd },
    );
    const [one, two, ...rest] = stdout.trim().split('\n');
    expect([rest, one === two], stderr).toEqual([[two], false]);
    expect(stderr).toMatch(
      /run one cannot be entered from here.*several runs.*\n {2}one .*\n {2}two .*named one is still going on.*no run named one/s,
    );
    const folder = join(cwd, 'ardrone-emulator-1234');
    expect([statSync(folder).mode & 0o777, readdirSync(folder)]).toEqual([0o700, []]);
  });

  test('uses no folder that others can enter', async () => {
    const cwd = folderWith();
    mkdirSync(join(cwd, 'ardrone-emulator-0'));
    chmodSync(join(cwd, 'ardrone-emulator-0'), 0o777);
    const { stdout, stderr } = await onOwnMachine(`${attach()}; ${exec('', ['echo', 'ran'])}`, { cwd });
    expect(stderr).toMatch(/^ardrone-emulator: .* is not a folder that only you can enter/);
    expect([stdout, stderr.includes('attach')]).toEqual(['ran\n', false]);
  });
});

describe.skipIf(!hasNamespaces).concurrent('a server outside the private network', () => {
  test.skipIf(!has('tmux'))('tmux does not use it, even from one of its panes', async () => {
    const cwd = folderWith();
    const inside = sh(`readlink /proc/self/ns/net
      tmux new -d 'readlink /proc/self/ns/net >draft; mv draft pane'; ${waitFor('pane')}; cat pane`);
    const { stdout, stderr } = await onOwnMachine(
      `tmux new -d 'sleep 100'; TMUX=$(tmux display -p '#{socket_path},#{pid},0') ${exec('', inside)}; tmux kill-server`,
      { cwd },
    );
    expect(stdout, stderr).toMatch(/^(net:.*\n)\1$/);
    expect(stderr).not.toContain('WARNING');
    expect(readdirSync(cwd).filter((name) => name.startsWith('ardrone-run-'))).toEqual([]);
  });

  test('a connection to one is warned of, and one to a server inside is not', async () => {
    const outside = node(`net.createServer(() => process.stdin.resume()).listen(process.cwd() + '/docker.sock')`);
    const inside = node(`
      net.createServer().listen(process.cwd() + '/podman.sock', () => {
        net.connect('podman.sock').on('connect', () => net.connect('docker.sock'));
        setInterval(() => fs.readFileSync('log').includes('WARNING') && process.exit(), 50);
      });`);
    const { stdout } = await onOwnMachine(
      `${quoted(outside)} & ${waitFor('docker.sock')}; ${exec('--timeout 20s', inside)} 2>log; kill $!; grep WARNING log`,
    );
    expect(stdout).toMatch(/^[^\n]*uses Docker, which can start programs OUTSIDE the private network[^\n]*\n$/);
  });
});

test.each([
  [['docker', 'run', 'client'], ['Docker']],
  [['sudo', '/usr/bin/docker', 'compose', 'up'], ['Docker']],
  [sh('make && A=1 ssh box ./fly; systemd-run --user ./fly'), ['ssh', 'systemd']],
  [['tmux', '-S', '/tmp/shared', 'new'], ['tmux']],
  [['tmux', 'new'], []],
  [['node', 'fly.js', '--title', 'docker run'], []],
  [['./ssh-free-client'], []],
])('the command %j names the outside servers %j', (command, names) => {
  expect(serversNamedBy(command).map(({ name }) => name)).toEqual(names);
});
