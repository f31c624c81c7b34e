import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createSimulation } from '../../../emulator/index.ts';
import { Pilot, REF } from '../../support/pilot.ts';
import { worldFile } from '../../support/worlds.ts';

const DEG = Math.PI / 180;
const hovering = (sections, options = {}) => new Pilot({ world: worldFile(sections), ...options }).connect().takeOff();
const wallAt = (x) => ({ walls: [{ from: [x + 0.1, 9], to: [x + 0.1, -9], height: 5 }] });
const crashes = ({ events }) => events.filter(({ type }) => type === 'crash');

describe.each([1, 2, 3])('seed %i', (seed) => {
  test('the indoor hull bounces off a gentle touch and flies on', () => {
    const pilot = hovering(wallAt(1.2), { seed }).move({ pitch: -0.4 });
    pilot.until(() => pilot.state.position.x > 0.8);
    expect(pilot.state.velocity.x).toBeGreaterThan(0.5);
    pilot.until(() => pilot.state.velocity.x < -0.1, 1000);
    pilot.run(2000).move({ pitch: 0.4 }).run(1500).hover().until('hovering');
    expect(pilot.state).toMatchObject({ emergency: null, crashed: false });
    expect(pilot.state.position.z).toBeGreaterThan(0.5);
  });

  test('the same touch stops a bare rotor, and the fall is the crash', () => {
    const pilot = hovering(wallAt(1.2), { seed, hull: 'outdoor' }).move({ pitch: -0.4 }).until('emergency');
    expect(pilot.state).toMatchObject({ emergency: 'cutout', crashed: false, hull: 'outdoor' });
    expect(pilot.run(1500).state.crashed).toBe(true);
  });

  test('a hard hit cuts out, and is one crash', () => {
    const pilot = hovering(wallAt(8), { seed }).move({ pitch: -1 }).until('emergency').run(3000);
    expect(pilot.bits).toMatchObject({ emergency: true, cutout: true, flying: false });
    expect(crashes(pilot)).toEqual([expect.objectContaining({ speedMps: expect.closeTo(2.6, 0) })]);
  });

  test.each(['indoor', 'outdoor'])('landings with the %s hull, on furniture and at speed, are no crash', (hull) => {
    const pilot = hovering({ boxes: [{ at: [2.5, 0], size: [3, 3, 0.4] }] }, { seed, hull }).move({ pitch: -0.3 });
    pilot
      .until(() => pilot.state.position.x > 1.8)
      .hover()
      .run(3000)
      .land()
      .run(1000);
    expect(pilot.state.position.z).toBeCloseTo(0.4, 2);
    pilot.takeOff().move({ pitch: -1, gaz: 1 }).run(3000).land().run(2000);
    expect(pilot.state.position.z).toBeCloseTo(0, 2);
    expect(pilot.events.filter(({ type }) => type === 'crash' || type === 'emergency')).toEqual([]);
  });
});

test('a ceiling reaches the rotors through the indoor hull', () => {
  const pilot = hovering({ boxes: [{ at: [0, 0, 1.5], size: [9, 9, 0.1] }] })
    .move({ gaz: 0.3 })
    .until('emergency');
  expect(pilot.state).toMatchObject({ emergency: 'cutout', crashed: false });
  expect(pilot.state.position.z).toBeCloseTo(1.37, 1);
});

test('a fall without power is a crash, which lasts through the boot until the next take-off', () => {
  const pilot = hovering({}, { noise: 0 });
  pilot.ref = REF.land;
  pilot.drone.apply({ reboot: true });
  expect(pilot.run(1000).state).toMatchObject({ powered: false, crashed: true });
  expect(pilot.run(3000).state).toMatchObject({ powered: true, crashed: true, emergency: null });
  expect(crashes(pilot)).toEqual([expect.objectContaining({ speedMps: expect.closeTo(3.5, 0) })]);
  expect(pilot.connect().takeOff().state.crashed).toBe(false);
});

describe('two drones', () => {
  /** Both hover, the second `gapM` to the left of the first. */
  function pair(gapM) {
    const sim = createSimulation({ world: 'field', drones: 2, noise: 0 });
    const [one, other] = sim.drones.map((drone) => new Pilot({}, sim, drone));
    other.drone.board.quadrotor.place({ position: { x: 0, y: gapM, z: 0 }, attitude: other.state.attitude });
    other.send('REF', REF.fly);
    return [one.connect().takeOff(), other];
  }

  test('nudge each other and fly on', () => {
    const [one, other] = pair(1.2);
    one.move({ roll: -0.4 }).until(() => other.state.velocity.y > 0.2, 4000);
    expect(other.state.position.y - one.state.position.y).toBeCloseTo(0.52, 1);
    one.hover().run(4000);
    for (const { state } of [one, other]) expect(state).toMatchObject({ flight: 'hovering', crashed: false });
  });

  test('both crash in a hard hit', () => {
    const [one, other] = pair(8);
    one.move({ roll: -1 }).until('emergency');
    for (const { state } of [one, other]) expect(state).toMatchObject({ emergency: 'cutout', crashed: true });
    expect(crashes(one)).toEqual(crashes(other));
    expect(other.run(1000).state.position.y).toBeGreaterThan(8.1);
  });
});

test('the wind of a world file blows from where it says', () => {
  const { velocity } = hovering({ wind: { speed: 1, from: 90 } }, { noise: 0 })
    .move({})
    .run(10_000).state;
  expect(velocity.y).toBeCloseTo(1, 0);
  expect(velocity.x).toBeCloseTo(0, 0);
  expect(() => createSimulation({ world: worldFile({ wind: { speed: -1 } }) })).toThrow(/wind\.speed/);
});

test.each([
  [{ slope: 10 }, { pitchRad: 10 * DEG, rollRad: 0 }, ['trim-on-slope']],
  [{ slope: 10, yaw: 90 }, { pitchRad: 0, rollRad: -10 * DEG }, ['trim-on-slope']],
  [{ slope: -2 }, { pitchRad: -2 * DEG, rollRad: 0 }, []],
])('a drone starts on a ramp of %o and stays there', (ramp, { pitchRad, rollRad }, codes) => {
  const world = worldFile({ boxes: [{ at: [0, 0], size: [3, 3, 0.3], ...ramp }] });
  const pilot = new Pilot({ world, drones: 3 });
  const start = pilot.state;
  expect(start.position.z).toBeCloseTo(0.3 / Math.cos(ramp.slope * DEG), 4);
  pilot.connect().run(10_000).send('FTRIM');
  for (const axis of 'xyz') expect(pilot.state.position[axis]).toBeCloseTo(start.position[axis], 3);
  expect(pilot.state.attitude).toMatchObject({
    pitchRad: expect.closeTo(pitchRad, 3),
    rollRad: expect.closeTo(rollRad, 3),
  });
  expect(pilot.codes).toEqual(codes);
  expect(pilot.sim.drones.map(({ state }) => state.crashed)).toEqual([false, false, false]);
  expect(pilot.takeOff().state.crashed).toBe(false);
});

test('no commands, wind or walls give a state that is not finite, or a drone outside the room', () => {
  const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((hundredths) => hundredths / 100);
  const stick = fc.oneof({ arbitrary: between(-1, 1), weight: 8 }, fc.constantFrom(1e30, -Infinity, Number.NaN));
  const order = fc.record({
    sticks: fc.record({ roll: stick, pitch: stick, gaz: stick, yaw: stick }),
    also: fc.constantFrom('nothing', 'flip', 'animate', 'emergency', 'land', 'trim', 'toss'),
    choice: fc.nat(15),
    durationMs: fc.integer({ min: 100, max: 1500 }),
  });
  const flight = fc.record({
    options: fc.record({
      seed: fc.nat(1000),
      hull: fc.constantFrom('indoor', 'outdoor'),
      drones: fc.constantFrom(1, 2),
    }),
    halfM: between(2, 8),
    heightM: between(1.5, 6),
    thickness: fc.constantFrom(0.001, 0.02, 0.2),
    wind: fc.record({ speed: fc.oneof(between(0, 3), between(0, 30)), from: between(0, 360), gusts: between(0, 4) }),
    thing: fc.record({ yaw: between(0, 360), slope: between(-90, 90) }),
    orders: fc.array(order, { minLength: 8, maxLength: 12 }),
  });
  const seen = new Set();

  const property = fc.property(flight, ({ options, halfM, heightM, thickness, wind, thing, orders }) => {
    const corners = [
      [halfM, halfM],
      [-halfM, halfM],
      [-halfM, -halfM],
      [halfM, -halfM],
    ];
    const world = worldFile({
      wind,
      walls: corners.map((from, index) => ({ from, to: corners[(index + 1) % 4], height: heightM, thickness })),
      boxes: [
        { at: [0, 0, heightM], size: [2 * halfM, 2 * halfM, thickness] },
        { at: [halfM, 0, 0.5], size: [2, 2, thickness], ...thing },
      ],
      gates: [{ at: [-1.5, 0], yaw: thing.yaw, width: 1, height: 1, thickness }],
    });
    const pilot = new Pilot({ world, ...options });
    const { quadrotor } = pilot.drone.board;
    const check = () => {
      for (const { state, board } of pilot.sim.drones) {
        const { estimate, battery, pose, pwm } = board.quadrotor;
        const { x, y, z } = pose.position;
        const numbers = [state.velocity, state.attitude, estimate.attitude, pwm].flatMap(Object.values);
        if (![...numbers, estimate.altitudeM, battery.voltageV].every(Number.isFinite)) throw new Error('Not finite.');
        if (!(Math.max(Math.abs(x), Math.abs(y)) < halfM && z > 0 && z < heightM))
          throw new Error(`At ${pose.position}.`);
        seen.add(state.flight).add(state.emergency);
      }
    };
    const limits = { euler_angle_max: 1, control_vz_max: 4000, control_yaw: 12, altitude_max: 100_000 };
    for (const [key, value] of Object.entries(limits)) pilot.configure(`control:${key}`, value);
    pilot.ref = REF.fly;
    pilot.run(4500, check);
    for (const { sticks, also, choice, durationMs } of orders) {
      if (pilot.state.emergency || also === 'emergency') pilot.toggleEmergency();
      pilot.ref = also === 'land' ? REF.land : REF.fly;
      if (also === 'flip') pilot.configure('control:flight_anim', `${16 + (choice % 4)},15`);
      if (also === 'animate') pilot.configure('control:flight_anim', `${choice},1000`);
      if (also === 'trim') pilot.send('FTRIM');
      if (also === 'toss')
        Object.assign(quadrotor.velocity, { x: 20 * Math.cos(choice), y: 20 * Math.sin(choice), z: choice });
      pilot.move(sticks).run(durationMs, check);
    }
  });
  // Few random flights are high and calm enough for a flip to be allowed, so one is made so.
  const calmFlip = {
    options: { seed: 1, hull: 'indoor', drones: 1 },
    halfM: 2,
    heightM: 6,
    thickness: 0.001,
    wind: { speed: 0, from: 0, gusts: 0 },
    thing: { yaw: 0, slope: 0 },
    orders: [
      { sticks: { gaz: 0.3 }, also: 'nothing', choice: 0, durationMs: 2000 },
      { sticks: {}, also: 'flip', choice: 0, durationMs: 300 },
      { sticks: {}, also: 'toss', choice: 0, durationMs: 1500 },
    ],
  };
  fc.assert(property, { seed: 1, numRuns: 30, examples: [[calmFlip]] });
  expect([...seen]).toEqual(expect.arrayContaining(['flying', 'flipping', 'landing', 'cutout']));
}, 60_000);
