import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { OutFolder } from '../../emulator/check/out-folder.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { folderWith, node, offline, runExec, sh } from '../emulator/cli/programs.ts';
import { allowConcurrentPrograms, CLI, runCli } from '../support/cli.ts';
import { pageDataOf } from '../support/page-data.ts';
import { eventually } from '../support/sockets.ts';
import { hasVirtualClock, VIRTUAL } from '../support/virtual-clock.ts';

allowConcurrentPrograms();

const planted = (...bug) => [process.execPath, packageFile('test/check/planted-client.cjs'), ...bug];

function startCheck(command, flags, cwd = folderWith()) {
  const read = (name) => readFileSync(join(cwd, 'ardrone-check', name), 'utf8');
  const run = offline([process.execPath, CLI, 'check', ...flags.split(' '), '--', ...command], { cwd });
  const report = () => JSON.parse(read('report.json'));
  return { ...run, ended: run.ended.then((end) => ({ ...end, cwd, read, report })) };
}
const check = (...args) => startCheck(...args).ended;

describe.skipIf(!hasVirtualClock)('check', { timeout: 300_000 }, () => {
  test('names a problem, and saves a scenario that fails the client and passes the mended one', async () => {
    const { status, stdout, cwd, read, report } = await check(
      planted('ignores the battery'),
      '--flights 3 --report out.xml',
    );
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /1 problem:\n\n1. It flies on with a low battery. +ignores-low-battery\n.*very same commands.*Again: /s,
    );
    const [{ scenario, recording, again }] = report().problems;
    expect(again).toContain('exec --clock virtual --scenario ardrone-check/ignores-low-battery.yaml -- ');
    const flags = [...VIRTUAL, '--scenario', join('ardrone-check', scenario)];
    const runs = await Promise.all(
      [planted('ignores the battery'), planted()].map((client) => runExec(client, { cwd, flags })),
    );
    expect(runs.map((run) => run.status)).toEqual([1, 0]);
    expect(await runCli(['replay', join(cwd, 'ardrone-check', recording)])).toMatchObject({ status: 0 });
    const { remarks, baseline } = pageDataOf(read('index.html'));
    expect(remarks).toMatchObject([{ title: 'It flies on with a low battery.', savedMs: null }]);
    const lowestCharges = [remarks[0].flight, baseline].map(({ drones }) =>
      Math.min(...drones[0].truth.batteryPercent),
    );
    expect(lowestCharges.map((percent) => percent <= 15)).toEqual([true, false]);
    expect(readFileSync(join(cwd, 'out.xml'), 'utf8')).toMatch(/name="ignores-low-battery".*<failure/s);
  });

  test('gives the same report however many jobs fly it, and --allow accepts a problem', async () => {
    const run = (jobs) =>
      check(planted('ignores the battery'), `--flights 6 --jobs ${jobs} --allow ignores-low-battery --json`);
    const [one, three] = await Promise.all([run(1), run(3)]);
    expect(one.status).toBe(0);
    expect(JSON.parse(one.stdout)).toMatchObject({
      version: 1,
      passed: true,
      problems: [],
      allowed: [{ code: 'ignores-low-battery' }],
    });
    expect(three.read('report.json')).toBe(one.read('report.json'));
  });

  test('takes a crash over from its recording, to find the last moment at which a hover saves it', async () => {
    const { report, read } = await check(planted('hits the wall'), '--flights 2');
    const { cause } = report().problems.find(({ code }) => code === 'avoidable-crash');
    const [crashS, savedS] = /at ([\d.]+) s, .* as late as ([\d.]+) s/.exec(cause).slice(1).map(Number);
    // It flies at the wall from 8 s on, and needs some room to brake.
    expect(savedS).toBeGreaterThan(8);
    expect(savedS).toBeLessThan(crashS - 0.1);
    const onPage = pageDataOf(read('index.html')).remarks.find(({ code }) => code === 'avoidable-crash');
    expect(Math.abs(onPage.savedMs / 1000 - savedS)).toBeLessThan(0.06);
  });

  test('a client that never flies gets status 2, with the findings and its own last words', async () => {
    const client = node(
      `dgram.createSocket('udp4').send('AT*REF=1,290718208', 5556, process.env.ARDRONE_HOST, () => { console.error('gave up'); process.exit(3); })`,
    );
    const { status, stderr } = await check(client, '--flights 5');
    expect(status).toBe(2);
    expect(stderr).toMatch(/never took off.*status 3.*unterminated-command.*It printed:\n {2}gave up/s);
  });

  test('a client that floods its output and never exits costs bounded flights, and little of the output is kept', async () => {
    const [program, script, bug] = planted('leaves at once');
    const noisy = [
      ...sh('head -c 20000000 /dev/zero; "$@"; echo last   words; trap "" TERM; exec sleep 1e8'),
      'sh',
      program,
      script,
      bug,
    ];
    const { status, stdout, report, read } = await check(noisy, '--flights 14 --shard 12/12');
    expect(status).toBe(1);
    expect(stdout).not.toContain('last words');
    const output = read(report().problems[0].output);
    expect(output).toMatch(/^\[\d+ bytes were left out\].*last words\n$/s);
    expect(output.length).toBeLessThan(150_000);
  });

  test('Ctrl-C reports what was found so far', async () => {
    const cwd = folderWith();
    const counted = [...sh('echo >> flights; exec "$@"'), 'sh', ...planted('hits the wall')];
    const { child, ended } = startCheck(counted, '--flights 5000 --jobs 1', cwd);
    // Five whole flights can take a busy machine longer than the usual wait.
    await eventually(() => expect(readFileSync(join(cwd, 'flights'), 'utf8').length).toBeGreaterThan(5), 240_000);
    child.kill('SIGINT');
    const { status, stdout, report } = await ended;
    expect({ status, stdout }).toEqual({
      status: 1,
      stdout: expect.stringMatching(/^Interrupted.* so far:.*avoidable-crash/s),
    });
    expect(report()).toMatchObject({ interrupted: true, passed: false });
  });

  test('on the real clock it still finds a problem, and says what it could not judge', async () => {
    const { status, stdout } = await check(
      node(`
      const socket = dgram.createSocket('udp4');
      socket.send('AT*REF=1,290718208\\r', 5556, process.env.ARDRONE_HOST, () => process.exit());`),
      '--clock real --flights 2',
    );
    expect(status).toBe(1);
    expect(stdout).toMatch(/exits-in-air.*on the real clock, so no two flights could be compared/s);
  });
});

describe('the folder of --out', () => {
  test('loses the files of the check before, and no others', () => {
    const path = folderWith({ 'notes.txt': 'mine' });
    const first = new OutFolder(path, ['report.json']);
    for (const name of ['report.json', 'old.yaml', 'edited.yaml']) first.write(name, 'first');
    writeFileSync(join(path, 'edited.yaml'), 'changed by hand');
    const second = new OutFolder(path, ['report.json']);
    second.clear();
    expect(readdirSync(path).filter((name) => !name.startsWith('.'))).toEqual(['edited.yaml', 'notes.txt']);
    expect(second.freeStem('edited', ['.rec', '.yaml'])).toBe('edited-2');
  });

  test("is refused if it holds somebody's index.html", async () => {
    const cwd = folderWith();
    mkdirSync(join(cwd, 'site'));
    writeFileSync(join(cwd, 'site/index.html'), 'mine');
    const { status, stderr } = await runCli(['check', '--out', 'site', '--', ...node('')], { cwd });
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringMatching(/index.html was not written by check/),
    });
    expect(readFileSync(join(cwd, 'site/index.html'), 'utf8')).toBe('mine');
  });
});

test.concurrent.each([
  ['check', /no command to run.*check -- /],
  ['check echo ran', /Put the command after --, as in: ardrone-emulator check/],
  ['check --flights 1 -- echo', /flights cannot be 1.*from 2/],
  ['check --shard 5/4 -- echo', /shard cannot be "5\/4".*2\/4/],
  ['check --allow flys-blind -- echo', /Did you mean flies-blind/],
  ['check --world rooom -- echo', /Did you mean room/],
  ['check --report out.txt -- echo', /tells no format/],
  ['check -- no-such-program', /was not found/],
])('"%s" is a wrong call', async (line, message) => {
  const cwd = folderWith();
  expect(await runCli(line.split(' '), { cwd })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(cwd, 'ardrone-check'))).toBe(false);
});
