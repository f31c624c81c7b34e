import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { explainDeniedTracing } from '../../emulator/exec/virtual-clock/errors.ts';
import { execLine, folderWith, node, offline, quoted, runExec, sh, startExec } from '../emulator/cli/programs.ts';
import { allowConcurrentPrograms, runCli, startProgram } from '../support/cli.ts';
import { eventually } from '../support/sockets.ts';
import { hasVirtualClock, VIRTUAL } from '../support/virtual-clock.ts';

allowConcurrentPrograms();

const AS_USER = ['unshare', '--map-user=1234', '--map-group=5678'];
const run = (command, flags = [], options = {}) => runExec(command, { flags: [...VIRTUAL, ...flags], ...options });
const start = (command, flags = []) => startExec(command, { flags: [...VIRTUAL, ...flags] });
const script = (body) => node(`(async () => { ${body} })().then(() => process.exit())`);
const isAlive = (pid) => {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
};

describe.skipIf(!hasVirtualClock).concurrent('exec --clock virtual', () => {
  test.each([
    ['root', [], []],
    ['a plain user', [], AS_USER],
    ['a plain user on loopback', ['--network', 'loopback'], AS_USER],
  ])('lets ten minutes pass for every process of %s', async (_, flags, before) => {
    const command = sh('date -u +%FT%T; sleep 300 & (sleep 600; date -u +%T) | cat');
    const { status, stdout, stderr } = await run(command, [...flags, '--json'], { before });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '2025-01-01T00:00:00\n00:10:00\n' });
    const { durationMs, realDurationMs } = JSON.parse(stderr.trim().split('\n').at(-1));
    expect(durationMs).toBe(600_000);
    expect(realDurationMs).toBeGreaterThan(0);
  });

  test('clientLag ends about a quarter of the waits late, the same in every run, and only on this clock', async () => {
    const cwd = folderWith({ 'busy.yaml': 'version: 1\nsteps: [{ clientLag: 20ms }]' });
    const command = script(`
      const lateMs = [];
      while (lateMs.length < 100) {
        const startMs = performance.now();
        await new Promise((resolve) => setTimeout(resolve, 5));
        lateMs.push(Math.round(performance.now() - startMs - 5));
      }
      console.log(JSON.stringify(lateMs));`);
    const flags = ['--scenario', 'busy.yaml'];
    const [first, second, real] = await Promise.all([
      run(command, flags, { cwd }),
      run(command, flags, { cwd }),
      runExec(command, { flags, cwd }),
    ]);
    const late = JSON.parse(first.stdout).filter((lateMs) => lateMs > 1);
    expect(late.length).toBeGreaterThan(10);
    expect(late.length).toBeLessThan(40);
    expect(Math.max(...late)).toBeLessThanOrEqual(21);
    expect(second.stdout).toBe(first.stdout);
    expect(first.stderr).not.toContain('no effect');
    expect(real.stderr).toContain('clientLag has no effect on the real clock');
  });

  test('takes no time to start and end processes', async () => {
    expect((await run(sh('for i in $(seq 100); do /bin/true; done'))).stderr).toContain('Simulated 0.00 s');
  });

  test('gives the command the same arguments, environment, descriptors and signals as the real clock', async () => {
    const show = [
      ...sh(
        'printf "%s|" "$@"; env | grep -vE "_URL=|DIR=" | sort; ls /proc/self/fd; grep -E "Sig(Ign|Blk)" /proc/self/status',
      ),
      'sh',
      '',
      'a b',
      'é',
    ];
    const env = { PATH: process.env.PATH, NODE_OPTIONS: '--no-warnings', EMPTY: '' };
    const [real, virtual] = await Promise.all([runExec(show, { env }), run(show, [], { env })]);
    expect(virtual.stdout).toBe(real.stdout);
    expect(real.stdout).toContain('|a b|é|');
  });

  test.each([
    [sh('exit 42'), 42],
    [sh('kill -TERM $$'), 143],
    [['no-such-program'], 127],
  ])('%j gives status %i', async (command, status) => {
    expect(await run(command)).toMatchObject({ status, stdout: '' });
  });

  test('serves TCP, FTP, snapshots and waits to the command, for several drones, in no time', async () => {
    const { stdout, stderr } = await run(
      script(`
        const host = process.env.ARDRONE_HOSTS.split(',')[1];
        const read = async (socket) => String((await events.once(socket, 'data'))[0]);
        const control = net.connect(5559, host);
        dgram.createSocket('udp4').send('AT*CTRL=1,4,0\\r', 5556, host);
        console.log((await read(control)).split('\\n')[0]);
        const ftp = net.connect(5551, host);
        await read(ftp);
        ftp.write('EPSV\\r\\n');
        const data = net.connect(Number(/(\\d+)\\|/.exec(await read(ftp))[1]), host);
        ftp.write('RETR version.txt\\r\\n');
        console.log((await read(data)).trim());
        const api = (path, options) => fetch(process.env.ARDRONE_EMULATOR_URL + '/api/' + path, options);
        console.log((await (await api('snapshot')).blob()).type, Date.now() % 1e5 < 20);
        const body = JSON.stringify({ flight: 'landed', for: '5s' });
        await api('wait', { method: 'POST', headers: { 'content-type': 'application/json' }, body });
        console.log(Math.round((Date.now() % 1e5) / 100));`),
      ['--drones', '2'],
    );
    expect(stdout, stderr).toBe('general:num_version_config = 1\n2.4.8\nimage/png true\n50\n');
  });

  test('--simulated-timeout stops the command then, and kills it 5 simulated seconds later', async () => {
    const stubborn = node(
      `process.on('SIGTERM', () => console.log(new Date().toISOString())); setInterval(() => {}, 1e6)`,
    );
    const { status, stdout, stderr } = await run(stubborn, ['--simulated-timeout', '1min']);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '2025-01-01T00:01:00.000Z\n' });
    expect(stderr).toMatch(/Simulated 65.00 s.*within 60 s of simulated time.*raise --simulated-timeout/s);
  });

  test('--timeout is still real time', async () => {
    const { status, stderr } = await run(sh('sleep 10; while :; do sleep 1; done'), ['--timeout', '3s']);
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('did not end within 3 s.') });
  });

  test('a failed scenario stops the command at that very moment', async () => {
    const cwd = folderWith({ 'test.yaml': 'version: 1\nsteps: [{ expect: { flight: hovering }, within: 7250ms }]' });
    const client = node(
      `process.on('SIGTERM', () => process.exit(console.log(Date.now() % 1e5))); setInterval(() => {}, 1e6)`,
    );
    expect(await run(client, ['--scenario', 'test.yaml'], { cwd })).toMatchObject({ status: 1, stdout: '7250\n' });
  });

  test.each([
    ['a read', sh('read -r line; date +%s')],
    [
      'an event loop',
      node(`process.stdin.once('data', () => process.exit(console.log(Math.floor(Date.now() / 1000))))`),
    ],
  ])('time keeps its real pace while %s waits for standard input', async (_, command) => {
    const startedMs = Date.now();
    const { child, output, ended } = start(command);
    await eventually(() => expect(output.stderr).toContain('waiting for standard input'));
    await new Promise((resolve) => setTimeout(resolve, 1500));
    child.stdin.write('go\n');
    const passedS = Number((await ended).stdout) - Date.UTC(2025, 0) / 1000;
    expect(passedS).toBeLessThanOrEqual((Date.now() - startedMs) / 1000);
  });

  test('a slow reader of its output costs the command no time', async () => {
    const line = quoted(execLine(sh('head -c 3000000 /dev/zero; date -u +%T >&2'), VIRTUAL));
    const { stdout, stderr } = await offline(sh(`${line} | { sleep 3; wc -c; }`)).ended;
    expect({ stdout, stderr }).toEqual({ stdout: '3000000\n', stderr: expect.stringMatching(/^00:00:0[01]$/m) });
  });

  test('a signal to exec reaches the command, which can still wait', async () => {
    const { child, output, ended } = start(sh('trap "sleep 30; exit 7" TERM; echo waiting; while :; do sleep 1; done'));
    await eventually(() => expect(output.stdout).toBe('waiting\n'));
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({ status: 7 });
  });

  test('if the tracer dies, so does every process of the client', async () => {
    const command = sh('setsid sleep 1e8 & echo $! $$ $(sed -n "s/TracerPid://p" /proc/$$/status); wait');
    const { output, ended } = start(command, ['--network', 'loopback']);
    await eventually(() => expect(output.stdout).toMatch(/\n/));
    const [daemon, shell, tracer] = output.stdout.trim().split(/\s+/).map(Number);
    process.kill(tracer, 'SIGKILL');
    expect(await ended).toMatchObject({ status: 137 });
    expect([daemon, shell].filter(isAlive)).toEqual([]);
  });

  test('refuses, before the command starts, to run inside another tracer', async () => {
    const { status, stdout, stderr } = await run(execLine(['echo', 'ran'], [...VIRTUAL, '--network', 'loopback']));
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(/was not run. Process \d+ .* is already tracing the command.*leave out --clock virtual/);
  });

  test('without its native library it refuses, and the real clock still works', async () => {
    const bundle = join(folderWith(), 'dist/bundle');
    const [program, cli] = execLine([]);
    const copy = `mkdir -p '${bundle}' && cp -r '${join(cli, '..')}/.' '${bundle}' && cp package.json '${bundle}/../..'`;
    const line = (clock) =>
      quoted([program, join(bundle, 'ardrone-emulator.cjs'), 'exec', '--clock', clock, '--', 'echo', clock]);
    const { status, stdout, stderr } = await offline(sh(`${copy} && ${line('real')} && ${line('virtual')}`), {
      env: { PATH: process.env.PATH },
    }).ended;
    expect({ status, stdout }).toEqual({ status: 2, stdout: 'real\n' });
    expect(stderr).toMatch(/needs the optional package koffi.*npm install koffi/);
  });
});

test.concurrent.each([
  ['platform', 'darwin', /only on Linux on x86-64, and this is darwin/],
  ['arch', 'arm64', /only on Linux on x86-64, and this is \w+ on arm64/],
])('where process.%s is %s, it refuses', async (key, value, message) => {
  const pretend = `data:text/javascript,Object.defineProperty(process, "${key}", { value: "${value}" })`;
  const { ended } = startProgram(process.execPath, [
    '--import',
    pretend,
    ...execLine(node('console.log("ran")'), VIRTUAL).slice(1),
  ]);
  expect(await ended).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test.each([
  [{ '7/status': 'TracerPid:\t12', '12/comm': 'gdb' }, /Process 12 \(gdb\) is already tracing/],
  [{ 'sys/kernel/yama/ptrace_scope': '2' }, /sysctl -w kernel.yama.ptrace_scope=1/],
  [{ 'sys/kernel/yama/ptrace_scope': '3' }, /switched off.*restart/],
  [{ 'self/status': 'Seccomp:\t2' }, /--cap-add SYS_PTRACE/],
  [{}, /security policy/],
])('denied tracing with %j gets its own cure', (files, cure) => {
  expect(explainDeniedTracing(7, (path) => files[path] ?? '')).toMatch(cure);
});

test.concurrent.each([
  ['exec --clock fast -- echo ran', /Use real or virtual/],
  ['exec --simulated-timeout 5s -- echo ran', /needs the virtual clock/],
])('"%s" is a wrong call', async (line, message) => {
  expect(await runCli(line.split(' '))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
