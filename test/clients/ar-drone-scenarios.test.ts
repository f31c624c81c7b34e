import arDrone from 'ar-drone';
import { expect, onTestFinished, test, vi } from 'vitest';
import flyCarefully from '../../docs/examples/careful.cjs';
import { createMemorySocket, createSimulation } from '../../emulator/index.ts';
import { builtInScenarioNames } from '../../scenarios/files/load-scenario.ts';

const FOR_A_HOVER = builtInScenarioNames().filter((name) => name !== 'video-stall' && name !== 'navdata-loss');

function flyPlainly(client, onEnd) {
  client.takeoff();
  client.after(20_000, () => client.land()).after(8000, onEnd);
}

function play(scenario, fly) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  vi.clearAllTimers();
  const simulation = createSimulation({ scenario });
  let ended = false;
  fly(arDrone.createClient({ socket: createMemorySocket(simulation), ip: '127.0.0.1' }), () => (ended = true));
  while (!ended && simulation.timeMs < 60_000) vi.advanceTimersByTime(5);
  const warnings = simulation.drone.findings.filter(({ level }) => level === 'warning').map(({ code }) => code);
  return { ...simulation.scenario.finish(), ended, warnings };
}

test.each(FOR_A_HOVER)('the careful example passes %s with no warning', (scenario) => {
  const { failure, ended, warnings } = play(scenario, flyCarefully);
  expect({ failure, ended, warnings }).toEqual({ failure: undefined, ended: true, warnings: [] });
});

test('a plain flight fails the scenarios that need it to react', () => {
  const results = FOR_A_HOVER.map((scenario) => play(scenario, flyPlainly));
  expect(results.filter(({ status }) => status !== 'passed').map(({ name, status }) => `${name} ${status}`)).toEqual([
    'emergency failed',
    'flat-battery failed',
    'lost-ack failed',
    'low-battery failed',
    'motor-failure failed',
    'reboot failed',
    'sonar-failure failed',
    'takeoff-emergency failed',
  ]);
});
