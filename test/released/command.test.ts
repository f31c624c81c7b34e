import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectNames, here, keysOf, readJson, readText, runCommand, scratch } from './support.ts';

const words = (text) => text.trim().split(/\s+/);
const ON_LOOPBACK = words('--host 127.0.0.1 --port-offset auto --http-port 0');
const COMMON_FLAGS = [
  ...ON_LOOPBACK,
  ...words(`--firmware 2.3.3 --quirk untyped-tags --set general:ardrone_name=porter --state-dir state --world field
    --drones 1 --hull outdoor --seed 5 --noise 0.5 --distortion --speed 2 --record flight.rec --http-host 127.0.0.1
    --token a-secret-for-this-test --strict --allow watchdog-gap --json --scenario steps.json --report report.json`),
  '--ffmpeg',
  process.execPath, // No video is asked for, so any program will do.
];

/** A client that causes a warning, and then waits to be stopped. */
const CLIENT = `fetch(process.env.ARDRONE_EMULATOR_URL + '/api/datagrams', { method: 'POST', body: '{"text":"AT*NONSENSE=1\\\\r"}' });
  setInterval(() => {}, 1000);`;

function folderWith(scenario) {
  const folder = scratch();
  writeFileSync(join(folder, 'steps.json'), JSON.stringify({ version: 1, ...scenario }));
  return folder;
}

const keysOfLines = (output) =>
  output
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line))
    .flatMap((line) => keysOf(line, line.type));

/** Runs `exec` until its scenario fails, which gives a report with checks of each status, and a finding. */
async function failingRun(report) {
  const folder = folderWith({
    drones: 2,
    never: { crashed: true },
    steps: [{ wait: { finding: 'unknown-command' } }, { expect: { flight: 'flying' } }, { wait: '1s' }],
  });
  const flags = words(
    `--network loopback --port-offset auto --world field --scenario steps.json --strict --json --report ${report}`,
  );
  const run = await runCommand(['exec', ...flags, '--', process.execPath, '-e', CLIENT], folder);
  expect(run.status, run.stderr).toBe(1);
  return { output: run.stdout + run.stderr, file: join(folder, report) };
}

test('the help of each command lists every flag', async () => {
  const flags = ['serve', 'exec', 'scenarios', 'validate', 'replay'].map(async (command) => {
    const { stdout } = await runCommand([command, '--help']);
    return [...stdout.matchAll(/^ {1,6}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(([, ...names]) =>
      names.filter(Boolean).map((name) => `${command} ${name}`),
    );
  });
  expectNames('flags', (await Promise.all(flags)).flat());
  expect((await runCommand(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+/);
});

test('serve takes its flags, and is the default command', async () => {
  const folder = folderWith({ steps: [{ wait: '20ms' }] });
  const { status, stdout, stderr } = await runCommand(COMMON_FLAGS, folder);
  expect(status, stderr).toBe(0);
  expectNames('json-serve', keysOfLines(stdout));
  expect(readJson(join(folder, 'report.json'))).toMatchObject({
    version: 1,
    passed: true,
    settings: { firmware: '2.3.3', world: 'field', seed: 5, drones: 1 },
  });
});

test.skipIf(process.platform === 'win32')('exec takes its flags', async () => {
  const folder = folderWith({ steps: [{ usbKey: true }] });
  const own = words('--network loopback --timeout 1min --paused --no-expectations');
  const { status, stderr } = await runCommand(['exec', ...COMMON_FLAGS, ...own, '--', process.execPath, '-v'], folder);
  expect(status, stderr).toBe(0);
});

// The second drone needs a second loopback address.
test.runIf(process.platform === 'linux')('--json and a JSON report have every key', async () => {
  const { output, file } = await failingRun('report.json');
  expectNames('json-exec', keysOfLines(output));
  const report = readJson(file);
  expectNames('report-json', [
    ...keysOf(report),
    ...report.checks.map(({ kind, status }) => `check ${kind} ${status}`),
  ]);
});

test.runIf(process.platform === 'linux')('a JUnit report has every element and attribute', async () => {
  const xml = readText((await failingRun('report.xml')).file);
  const names = [...xml.matchAll(/<([\w-]+)([^>]*)>/g)].flatMap(([, element, attributes]) => [
    element,
    ...[...attributes.matchAll(/([\w-]+)="([^"]*)"/g)].map(([, name, value]) =>
      element === 'property' && name === 'name' ? `property ${value}` : `${element} @${name}`,
    ),
  ]);
  expectNames('report-junit', names);
});

test('scenarios lists every built-in one, and prints one', async () => {
  const list = JSON.parse((await runCommand(['scenarios', '--json'])).stdout);
  expectNames('scenarios', [...keysOf(list), ...list.map(({ name }) => name)]);
  expect((await runCommand(['scenarios', 'low-battery'])).stdout).toMatch(/^steps:/m);
});

test('validate takes its flags', async () => {
  const flags = words('validate scenario.yaml --firmware 2.4.8 --world world.yaml --drones 3');
  expect(await runCommand(flags, here('samples'))).toMatchObject({ status: 0 });
});

test('replay takes its flags, and its line has every key', async () => {
  const folder = scratch();
  const flags = words('--json --csv flight.csv --csv-period 1000 --pcap flight.pcap');
  const { status, stdout, stderr } = await runCommand(['replay', here('samples/flight.rec'), ...flags], folder);
  expect(status, stderr).toBe(0);
  expectNames('json-replay', keysOfLines(stdout));
  expect(['flight.csv', 'flight.pcap'].filter((name) => !existsSync(join(folder, name)))).toEqual([]);
});
