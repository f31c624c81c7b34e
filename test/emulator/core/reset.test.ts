import { expect, test } from 'vitest';
import { createSimulation } from '../../../emulator/index.ts';
import { Pilot } from '../../support/pilot.ts';

const MISCHIEF = [
  { wind: { speed: 2, gusts: 1 } },
  { move: { name: 'roundel', at: [0, 0] } },
  { motor: { number: 1, power: 90 } },
  { sensor: { name: 'gyro', fault: 'noise', size: 3 } },
  { battery: 30 },
  { clockOffset: '5s' },
  { link: { loss: 10, latency: '50ms' } },
];

function flight(sim) {
  const pilot = new Pilot({}, sim).connect('full').configure('detect:detect_type', 12);
  pilot.drone.apply({ link: { loss: 20, direction: 'down' } });
  pilot.takeOff().move({ roll: 0.1, pitch: 0.3, yaw: 0.2 }).run(1500).hover().run(500);
  return Buffer.concat(pilot.packets);
}

test.each([
  ['2.4.8', { emergency: 'cutout' }],
  ['1.7.4', { reboot: true }],
])('on %s, a simulation that is reset after %j flies as a fresh one does, to the byte', (firmware, last) => {
  const options = { firmware, drones: 2, seed: 5, set: { 'control:altitude_max': 2500 } };
  const sim = createSimulation(options);
  const fresh = { state: sim.drone.state, config: sim.drone.config, world: sim.world };
  const pilot = new Pilot({}, sim).connect().useIds().configure('control:euler_angle_max', 0.1).send('NOPE').takeOff();
  for (const drone of sim.drones) for (const action of MISCHIEF) drone.apply(action);
  pilot.run(1235).drone.apply(last);
  pilot.run(505);

  sim.reset();
  const { state, config, faults, findings, commands, events } = sim.drone;
  expect({ state: { ...state, timeMs: 0 }, config, world: sim.world }).toEqual(fresh);
  expect([faults, findings, commands, events]).toEqual([[], [], [], [{ type: 'reset', timeMs: sim.timeMs }]]);
  expect(pilot.events.at(-1).type).toBe('reset');
  expect(flight(sim).equals(flight(createSimulation(options)))).toBe(true);
});

test('a wait goes on across a reset, and a fault from before cannot undo a later one', async () => {
  const sim = createSimulation();
  const old = sim.drone.apply({ battery: 50 });
  const wait = sim.drone.waitFor({ battery: { below: 20 } });
  sim.reset();
  sim.drone.apply({ battery: 15 });
  old.undo();
  sim.advance(5);
  expect((await wait).battery).toBe(15);
});
