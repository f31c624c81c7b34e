import { expect, test } from 'vitest';
import { createSimulation, replay } from '../../../emulator/index.ts';
import { testApi } from '../../support/http.ts';
import { Pilot, REF } from '../../support/pilot.ts';
import { worldFile } from '../../support/worlds.ts';
import { altered, record } from '../recording/recordings.ts';

const flightsOf = ({ events }) => events.filter(({ type }) => type === 'flight').map(({ flight }) => flight);
const noticesOf = ({ events }) => events.filter(({ type }) => type === 'notice').map(({ message }) => message);

test.each([
  { firmware: '2.4.8' },
  { firmware: '1.7.4' },
  { set: { 'control:flight_without_shell': true, 'control:altitude_max': 500 } },
])('a drone with %j starts where its take-off would have ended, and stays there', (options) => {
  const flown = new Pilot(options).connect().takeOff();
  const started = new Pilot({ ...options, hovering: true });
  expect(started.state).toMatchObject({ flight: 'hovering', timeMs: 0 });
  expect(started.state.position.z).toBeCloseTo(flown.state.position.z, 1);

  started.connect().run(3000, ({ state }) => expect(state.position.z).toBeCloseTo(flown.state.position.z, 1));
  expect(started.bits.flying).toBe(true);
  expect(started.controlState).toEqual(flown.controlState);
});

test("a client's usual start-up leads straight to flight, with no finding, and then it can land", () => {
  const pilot = new Pilot({ hovering: true }).connect().send('FTRIM');
  pilot.sim.advance(3000);
  pilot.connect().run(500);
  expect(noticesOf(pilot)).toEqual([expect.stringMatching(/ignores commands to land until/)]);

  pilot.takeOff().send('FTRIM').run(100).land();
  expect(flightsOf(pilot)).toEqual(['hovering', 'landing', 'landed']);
  expect(pilot.codes).toEqual([]);
});

test('once the client has taken over, its mistakes count', () => {
  const pilot = new Pilot({ hovering: true });
  pilot.ref = REF.fly;
  pilot.connect().run(2000).send('FTRIM').sim.advance(500);
  expect(pilot.codes).toEqual(['trim-in-flight', 'watchdog-gap']);
  expect(noticesOf(pilot)).toEqual([]);
});

test('before the client has taken over, an emergency still cuts the motors and an empty battery still lands it', () => {
  const cut = new Pilot({ hovering: true }).connect().toggleEmergency();
  expect(cut.state.flight).toBe('emergency');

  const { drone, sim } = new Pilot({ hovering: true });
  drone.apply({ battery: '4%' });
  sim.advance(4000);
  expect(drone.state).toMatchObject({ flight: 'landed', crashed: false });
});

test('a command to land that is ignored does not pass a scenario', () => {
  const { sim } = new Pilot({ hovering: true, scenario: 'low-battery' }).connect().run(7500);
  expect(sim.scenario.result.failure.message).toMatch(/command: land/);
});

test('a reset brings every drone back to its hover', () => {
  const simulation = createSimulation({ hovering: true, drones: 2, world: 'field' });
  const start = simulation.drones.map(({ state }) => state.position);
  simulation.drone.apply({ emergency: 'user' });
  simulation.advance(1000);
  simulation.reset();
  expect(simulation.drones.map(({ state }) => [state.flight, state.position])).toEqual(
    start.map((position) => ['hovering', position]),
  );
});

test('a world with no room to take off is refused', () => {
  const world = worldFile({ boxes: [{ at: [0, 0, 0.4], size: [2, 2, 0.1] }] });
  expect(() => createSimulation({ world, hovering: true })).toThrow(/cannot start in a hover.*Clear the space/);
});

test('over HTTP, each reset chooses where the drone starts', async () => {
  const { post } = await testApi({ paused: true });
  expect((await post('/api/reset', { hovering: true })).json.flight).toBe('hovering');
  expect((await post('/api/reset')).json.flight).toBe('landed');
  expect((await post('/api/reset', { hover: true })).json.error).toMatch(/hover is not a known key/);
});

test('a recording replays both a start and a reset in a hover', async () => {
  const { file } = await record({ hovering: true }, (pilot) => {
    for (const hovering of [false, true, undefined]) {
      pilot.connect();
      pilot.sim.resetTo({ hovering });
    }
    pilot.connect();
  });
  expect(await replay(file)).toMatchObject({ identical: true, ending: 'closed' });
  const plainReset = (lines) => lines.find((line) => line[1] === 'reset').pop();
  expect((await replay(altered(file, plainReset))).identical).toBe(false);
});

test('a low battery does not refuse the take-off command that only takes over the hover', () => {
  const pilot = new Pilot({ hovering: true }).connect();
  pilot.drone.apply({ battery: '15%' });
  expect(pilot.takeOff().codes).toEqual([]);
});
