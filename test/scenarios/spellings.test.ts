import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import * as z from 'zod';
import { loadScenario } from '../../scenarios/files/load-scenario.ts';
import { loadWorld } from '../../scenarios/files/load-world.ts';
import { YamlFile } from '../../scenarios/files/yaml-file.ts';
import { scenarioSchema } from '../../scenarios/runner/schema.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { fileSchemaOf } from '../../scenarios/support/json-schema.ts';
import {
  degrees,
  duration,
  kilobitsPerS,
  metres,
  metresPerS,
  percent,
  signedDuration,
} from '../../scenarios/vocabulary/quantities.ts';
import { withMoved } from '../../scenarios/world-model/moves.ts';
import { worldSchema } from '../../scenarios/world-model/schema.ts';
import { scratchFolder } from '../support/scratch.ts';

function saved(content, name = 'a.yaml', folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const KINDS = {
  scenario: {
    textWith: (step) => `version: 1\nsteps:\n- ${step}\n`,
    // A label is the step as it was written.
    read: (text) => loadScenario(saved(text)).steps.map(({ label: _, ...step }) => step),
    editor: z.fromJSONSchema(fileSchemaOf(scenarioSchema)),
  },
  world: {
    textWith: (line) => `version: 1\n${line}\n`,
    read: (text) => loadWorld(saved(text)),
    editor: z.fromJSONSchema(fileSchemaOf(worldSchema)),
  },
};

test.each([
  ['scenario', 'wait: { flight: Hovering }', 'wait: { flight: hovering }'],
  ['scenario', 'wait: { flight: [LANDED, taking off] }', 'wait: { flight: [landed, takingOff] }'],
  [
    'scenario',
    'wait: { any: [command: LAND, command: pcmd_mag] }',
    'wait: { any: [command: land, command: PCMD_MAG] }',
  ],
  ['scenario', 'wait: { emergency: Yes, powered: off }', 'wait: { emergency: true, powered: false }'],
  ['scenario', 'loseCommand: Config', 'loseCommand: CONFIG'],
  ['scenario', 'reboot: yes', 'reboot: true'],
  ['scenario', 'reboot: "true"', 'reboot: true'],
  ['scenario', 'motor: { number: "1" }', 'motor: { number: 1 }'],
  ['scenario', 'shove: ["0", "1.5", 0]', 'shove: [0, 1.5, 0]'],
  ['scenario', 'wait: 1m30s', 'wait: 90s'],
  ['scenario', 'wait: 1 h 1 Min 0.5 s', 'wait: 3660500ms'],
  ['scenario', 'wait: 1 Second', 'wait: 1s'],
  ['scenario', 'wait: 0', 'wait: 0s'],
  ['world', 'ground: { material: Tiles, color: red }', 'ground: { material: tiles, color: "#ff0000" }'],
  ['world', 'ground: { color: Grey }', 'ground: { color: "#808080" }'],
  ['world', 'ground: { color: "#f80" }', 'ground: { color: "#ff8800" }'],
  ['world', 'tags: [{ kind: Black Roundel, at: [50 CM, "1"] }]', 'tags: [{ kind: black-roundel, at: [0.5, 1] }]'],
  [
    'world',
    'boxes: [{ at: [0, 0], size: [1, 1, 1], solid: no }]',
    'boxes: [{ at: [0, 0], size: [1, 1, 1], solid: false }]',
  ],
])('in a %s, %j is read as meant, and an editor accepts it', (kind, written, meant) => {
  const { textWith, read, editor } = KINDS[kind];
  expect(read(textWith(written))).toEqual(read(textWith(meant)));
  expect(editor.safeParse(parse(textWith(written))).error).toBeUndefined();
});

test.each([
  ['scenario', 'wait: { flight: Hoverin }', 'cannot be "Hoverin". Did you mean hovering?'],
  ['scenario', 'reboot: no', 'cannot be "no". Write true.'],
  ['scenario', 'wait: 2m', 'Write a time with its unit'],
  ['scenario', 'wait: 30s1m', 'Write a time with its unit'],
  ['scenario', 'wait: 2s // a pause', 'Start a comment with #'],
  ['scenario', 'batery: 15', 'batery is not a known key. Did you mean battery? The keys here are'],
  ['scenario', 'wait: { altitude: { above: 1,5m } }', ':3: this looks like a decimal comma'],
  ['scenario', 'link: { loss: 0,5 %, latency: 1s }', ':3: this looks like a decimal comma'],
  ['world', 'ground: { material: ｔｉｌｅｓ }', 'Did you mean tiles?'],
  ['world', 'ground: { color: purpel }', 'Did you mean purple?'],
  ['world', 'ground: { color: "#ff00" }', 'Write six hex digits'],
  ['world', 'start:\n  yaw: 1,5deg', 'Write a decimal point, not a comma'],
  ['world', 'start: { at: [2 ft, 0] }', 'Give a number, alone or followed by m or cm or mm.'],
])('in a %s, %j is refused with its cause, and by an editor too', (kind, written, message) => {
  const { textWith, read, editor } = KINDS[kind];
  expect(() => read(textWith(written))).toThrow(message);
  expect(editor.safeParse(parse(textWith(written))).success).toBe(false);
});

test('a decimal comma with a unit is not taken for two coordinates', () => {
  expect(() => KINDS.world.read('version: 1\nstart: { at: [1,5m, 2m] }')).toThrow('looks like a decimal comma');
});

test('a version in quotes is the version, and text that looks like a word or a number stays text', () => {
  const text = 'version: "1"\nname: "1"\ndescription: yes\nsteps: [wait: 1s]';
  expect(loadScenario(saved(text))).toMatchObject({ name: '1', description: 'yes' });
  expect(KINDS.scenario.editor.safeParse(parse(text)).success).toBe(true);
  expect(loadWorld(saved('version: "1"')).version).toBe(1);
});

test('a built-in world may be named in capitals', () => {
  expect(loadScenario(saved('version: 1\nworld: Room\nsteps: [wait: 1s]')).world).toBe('room');
});

test('an object is found by its name, however the accents and spaces in it are stored', () => {
  const world = KINDS.world.read('version: 1\ngates: [{ name: cafe\u0301\u00a0door, at: [0, 0] }]');
  expect(withMoved(world, 'caf\u00e9 door', { at: [2, 0] }).gates[0].base.x).toBe(2);
});

describe('JSON with comments', () => {
  const TEXT = `// It's "mine".
{
  "version": 1, /* of the
  format */ "description": "See http://example.com, \\" // and /* this */.",
  "steps": [{ "wait": "1s" },] // the end
}`;

  test('is read without them', () => {
    expect(loadScenario(saved(TEXT, 'a.json'))).toMatchObject({
      description: 'See http://example.com, " // and /* this */.',
      steps: [{ durationMs: 1000 }],
    });
  });

  test('keeps its line numbers', () => {
    expect(() => loadScenario(saved(TEXT.replace('1s', '1'), 'a.json'))).toThrow('a.json:5: steps[0].wait');
  });

  test.each(['description: a // b', "{ description: 'a // b' }"])('is not looked for in the YAML %j', (text) => {
    expect(new YamlFile(saved(text)).data).toEqual({ description: 'a // b' });
  });
});

test.each([
  ['tabs.yml', 'tabs.yaml'],
  ['tabs', 'tabs.yaml'],
  ['tbs.yaml', 'tabs.yaml'],
  ['notes.yaml', 'notes.yaml.txt'],
])('the missing file %s gets the hint %s first', (given, meant) => {
  const folder = scratchFolder();
  for (const name of ['tabs.yaml', 'tabs.png', 'notes.yaml.txt']) saved('version: 1', name, folder);
  const hint = `file. Did you mean ${join(folder, meant)}?`;
  expect(() => loadScenario(join(folder, given))).toThrow(hint);
  expect(() => loadWorld(join(folder, given))).toThrow(hint);
  expect(() => new YamlFile(join(folder, given))).toThrow(hint);
  const scenario = saved(`version: 1\nworld: ${given}\nsteps: [wait: 1s]`, 'flight.yaml', folder);
  expect(() => loadScenario(scenario)).toThrow(`beside this one. Did you mean ${meant}?`);
});

test('a built-in name with an ending gets the name', () => {
  expect(() => loadScenario('gust.yaml')).toThrow('Did you mean gust?');
});

const QUANTITIES = { degrees, duration, kilobitsPerS, metres, metresPerS, percent, signedDuration };

test.each([
  ['duration', '99999999s', 'Write a time from 0 to 8760h, which is a year.'],
  ['duration', '-5s', 'Write a time from 0 to 8760h'],
  ['signedDuration', '-99999999s', 'Write a time from -8760h to 8760h'],
  ['percent', '101%', 'Write a percentage from 0 to 100'],
  ['metres', '60000cm', 'Write a length from -500 to 500 m.'],
  ['metres', '5ft', 'Write a length as a number, alone or followed by m or cm or mm.'],
  ['metresPerS', '200km/h', 'Write a speed from 0 to 30 m/s.'],
  ['degrees', '1rad', 'followed by deg or °.'],
  ['kilobitsPerS', '2000 Mbit/s', 'Write a rate from 1 to 1000000 kbit/s.'],
])('%s tells whether it is the size or the unit of %s that is wrong', (name, text, advice) => {
  expect(() => checkValue(text, QUANTITIES[name], 'it')).toThrow(advice);
});

test('the sign of a time in parts applies to the whole', () => {
  expect(signedDuration.parse('-1m30s')).toBe(-90_000);
});
