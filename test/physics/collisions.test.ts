import { Vec3 } from 'cannon-es';
import { describe, expect, test } from 'vitest';
import { rotationOf } from '../../physics/maths.ts';
import { seededRandom } from '../../physics/random.ts';
import { Scenery } from '../../physics/scenery.ts';
import { box, createFlight, DEG, deviation, expectBetween, LEVEL, mean, UPRIGHT } from './flight.ts';

const HULLS = ['indoor', 'outdoor'] as const;

/** A drone with its motors off, thrown from a height of 50 m. */
function thrown(hull, solids, velocity, attitude = LEVEL) {
  const flight = createFlight({ solids });
  flight.drone.hull = hull;
  flight.drone.place({ position: { x: 0, y: 0, z: 50 }, attitude });
  Object.assign(flight.drone.velocity, velocity);
  return flight;
}

describe('hulls', () => {
  test.each([
    ['indoor', 0.51, 0.13],
    ['outdoor', 0.45, 0.12],
  ])('the %s hull is %f m across and %f m high', (hull, acrossM, highM) => {
    const reachM = (axis, solid) => {
      const { drone, until, position } = thrown(hull, [solid], { [axis]: 0.1 });
      drone.pushMps2.set(0, 0, 9.81);
      until(() => drone.velocity[axis] < 0.09);
      return position[axis];
    };
    expect(2 * (0.5 - reachM('y', box([0, 1, 50], [9, 1, 9])))).toBeCloseTo(acrossM, 2);
    expect(50.5 - reachM('z', box([0, 0, 51], [9, 9, 1])) + 0.048).toBeCloseTo(highM, 2);
  });

  test('the outdoor hull is lighter: it hovers on less, and the wind takes it sooner', () => {
    const [indoor, outdoor] = HULLS.map((hull) => {
      const { drone, autopilot, hover, run } = createFlight();
      drone.hull = autopilot.assumedHull = hull;
      hover();
      const blown = thrown(hull, [], {});
      blown.world.wind = { steadyMps: { x: 10, y: 0, z: 0 }, gustsMps: 0 };
      blown.run(0.05);
      return { pwm: mean(run(2, () => drone.pwm[0])), blownMps: blown.drone.velocity.x };
    });
    expectBetween(indoor.pwm - outdoor.pwm, 5, 20);
    expect(outdoor.blownMps / indoor.blownMps).toBeCloseTo(0.481 / 0.445, 2);
  });
});

describe.each(HULLS)('the %s hull', (hull) => {
  test.each([
    ['a wall', box([1, 0, 50], [0.001, 200, 100]), 'x', 1],
    ['a shelf', box([0, 0, 49], [200, 200, 0.001]), 'z', -1],
  ])('never passes through %s of 1 mm, at 20 to 50 m/s and any attitude', (_name, solid, axis, sign) => {
    const random = seededRandom(1, 'throws');
    const angle = () => 360 * DEG * random.next();
    for (let count = 0; count < 60; count++) {
      const velocity = { y: 5 * random.gaussian(), [axis]: sign * (20 + 30 * random.next()) };
      const attitude = { rollRad: angle(), pitchRad: angle(), yawRad: angle() };
      const { world, drone, run, position } = thrown(hull, [solid], velocity, attitude);
      world.wind = { steadyMps: { x: 30, y: 0, z: 0 }, gustsMps: 0 };
      expect(Math.max(...run(0.1, () => drone.crashMps))).toBeGreaterThan(10);
      expect(Math.max(...run(0.5, () => sign * (position[axis] - solid.pose.position[axis])))).toBeLessThan(-0.02);
    }
  });

  test('is stopped by a thin pole wherever that meets it, and passes one that it clears', () => {
    const hits = (y) => {
      const pole = {
        shape: 'cylinder',
        pose: { position: { x: 1, y, z: 50 }, rotation: UPRIGHT },
        radiusM: 0.005,
        heightM: 9,
      };
      const { drone, run } = thrown(hull, [pole], { x: 20 });
      return Math.max(...run(0.2, () => drone.crashMps)) > 0;
    };
    expect([0, 0.05, 0.1, 0.15, 0.2, 0.3].map(hits)).toEqual([true, true, true, true, true, false]);
  });

  test('comes to rest after a tumble', () => {
    const { drone, run, speedMps } = thrown(hull, [], { x: 3 }, { rollRad: 150 * DEG, pitchRad: 0.3, yawRad: 0 });
    run(10);
    expect(Math.max(...run(1, () => speedMps() + Math.abs(drone.velocity.z)))).toBeLessThan(0.01);
    expect(drone.grounded).toBe(true);
  });
});

describe('wind', () => {
  const gusts = (seed) => {
    const { world, drone, run } = createFlight({ seed });
    drone.held = true;
    world.wind = { steadyMps: { x: 3, y: 0, z: 0 }, gustsMps: 1.5 };
    return run(300, () => drone.windMps.x);
  };

  test('gusts have the stated deviation, last for seconds and follow the seed', () => {
    const winds = gusts(1);
    const changeOver = (steps) => deviation(winds.slice(steps).map((wind, index) => wind - winds[index]));
    expectBetween(mean(winds), 2.5, 3.5);
    expectBetween(deviation(winds), 1.25, 1.75);
    expect(changeOver(20)).toBeLessThan(0.6);
    expect(changeOver(2000)).toBeGreaterThan(1.7);
    expect([gusts(1).at(-1) === winds.at(-1), gusts(2).at(-1) === winds.at(-1)]).toEqual([true, false]);
  }, 30_000);

  test.each([
    [8, 0, 0.002],
    [25, 1, Infinity],
  ])('with its motors off in %i m/s, a drone moves by %f to %f m', (x, leastM, mostM) => {
    const { world, run, position } = createFlight();
    world.wind = { steadyMps: { x, y: 0, z: 0 }, gustsMps: 1 };
    run(30);
    expectBetween(Math.hypot(position.x, position.y), leastM, mostM);
  });

  test('carries off a drone that is kept level', () => {
    const { world, drone, push, run } = createFlight().hover();
    push({ steer: true });
    world.wind = { steadyMps: { x: 0, y: 2, z: 0 }, gustsMps: 0 };
    run(12);
    expect(drone.velocity.y).toBeCloseTo(2, 0);
  });
});

test('a push adds its acceleration', () => {
  const { drone, run } = createFlight().hover();
  drone.pushMps2.set(0, 5, 0);
  run(0.1);
  expect(drone.velocity.y).toBeCloseTo(0.5, 1);
});

test('a held drone stays put whatever its motors and the wind do, and falls when let go', () => {
  const { world, drone, autopilot, run, position } = createFlight();
  drone.held = true;
  drone.place({ position: { x: 1, y: 2, z: 1 }, attitude: { ...LEVEL, rollRad: 40 * DEG } });
  const placed = new Vec3().copy(position as Vec3);
  world.wind = { steadyMps: { x: 20, y: 0, z: 0 }, gustsMps: 0 };
  autopilot.takeOff();
  run(5);
  expect(position).toEqual(placed);
  expect(drone.attitude.rollRad).toBeCloseTo(40 * DEG, 9);
  expect(drone.rotors.thrustN).toBeGreaterThan(1);
  autopilot.cutMotors();
  drone.held = false;
  run(0.4);
  expect(position.z).toBeLessThan(placed.z - 0.3);
});

test('a held drone does not give way to one that is dropped on it, and feels no motion', () => {
  const { world, drone, run } = createFlight();
  drone.held = true;
  drone.place({ position: { x: 0, y: 0, z: 1 }, attitude: LEVEL });
  const position = { x: 0, y: 0, z: 1.3 };
  const dropped = world.addQuadrotor({ position, yawRad: 0, batteryPercent: 100, hoverHeightM: 0.75 });
  expect(Math.max(...run(1, () => Math.hypot(drone.velocity.x, drone.velocity.y, drone.velocity.z)))).toBe(0);
  expect(dropped.pose.position.z).toBeGreaterThan(drone.pose.position.z);
  expect(dropped.grounded).toBe(true);
});

describe('moved solids', () => {
  const table = (x) => [box([x, 0, 0.15], [1, 1, 0.3])];

  test('are heard and landed on where they now are', () => {
    const { world, drone, autopilot, run, until, feetM } = createFlight({ solids: table(5) }).hover();
    world.setSolids(table(0));
    run(0.2);
    expect(drone.sensors.sonarM).toBeCloseTo(0.45, 1);
    autopilot.land();
    until('off');
    run(0.5);
    expect(feetM()).toBeCloseTo(0.3, 2);
    world.setSolids(table(5));
    run(1);
    expect(feetM()).toBeCloseTo(0, 2);
  });

  test('ease a drone out of their way', () => {
    const { world, drone, run, position } = createFlight({ solids: table(5) });
    world.setSolids(table(0.6));
    expect(Math.max(...run(2, () => drone.crashMps))).toBe(0);
    expectBetween(position.x, -0.3, -0.15);
  });
});

test('among many solids, the sonar finds what it would find in each alone', () => {
  const random = seededRandom(1, 'clutter');
  const three = (scale) => [0, 1, 2].map(() => 0.1 + scale * random.next());
  const solids = Array.from({ length: 200 }, () => {
    const [rollRad, pitchRad, yawRad] = three(6);
    return box(three(10), three(2), rotationOf({ rollRad, pitchRad, yawRad }));
  });
  const [all, ...each] = [solids, ...solids.map((solid) => [solid])].map((some) => new Scenery(some));
  for (let count = 0; count < 100; count++) {
    const [x, y, z] = three(10);
    expect(all.depthBelowM({ x, y, z })).toBe(Math.min(...each.map((one) => one.depthBelowM({ x, y, z }))));
  }
});
