import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { builtInScenarioNames } from '../../../scenarios/files/load-scenario.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { allowConcurrentPrograms, runCli } from '../../support/cli.ts';
import { folderWith } from './programs.ts';

allowConcurrentPrograms();

const lines = (text) => text.trimEnd().split('\n');
const filesIn = (folder) => readdirSync(packageFile(folder)).map((name) => packageFile(folder, name));

describe.concurrent('scenarios', () => {
  test('lists each with its description, as text and as JSON', async () => {
    const [text, json] = await Promise.all([runCli(['scenarios']), runCli(['scenarios', '--json'])]);
    const listed = JSON.parse(json.stdout);
    expect(listed).toEqual(builtInScenarioNames().map((name) => ({ name, description: expect.stringMatching(/\w/) })));
    expect(lines(text.stdout).map((line) => line.split(/ {2,}/))).toEqual(listed.map(Object.values));
  });

  test('prints a file as it is', async () => {
    const stdout = readFileSync(packageFile('scenarios/built-in/low-battery.yaml'), 'utf8');
    expect(await runCli(['scenarios', 'low-battery'])).toMatchObject({ status: 0, stdout });
  });

  test('names the nearest to a wrong name', async () => {
    const run = await runCli(['scenarios', 'low-batery']);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean low-battery?') });
  });
});

describe.concurrent('validate', () => {
  test('accepts the built-in files, and tells their kinds apart', async () => {
    const [scenarios, worlds] = [filesIn('scenarios/built-in'), filesIn('scenarios/worlds')];
    const { status, stdout, stderr } = await runCli(['validate', ...scenarios, ...worlds]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(lines(stdout)).toEqual([
      ...scenarios.map((file) => `${file}: a valid scenario`),
      ...worlds.map((file) => `${file}: a valid world`),
    ]);
  });

  test('checks every file, and gives each fault its place', async () => {
    const files = {
      'a.yaml': 'version: 1\nstpes: []\n',
      'b.yaml': 'version: 1\nboxs: []\n',
      'c.yaml': `version: 1
drone: { firmware: 1.7.4 }
steps:
  - sensor: { name: gps, fault: off }
  - wait: 2s
  - move: { name: rondel, at: [0, 0] }
  - { battery: 15, drone: 2 }`,
      'd.yaml': 'version: 1\ndrones: 150\nsteps: [wait: 1s]',
      '007': '{ "version": 1, "steps": [{ "battery": "15%" }] }',
    };
    const run = await runCli(['validate', ...Object.keys(files), 'missing.yaml'], { cwd: folderWith(files) });
    expect(run).toMatchObject({ status: 2, stdout: '007: a valid scenario\n' });
    expect(lines(run.stderr)).toEqual(
      [
        /^a.yaml:1: steps is missing/,
        /^a.yaml:2: stpes .* Did you mean steps\?/,
        /^b.yaml:2: boxs .* Did you mean boxes\?/,
        /^c.yaml:4: Firmware 1.7.4 has no/,
        /^c.yaml:6: .*rondel.* Did you mean roundel\?/,
        /^c.yaml:7: There is no drone 2/,
        /^d.yaml:2: The world room has room for/,
        /^missing.yaml: there is no such file/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  test.each([
    [['a.yaml'], 0, /^$/],
    [['--firmware', '1.7.4', 'a.yaml'], 2, /^a.yaml:2: Firmware 1.7.4 has no/],
    [['--firmware', '9', 'a.yaml'], 2, /^ardrone-emulator: The firmware cannot be "9"/],
    [[], 2, /no file to check/],
  ])('%j gives %i', async (args, status, message) => {
    const cwd = folderWith({ 'a.yaml': 'version: 1\nsteps: [sensor: { name: gps, fault: off }]' });
    expect(await runCli(['validate', ...args], { cwd })).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  });
});
