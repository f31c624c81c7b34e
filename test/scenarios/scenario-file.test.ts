import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSimulation, startEmulator, UsageError } from '../../emulator/index.ts';
import { loadWorld } from '../../scenarios/files/load-world.ts';
import { scratchFolder } from '../support/scratch.ts';

function saved(content, name = 'a.yaml', folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const TEXT = `version: 1
drone: { firmware: 2.3.3, battery: 40 }
steps:
  - wait: 1.1s
  - battery: 15
    for: 2s
  - place: { at: [0.7, 0], yaw: 90 }
  - expect: { battery: { above: 20 } }
    within: 3s
`;

/** All but the words, which a report takes from the file. */
function outcomeOf(content) {
  const sim = createSimulation({ scenario: saved(content) });
  sim.advance(4000);
  const { status, steps } = sim.scenario.result;
  return { status, times: steps.map(({ endMs }) => endMs), state: sim.drone.state };
}

const SAVED_AS = Object.entries({
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'JSON and a $schema': (text) => JSON.stringify({ $schema: './schema.json', ...parse(text) }, null, '\t'),
});

test.each([
  ...SAVED_AS,
  ['milliseconds', (text) => text.replace('1.1s', '1100ms').replace('2s', '2000ms')],
  ['spaces before units', (text) => text.replace('2s', '2 s').replace('15', '15\u00a0%').replace('1.1s', '1.1\u202fS')],
  ['other units', (text) => text.replace('15', '15%').replace('0.7', '70 cm').replace('90', '90°')],
  ['quoted numbers', (text) => text.replace('15', '"15"').replace('40', "'40%'")],
])('a scenario with %s runs the same', (_, change) => {
  const plain = outcomeOf(TEXT);
  expect(plain).toMatchObject({ status: 'passed', times: [1100, 1100, 1100, 3100] });
  expect(outcomeOf(change(TEXT))).toEqual(plain);
});

const WORLD = 'version: 1\nwind: { speed: 2, from: 90 }\nboxes:\n  - { at: [0.7, 2], size: [1, 1, 1.1] }\n';

test.each([
  ...SAVED_AS,
  [
    'units',
    (text) => text.replace('2,', '7.2 km/h,').replace('90', '90°').replace('0.7', '70cm').replace('1.1', '1.1 m'),
  ],
])('a world with %s is the same', (_, change) => {
  expect(loadWorld(saved(change(WORLD)))).toEqual(loadWorld(saved(WORLD)));
});

test("a scenario's world is found beside it, and is recognised in a running simulation", () => {
  const folder = scratchFolder();
  const world = saved(WORLD, 'yard.yaml', folder);
  const scenario = saved('version: 1\nworld: yard.yaml\nsteps: [wait: 1s]', 'a.yaml', folder);
  expect(createSimulation({ scenario }).world.name).toBe('yard');
  expect(createSimulation({ world: relative('.', world) }).run(scenario).result.name).toBe('a');
});

test.each([
  ['- batery: 15', /:4: steps\[1\].batery is not a known key.* Did you mean battery\?/],
  ['- wait: { flght: hovering }', /:4: steps\[1\].wait.flght is not a known key.* Did you mean flight\?/],
  ['- wait:\n    flight:\n      - landed\n      - hoverin', /:7: .*flight\[1\] cannot be "hoverin".* mean hovering\?/],
  ['- wait: { command: { config: general:navdata_dem } }', /:4: .* Did you mean general:navdata_demo\?/],
  ['- loseCommand: lnd', /:4: .* Did you mean land\?/],
  ['- loseCommand: { matching: lnd }', /:4: .*matching cannot be "lnd".* Did you mean land\?/],
  [
    '- link: { loss: 30%, for: 5s }',
    /:4: steps\[1\].link.for is not a known key. Put it beside "link", not inside it.$/,
  ],
  ['- link: { loss: 30%, for: 5 }', 'Put it beside "link"'],
  ['- expect: { flight: landed, within: 5s }', 'expect.within is not a known key. Put it beside "expect"'],
  ['- expect: { not: { flight: landed, within: 5s } }', 'Put it beside "expect"'],
  ['- expect: { near: { at: [0, 0] }, within: 0.4 }', 'Put it under "near".'],
  ['firmware: 2.3.3', ':4: firmware is not a known key. Put it under "drone".'],
  ['firmware: 2.3', 'Put it under "drone".'],
  ['- flight: landed', 'Put it under "wait" or "expect"'],
  ['- gust: { from: 90 }\n  speed: 2', 'Put it under "gust".'],
  ['- gusts: { speed: 2 }', 'Did you mean gust?'],
  ['- wait: 1s\n  name: pause', 'name is not a known key. The keys here are wait,'],
  ['- wait: hovering', /cannot be "hovering". Did you mean { flight: hovering }\? Write a time with its unit/],
  ['- expect: hovering', /"hovering". Give a condition, as in { flight: hovering }.$/],
  ['- motor: 1', 'motor cannot be 1. Give keys and values, as in { number: 1, power: 80% }.'],
  ['- wind: 5', 'wind cannot be 5. Give keys and values, as in { speed: 2, from: 90, gusts: 0.5 }.'],
  ['- reboot', 'steps[1] cannot be "reboot". Give keys and values, as in { reboot: true }.'],
  ['- land', 'steps[1] cannot be "land". Give keys and values. The keys here are wait,'],
  ['- battery:15%', 'cannot be "battery:15%". Add a space after the colon, as in { battery: 15% }.'],
  ['- wait: {flight:hovering}', 'is not a known key. Add a space after the colon, as in { flight: hovering }.'],
  ['- "battery:\\e[2J"', 'as in { battery: \\x1b[2J }.'],
  ['- wait: 2', ':4: steps[1].wait cannot be 2. Without a unit it is ambiguous: write 2s or 2ms.'],
  ['- wait: 1,5s', ':4: steps[1].wait cannot be "1,5s". Write a decimal point'],
  ['- wait: 2m', ':4: steps[1].wait cannot be "2m". Write a time with its unit'],
  ['- wait:', ':4: steps[1].wait is empty. Give a condition, as in { flight: hovering }. Or: Write a time'],
  ['- battery: 0.15', ':4: steps[1].battery cannot be 0.15. Without its sign it is ambiguous: write 15% or 0.15%.'],
  ['- clockOffset: −5s', 'Write a plain hyphen'],
  ['- wait: 1s\n  battery: 15', ':4: steps[1] is not valid. A step either waits, expects or acts.'],
  ['- wait: { flight: landed }\n- within: 20s', /:5: steps\[2\] is not valid.* step above, remove its dash.$/],
  ['- wait: { flight: landed }\n  for: 1s', 'Put "for" inside the condition'],
  ['- expect: { any: [command: land, command: hover] }', 'This cannot hold at once. Add "within".'],
  ['- expect: { flight: landed, for: 2s }\n  within: 1s', 'at least as long as the "for"'],
  ['- expect: { not: { command: land } }\n  within: 1s', 'This holds at once, since nothing has happened yet.'],
  ['never: { crashd: true }', /:4: never.crashd is not a known key.* Did you mean crashed\?/],
  ['world: rom', /:4: world "rom" is neither built in nor a file.* Did you mean room\?/],
  ['name: "two\\nlines"', ':4: name cannot be "two\\nlines". Give one line of plain text'],
  ['drones: 500', ':4: The drones cannot be 500.'],
  ['drone:\n  set: { control:altitude_max: high }', ':5: Cannot set control:altitude_max'],
  ['- usbKey: true\ndrone: { firmware: 1.7.4 }', ':4: Firmware 1.7.4 has no USB recording'],
])('%j is refused with its line, cause and cure', (lines, message) => {
  const start = () => createSimulation({ scenario: saved(`version: 1\nsteps:\n- wait: 1s\n${lines}\n`) });
  expect(start).toThrow(UsageError);
  expect(start).toThrow(/a\.yaml:\d+: /);
  expect(start).toThrow(message);
});

test.each([
  ['scenario', WORLD, /^[^\n]*a\.yaml:1: this is a world, not a scenario. Use --world, or the option "world".$/],
  ['world', TEXT, /^[^\n]*a\.yaml:1: this is a scenario, not a world. Use --scenario, or the option "scenario".$/],
  ['scenario', 'version: 1', ':1: steps is missing.'],
  ['scenario', `${TEXT}wind: { speed: 2 }`, ':10: wind is not a known key.'],
])('a file given as a %s is called the other kind only if all its keys are: %j', (option, content, message) => {
  expect(() => createSimulation({ [option]: saved(content) })).toThrow(message);
});

test('a name that is no scenario gets the nearest', () => {
  expect(() => createSimulation({ scenario: 'low-batery' })).toThrow('Did you mean low-battery?');
});

test('a name that holds the given word is suggested before one that is two slips away', async () => {
  await expect(startEmulator({ port: 1 })).rejects.toThrow('no option port. Did you mean portOffset or httpPort?');
  await expect(startEmulator({ hos: 1 })).rejects.toThrow('no option hos. Did you mean host?');
});
