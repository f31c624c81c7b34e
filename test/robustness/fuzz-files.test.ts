import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSimulation, UsageError } from '../../emulator/index.ts';
import { StateFolder } from '../../emulator/live/state-folder.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { Pilot, REF } from '../support/pilot.ts';
import { scratchFolder } from '../support/scratch.ts';
import { altered, fuzz, mutated, succeeds } from './fuzzing.ts';

const YAML_WORDS = [
  ...['&a ', '*a ', '<<: ', '? ', '- ', ': ', ', ', '[', ']', '{', '}', "'", '|', '>-', '#', '\t', '\n  ', '\n---\n'],
  ...[
    '!!binary ',
    '!!set ',
    '!!str ',
    '! ',
    '%YAML 1.1\n---\n',
    '.inf',
    '.nan',
    '~',
    '2001-01-01',
    '"\\e[2J"',
    '"\\x9b"',
  ],
];

const WORLD = `version: 1
name: yard
ground: { material: grass }
start: { at: [0, 0], yaw: 10 }
walls:
  - &a { from: [5, 4], to: [5, -4], height: 3 m, color: "#ece4d4" }
  - { <<: *a, to: [-5, 4] }
boxes: [{ at: [2, 2, 0], size: [1, 1, 1], yaw: 20, slope: 5 }]
cylinders: [{ name: pot, at: [-2, 2], radius: 0.2, height: 1 }]
gates: [{ at: [3, -2], width: 1.5, sill: 0.5 }]
tags: [{ kind: shell, color: green, at: [4, 0, 1], facing: 180 }]
`;
const SCENARIOS = readdirSync(packageFile('scenarios/built-in')).map((name) =>
  readFileSync(packageFile('scenarios/built-in', name), 'utf8').replace(/^#.*\n/gm, ''),
);

function flyBriefly(sim) {
  const pilot = new Pilot({}, sim).connect('full');
  pilot.ref = REF.fly;
  pilot.run(100).send('CTRL', 4, 0);
  expect(Object.values(pilot.state.position).every(Number.isFinite)).toBe(true);
}

test.each([
  ['world', [WORLD]],
  ['scenario', SCENARIOS],
])('%s files', (option, samples) => {
  const file = join(scratchFolder(), 'a.yaml');
  const values = altered(samples.map((text) => parse(text, { merge: true }))).map((value) => JSON.stringify(value));
  const dialects = samples.flatMap((text) => [text, `%YAML 1.1\n---\n${text}`]);
  return fuzz(fc.oneof(mutated(dialects, YAML_WORDS), values), 300, (content) => {
    writeFileSync(file, content);
    return succeeds(() => flyBriefly(createSimulation({ world: 'field', [option]: file })), UsageError);
  });
});

test.each(['config.json', 'media.json'])('%s of a state folder', (name) => {
  const folder = scratchFolder();
  const pilot = new Pilot();
  const saver = new StateFolder(folder);
  saver.load(pilot.drone.board);
  saver.watch(expect.unreachable);
  pilot.configure('userbox:userbox_cmd', '1,20130401_120000').useIds();
  for (const key of ['video:video_codec', 'video:video_channel', 'control:altitude_max', 'detect:detect_type']) {
    pilot.configure(key, pilot.drone.config[key]);
  }
  saver.close();
  const file = join(folder, name);
  const sound = readFileSync(file, 'utf8');
  const values = altered([JSON.parse(sound)]).map((value) => Buffer.from(JSON.stringify(value)));
  return fuzz(fc.oneof(mutated([sound], ['/', '..', '\\u001b', '\\n']), values), 200, async (content) => {
    writeFileSync(file, content);
    const sim = createSimulation({ world: 'field' });
    const loaded = await succeeds(() => new StateFolder(folder).load(sim.drone.board), UsageError);
    if (loaded) flyBriefly(sim);
    expect(readFileSync(file).equals(content)).toBe(true);
    return loaded;
  });
});
