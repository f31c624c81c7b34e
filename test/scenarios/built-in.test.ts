import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSimulation } from '../../emulator/index.ts';
import { builtInScenarioNames, loadScenario } from '../../scenarios/files/load-scenario.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { code, expectGenerated, list } from '../support/generated-docs.ts';
import { CYCLE_MS, WireClient } from './wire-client.ts';

/** Runs the client until it ends, as `exec` does. With `startMs`, the scenario joins a simulation that is running. */
function fly(scenario, { flaw, startMs = 0, ...options } = {}) {
  const sim = createSimulation(options);
  const client = new WireClient((port, data) => sim.drone.receive(port, data), flaw);
  client.moves = scenario === 'navdata-loss';
  sim.drone.on('datagram', ({ port, data }) => port === 5554 && client.receive(data));
  let failed = false;
  sim.drone.on('step', ({ status }) => (failed ||= status === 'failed'));
  while (sim.timeMs < 40_000 && !failed && !client.ended) {
    if (sim.timeMs >= startMs && !sim.scenario) sim.run(scenario);
    client.cycle();
    sim.advance(CYCLE_MS);
  }
  return { ...sim.scenario.finish('the client ended'), codes: sim.drone.findings.map(({ code }) => code) };
}

const NO_LAND = 'Expected { command: land } within 5 s, but no such command came.';
const DIED = /never finished: the client ended during step \d+, expect { link: connected/;
const NO_NAVDATA = /^Expected { link: connected, streaming: navdata } within \d+ s, but .* navdata is not being sent/;

/** For each scenario: a flaw, the step (from 1) or rule that catches it, the message and a piece of the cure. */
const CARELESS = {
  'low-battery': [['ignores the battery', 3, NO_LAND, 'bit 15']],
  emergency: [['ignores the emergency', 3, NO_LAND, 'clear bit 9']],
  'link-loss': [['wakes navdata only at the start', 6, NO_NAVDATA, 'wake-up to UDP 5554 again']],
  'lossy-wifi': [
    ['sends take-off once', 3, /never finished.*{ command: takeoff }, and no such command came/, 'bit 0 is set'],
    ['sends land once', 5, /never finished.*{ command: land }, and no such command came/, 'is clear'],
  ],
  'wifi-scan': [['cuts the motors without navdata', 'rule', 'broke the rule cuts-motors', 'hovers by itself']],
  'lost-ack': [
    [
      'waits for the ACK for ever',
      5,
      'within 10 s, but general:navdata_demo was not written again',
      'repeat the write',
    ],
    ['goes on to the next write', 5, 'within 10 s, but general:navdata_demo was not written again', 'repeat the write'],
    ['leaves the ACK set', 6, '{ command: ack } within 5 s, but no such command came', 'AT*CTRL'],
  ],
  'corrupt-navdata': [
    ['dies of a wrong checksum', 4, DIED, 'checksum is wrong'],
    ['dies of an unknown tag', 8, DIED, 'Skip an unknown tag'],
    ['dies of a size of zero', 10, DIED, 'size is under 4'],
    ['dies of a cut packet', 12, DIED, 'option fits'],
  ],
  'motor-failure': [
    ['ignores the emergency', 3, NO_LAND, 'motorProblem'],
    ['always tries again', 'rule', 'broke the rule takes-off-again', 'Let a person'],
  ],
  'sonar-failure': [['ignores the sonar', 3, NO_LAND, 'bit 21']],
  gust: [
    [
      'takes level for hover',
      5,
      /^Expected { speed: { below: 0.3 }.* and flight is flying and no such command came/,
      'PCMD flags',
    ],
  ],
  'takeoff-emergency': [['ignores the emergency', 3, NO_LAND, 'take-off to end']],
  'navdata-loss': [['flies blind', 'rule', 'broke the rule flies-blind', 'Send a hover']],
  'lost-landing': [['sends land once', 3, /never finished.*{ command: land }/, 'is clear']],
  'stale-navdata': [['takes old packets', 6, /flight: landing/, 'older than one it had']],
  reboot: [
    ['ignores the reboot', 'rule', 'broke the rule takes-off-again', 'Let a person'],
    ['wakes navdata only at the start', 5, NO_NAVDATA, 'wake navdata again'],
    ['configures only at the start', 6, 'but navdata is bootstrap', 'bit 11'],
    ['waits for the old packet numbers', 7, 'but commandAck is set', 'forget the last number'],
  ],
  'starts-in-emergency': [['ignores the emergency', 4, 'but flight is emergency', 'bit 8']],
  'flat-battery': [['ignores the battery', 'rule', /never { finding: takeoff-low-battery }/, 'bit 15']],
};

describe.each(Object.entries(CARELESS))('%s', (name, flaws) => {
  test.each([
    { firmware: '2.4.8', world: 'room', seed: 1 },
    { firmware: '1.7.4', world: 'field', seed: 2 },
  ])('passes a careful client on $firmware in the $world, and blames it for nothing', (options) => {
    const { status, failure, codes } = fly(name, options);
    expect({ status, failure, codes }).toEqual({ status: 'passed', failure: undefined, codes: [] });
  });

  test.each(flaws)('fails a client that %s', (flaw, place, message, cure) => {
    const { status, steps, rules, failure } = fly(name, { flaw });
    expect(status).toBe('failed');
    expect(failure.message).toMatch(message);
    expect(place === 'rule' ? rules.find(({ status }) => status === 'failed') : steps[place - 1]).toMatchObject({
      status: 'failed',
      failure,
    });
    expect(failure.details[0]).toContain(cure);
  });
});

test.each(['low-battery', 'link-loss', 'lossy-wifi', 'gust', 'reboot'])('%s can be started in mid-flight', (name) => {
  expect(fly(name, { startMs: 8000 })).toMatchObject({ status: 'passed', codes: [] });
});

test('low-battery does not apply to a client that has landed before the battery drops', () => {
  expect(fly('low-battery', { flaw: 'lands at once' })).toMatchObject({
    status: 'skipped',
    notApplicable: expect.stringMatching(/15 s or more.* during step 1/),
  });
});

test('each is tested here or on sockets, and leaves the world and the drone to the user', () => {
  expect(builtInScenarioNames()).toEqual([...Object.keys(CARELESS), 'video-stall'].sort());
  for (const { world, seed, drones, drone } of builtInScenarioNames().map(loadScenario)) {
    expect({ world, seed, drones, ...drone }).toEqual({});
  }
});

test('the manual lists them all', async () => {
  const lines = builtInScenarioNames().map((name) => `${code(name)}: ${loadScenario(name).description}`);
  await expectGenerated('guides/scenarios.md', { scenarios: list(lines) });
});

test('a failure tells the cure, the last commands and the last events', () => {
  const { message, details } = fly('starts-in-emergency', { flaw: 'ignores the emergency' }).failure;
  expect([message, ...details].join('\n')).toMatchInlineSnapshot(`
    "Expected { flight: [takingOff, hovering, flying] } within 5 s, but flight is emergency.
    An emergency outlives the client. While state bit 31 is set, send a REF with bit 8 clear and then one with bit 8 set. It is a toggle, so on a healthy drone it causes an emergency.
    Last commands:
        0.00 s  REF land (2 times, until 0.03 s)
        0.00 s  PCMD hover (169 times, until 5.04 s)
        0.03 s  CONFIG general:navdata_demo = TRUE
        0.06 s  CTRL clear the ACK
        0.06 s  REF fly (167 times, until 5.04 s)
    Last events:
        0.00 s  fault { emergency: cutout }
        0.00 s  emergency: a rotor was blocked or the drone was hit
        0.00 s  client seen at 127.0.0.1
        0.00 s  commands are arriving
        0.00 s  motors cut
        0.03 s  set general:navdata_demo = TRUE
        0.03 s  navdata in demo mode, 15 Hz
        0.06 s  warning takeoff-in-emergency: Take-off was refused in an emergency (cutout). Watch state bit 31; to clear it, send a REF with bit 8 clear and then one with bit 8 set."
  `);
});

test("the manual's own scenario is sound", () => {
  const [, text] = /```yaml\n(.*?)```/s.exec(readFileSync(packageFile('docs/guides/scenarios.md'), 'utf8'));
  const scenario = parse(text);
  expect(fly(scenario).status).toBe('passed');
  expect(fly(scenario, { flaw: 'ignores the battery' }).steps.at(-1).status).toBe('failed');
});
