import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createSimulation, UsageError } from '../../../emulator/index.ts';
import { Pilot } from '../../support/pilot.ts';

function navdataOfFlight(seed, disturb = () => {}) {
  const pilot = new Pilot({ seed, world: 'room' }).connect().takeOff();
  pilot.move({ roll: 0.2, pitch: -0.3, gaz: 0.2, yaw: 0.4 }).run(2000, disturb).hover().run(1000).land();
  // An unusual wake-up makes the drone send each packet twice, by unicast and by multicast.
  return Buffer.concat(pilot.packets.filter((packet, index, all) => index === 0 || !packet.equals(all[index - 1])));
}

test('one seed and the same inputs give the same bytes, and another seed does not', () => {
  expect(navdataOfFlight(7).equals(navdataOfFlight(7))).toBe(true);
  expect(navdataOfFlight(7).equals(navdataOfFlight(8))).toBe(false);
});

test('garbage on any port leaves a flight as it was, to the byte', () => {
  const pieces = fc.constantFrom('AT*', 'REF', 'PCMD', 'CONFIG', '=', ',', '"', '\r', '\n', '\0', '-', '0.5', ' ');
  const garbage = fc.oneof(fc.uint8Array({ maxLength: 1500, size: 'max' }), fc.string({ unit: pieces, maxLength: 40 }));
  const samples = fc.sample(fc.tuple(fc.constantFrom(5554, 5555, 5556, 5556, 1), garbage), { seed: 1, numRuns: 3000 });
  const disturbed = navdataOfFlight(7, ({ drone }) => {
    for (const [port, data] of samples.splice(0, 50)) drone.receive(port, data);
  });
  expect(samples).toEqual([]);
  expect(disturbed.equals(navdataOfFlight(7))).toBe(true);
});

test('a drone starts at the origin, and time that makes no whole tick is carried over', () => {
  const sim = createSimulation();
  for (let i = 0; i < 100; i++) sim.advance(0.1);
  const { timeMs, flight, position } = sim.drone.state;
  expect([timeMs, flight]).toEqual([10, 'landed']);
  expect(Math.hypot(position.x, position.y, position.z)).toBeLessThan(0.005);
});

test('a listener may answer the drone at once', () => {
  const { drone, sim } = new Pilot().wake();
  const sizes = [];
  drone.on('datagram', ({ data }) => {
    sizes.push(data.length);
    drone.receive(5556, 'AT*CONFIG=1,"general:navdata_demo","TRUE"\r');
  });
  sim.advance(10);
  expect(sizes).toEqual([24, 500]);
});

test('waitFor gives the state of the moment, or says what it saw instead', async () => {
  const pilot = new Pilot();
  const takingOff = pilot.drone.waitFor({ flight: 'takingOff' });
  const landing = pilot.drone.waitFor({ flight: 'landing' }, { timeoutMs: 1000 });
  pilot.connect().takeOff();
  await expect(landing).rejects.toThrow(/takingOff/);
  expect(await takingOff).toMatchObject({ flight: 'takingOff', timeMs: 115 });
});

test.each([
  [{ firmware: '3.0' }, /firmware cannot be "3.0". Use one of 2.4.8/],
  [{ seed: 1.5 }, /seed cannot be 1.5. Use a whole number/],
  [{ wrold: 'room' }, /no option wrold. Did you mean world\?/],
  [{ world: 'moon' }, /moon/],
])('the options %o are refused with cause and cure', (options, message) => {
  expect(() => createSimulation(options)).toThrow(UsageError);
  expect(() => createSimulation(options)).toThrow(message);
});
