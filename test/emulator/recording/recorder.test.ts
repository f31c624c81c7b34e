import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { replay, startEmulator, UsageError } from '../../../emulator/index.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { CLI, startProgram } from '../../support/cli.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, testEmulator } from '../../support/sockets.ts';
import { worldFile } from '../../support/worlds.ts';
import { fileOf, record, scratchFile } from './recordings.ts';

const onWindows = process.platform === 'win32';

/** The arguments with which Node records a take-off with full navdata, and then runs `rest`. */
const recordingProgram = (file, rest) => [
  '--input-type=module',
  '--eval',
  `const { startEmulator } = await import(${JSON.stringify(pathToFileURL(packageFile('dist/emulator/index.js')))});
  const emulator = await startEmulator({ portOffset: 'auto', record: ${JSON.stringify(file)} });
  const { drone, clock } = emulator;
  drone.receive(5554, '1');
  drone.receive(5556, 'AT*CONFIG=1,"general:navdata_demo","FALSE"\\rAT*REF=1,290718208\\r');
  ${rest}`,
];

test('a killed emulator leaves all that it had flown', async () => {
  const file = scratchFile();
  const talk = `setInterval(() => {
    drone.receive(5556, 'AT*COMWDG=1\\r');
    console.log(clock.timeMs);
  }, 30);`;
  const { child, output, ended } = startProgram(process.execPath, recordingProgram(file, talk));
  const times = () => output.stdout.split('\n').slice(0, -1).map(Number);
  await eventually(() => expect(times().at(-2)).toBeGreaterThan(1500));
  child.kill('SIGKILL');
  await ended;

  const csv = scratchFile('flight.csv');
  const result = await replay(file, { csv, csvPeriodMs: 5 });
  expect(result).toMatchObject({ identical: true, ending: expect.stringMatching(/cut|torn/) });
  expect(result.durationMs).toBeGreaterThanOrEqual(times().at(-2));
  expect(result.packets).toBeGreaterThan(190);
  // The rows of the last second were not yet in the file, and come from the replay.
  expect(readFileSync(csv, 'utf8').match(/^\d/gm)).toHaveLength(result.durationMs / 5 + 1);
});

test('a recording that is cut at any byte replays as far as it goes', async () => {
  const { file } = await record({ world: 'field' }, (pilot) => pilot.connect('full'));
  const whole = readFileSync(file);
  const ends = Array.from({ length: 60 }, (_, index) => whole.length - 1 - index);
  for (const end of ends) {
    const ending = whole[end - 1] === 10 ? 'cut' : 'torn';
    expect(await replay(fileOf(whole.subarray(0, end)))).toMatchObject({ identical: true, ending });
  }
});

test.skipIf(onWindows)('a disk that fills gives one notice, and the flight goes on', async () => {
  const file = scratchFile();
  const fly = `for (let step = 0; step < 4; step++) clock.step(4000);
  await emulator.close();
  console.log(JSON.stringify([drone.state.flight, drone.events.filter(({ message }) => message?.includes('record'))]));`;
  const limited = ['-c', 'ulimit -f 120 && exec "$@"', 'sh', process.execPath, ...recordingProgram(file, fly)];
  const { status, stdout } = await startProgram('/bin/sh', limited).ended;
  expect([status, ...JSON.parse(stdout)]).toMatchObject([
    0,
    'hovering',
    [{ type: 'notice', message: expect.stringMatching(/has stopped \(EFBIG\). .* The flight goes on/) }],
  ]);
  const result = await replay(file);
  expect([result.identical, result.ending === 'closed', result.packets > 200]).toEqual([true, false, true]);
});

test.skipIf(onWindows).each([
  [0, 2, /^ardrone-emulator: Cannot record in .* Make room on its disk.\n$/],
  [60, 1, /found nothing wrong, but the run failed:\n {2}The recording in .* has stopped \(EFBIG\).*\n$/],
])('with room for %i blocks, the command exits with %i', async (blocks, status, message) => {
  const scenario = `${scratchFile()}.json`;
  writeFileSync(
    scenario,
    JSON.stringify({
      version: 1,
      steps: Array(600)
        .fill({ usbKey: true, for: '5ms' })
        .flatMap((step) => [step, step, { wait: '20ms' }]),
    }),
  );
  const serve = [CLI, '--port-offset', 'auto', '--http-port', '0', '--speed', '50', '--scenario', scenario];
  const limited = [
    '-c',
    `ulimit -f ${blocks} && exec "$@"`,
    'sh',
    process.execPath,
    ...serve,
    '--record',
    scratchFile(),
  ];
  const run = await startProgram('/bin/sh', limited).ended;
  expect(run.status).toBe(status);
  expect(run.stdout.slice(-1000) + run.stderr).toMatch(message);
});

test('an input too long for a line stops the recording, which stays sound', async () => {
  const { file, pilots } = await record({}, (pilot) => {
    pilot.connect().drone.receive(5556, 'x'.repeat(5 * 2 ** 20));
    pilot.run(100);
  });
  expect(pilots[0].events.filter(({ type }) => type === 'notice')).toHaveLength(1);
  expect(await replay(file)).toMatchObject({ identical: true, ending: 'cut', durationMs: 100 });
});

test('the largest world and the largest datagram fit', async () => {
  const boxes = Array.from({ length: 2000 }, (_, index) => {
    return { name: `box ${index}`, at: [5 + index / 10, 0], size: [1, 1, 1], color: '#c08040' };
  });
  const { file } = await record({ world: worldFile({ boxes }) }, ({ drone }) => {
    for (const text of [',', '\\",']) drone.receive(5556, ''.padEnd(65_507, text));
  });
  expect(await replay(file)).toMatchObject({ ending: 'closed' });
});

test('only a recording is replaced', async () => {
  const notes = fileOf('{"format":"notes"}\n');
  const start = (record) => startEmulator({ portOffset: 'auto', record });
  await expect(start(notes)).rejects.toThrow(/exists and is not a recording/);
  expect(readFileSync(notes, 'utf8')).toBe('{"format":"notes"}\n');
  await expect(start(scratchFolder())).rejects.toThrow(UsageError);
  await expect(start(join(scratchFolder(), 'no', 'flight.rec'))).rejects.toThrow(/Cannot record in .*ENOENT/);

  const { file } = await record({}, (pilot) => pilot.connect('full').run(1000));
  await record({ record: file }, (pilot) => pilot.run(30));
  expect(await replay(file)).toMatchObject({ ending: 'closed', durationMs: 30 });
});

test('a start that fails leaves an earlier recording alone, and makes no new one', async () => {
  const { file } = await record({}, (pilot) => pilot.connect());
  const [before, fresh] = [readFileSync(file), scratchFile()];
  const { ports } = await testEmulator();
  for (const record of [file, fresh]) {
    await expect(startEmulator({ portOffset: ports.navdata - 5554, record })).rejects.toThrow(UsageError);
  }
  expect([readFileSync(file).equals(before), existsSync(fresh)]).toEqual([true, false]);
});

test('a minute of flight with full navdata takes less than 2 MB', async () => {
  const { file, packets } = await record({ world: 'field' }, (pilot) => {
    pilot.connect('full').takeOff();
    for (let leg = 0; pilot.sim.timeMs < 60_000; leg++) pilot.move({ pitch: Math.sin(leg) / 3, yaw: 0.3 }).run(300);
  });
  expect(packets).toBeGreaterThan(11_900);
  expect(statSync(file).size).toBeLessThan(2e6);
});
