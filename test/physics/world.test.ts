import { expect, test } from 'vitest';
import { rotationOf } from '../../physics/maths.ts';
import { seededRandom } from '../../physics/random.ts';
import { Scenery } from '../../physics/scenery.ts';
import { box, createFlight, DEG, deviation, everyDrone, expectBetween, LEVEL, mean, UPRIGHT } from './flight.ts';

const cylinder = (x: number, z: number, radiusM: number, heightM: number, rotation = UPRIGHT) =>
  ({ shape: 'cylinder', pose: { position: { x, y: 0, z }, rotation }, radiusM, heightM }) as const;

everyDrone('seed $seed, noise $noise', (options) => {
  test.each([box([2.5, 0, 0.2], [3, 3, 0.4]), cylinder(2.5, 0.2, 1.5, 0.4)])(
    'keeps its altitude over a $shape that the sonar sees, and lands on it',
    (table) => {
      const { drone, autopilot, push, run, until, feetM, position } = createFlight({
        ...options,
        solids: [table],
      }).hover();
      push({ steer: true, pitch: -0.3 });
      until(() => position.x > 1.8);
      push({});
      run(4);
      expect(drone.sensors.sonarM).toBeCloseTo(0.35, 1);
      expect(drone.estimate.altitudeM).toBeCloseTo(0.75, 1);
      autopilot.land();
      until('off');
      run(1);
      expect(feetM()).toBeCloseTo(0.4, 2);
      expect(drone.grounded).toBe(true);
    },
  );

  test('is stopped by a thin wall at top speed', () => {
    const { world, autopilot, push, run, until, position, speedMps } = createFlight(options).hover();
    autopilot.limits.tiltRad = 30 * DEG;
    push({ steer: true, pitch: -1 });
    until(() => speedMps() > 6);
    const wallM = position.x + 1;
    world.setSolids([box([wallM, 0, 5], [0.02, 40, 10])]);
    expectBetween(Math.max(...run(3, () => position.x)), wallM - 0.4, wallM);
  });

  test('holds its height on the barometer above the reach of the sonar', () => {
    const { drone, autopilot, push, run, feetM } = createFlight(options).hover();
    autopilot.limits.ceilingM = 10;
    push({ gaz: 1 });
    run(60);
    expect(drone.sensors.sonarEcho).toBe(false);
    expect(feetM()).toBeCloseTo(10, 0);
  });

  test('reads at rest as a real one does', () => {
    const { drone, run } = createFlight(options);
    run(3);
    const { sensors } = drone;
    expect(sensors.sonarM).toBe(0.24);
    expect(mean(run(2, () => sensors.accelMps2.z))).toBeCloseTo(-9.81, 0);
    expect(deviation(run(5, () => sensors.gyroRadPerS.x / DEG))).toBeCloseTo(0.04 * options.noise, 2);
    expect(drone.estimate.gyroBiasRadPerS.y).toBeCloseTo(mean(run(2, () => sensors.gyroRadPerS.y)), 3);
    expect(Math.min(...run(2, () => Number(drone.grounded)))).toBe(1);
  });

  test('knows how it has been placed', () => {
    const { drone } = createFlight(options);
    const attitude = { rollRad: 100 * DEG, pitchRad: 20 * DEG, yawRad: -130 * DEG };
    drone.place({ position: { x: 1, y: 2, z: 1 }, attitude });
    for (const angle of ['rollRad', 'pitchRad', 'yawRad'] as const) {
      expect(drone.attitude[angle]).toBeCloseTo(attitude[angle], 9);
      expect(drone.estimate.attitude[angle]).toBeCloseTo(attitude[angle], 1);
    }
    expect(drone.sensors.accelMps2.x).toBeCloseTo(9.81 * Math.sin(20 * DEG), 0);
    expect(drone.sensors.accelMps2.y).toBeLessThan(-8);
    expect(drone.grounded).toBe(false);
  });
});

test('a seed decides the whole flight, whatever other drones there are', () => {
  const track = (seed: number, company = false) => {
    const { world, hover, run, position } = createFlight({ seed, noise: 1 });
    if (company) world.addQuadrotor({ position: { x: 5, y: 0, z: 0 }, yawRad: 0, batteryPercent: 50, hoverHeightM: 1 });
    hover();
    return run(1, () => position.x);
  };
  expect(track(7)).toEqual(track(7));
  expect(track(7, true).at(-1)).toBeCloseTo(Number(track(7).at(-1)), 3);
  expect(track(8)).not.toEqual(track(7));
});

test('the sonar finds tilted solids, and looks under high ones', () => {
  const ramp = box([0, 0, 1], [4, 4, 0.2], rotationOf({ ...LEVEL, pitchRad: 30 * DEG }));
  const log = cylinder(10, 0.5, 0.5, 2, rotationOf({ ...LEVEL, rollRad: 90 * DEG }));
  const scenery = new Scenery([ramp, log, cylinder(20, 0.5, 1, 1)]);
  const surfaceM = (x: number, y: number, z = 5) => z - scenery.depthBelowM({ x, y, z });
  expect(surfaceM(1, 0)).toBeCloseTo(1 + Math.tan(30 * DEG) + 0.1 / Math.cos(30 * DEG), 9);
  expect(surfaceM(1, 0, 1)).toBe(0);
  expect(surfaceM(10.3, 0.9)).toBeCloseTo(0.9, 9);
  expect(surfaceM(20.6, 0.6)).toBe(1);
  expect(surfaceM(20.8, 0.8)).toBe(0);
});

test('random streams are uniform or normal, and unrelated', () => {
  const draws = (seed: number, stream: string, kind: 'next' | 'gaussian') => {
    const random = seededRandom(seed, stream);
    return Array.from({ length: 20_000 }, () => random[kind]());
  };
  const uniform = draws(1, 'a', 'next');
  expect(uniform.every((value) => value >= 0 && value < 1)).toBe(true);
  expect(mean(uniform)).toBeCloseTo(0.5, 1);
  const normal = draws(1, 'a', 'gaussian');
  expect(mean(normal)).toBeCloseTo(0, 1);
  expect(deviation(normal)).toBeCloseTo(1, 1);
  for (const other of [draws(2, 'a', 'gaussian'), draws(1, 'b', 'gaussian')]) {
    expect(mean(normal.map((value, index) => value * other[index]))).toBeCloseTo(0, 1);
  }
});
