import { expect, test } from 'vitest';
import { ControlLoops } from '../../physics/control-loops.ts';
import { createFlight, DEG, everyDrone, expectBetween, LEVEL, mean } from './flight.ts';

everyDrone('seed $seed, noise $noise', (options) => {
  test('lands and can fly again', () => {
    const { drone, autopilot, run, until, feetM, hover } = createFlight(options).hover();
    autopilot.land();
    until('off');
    run(1);
    expect(drone.grounded).toBe(true);
    expect(drone.estimate.altitudeM).toBe(0);
    hover();
    expect(feetM()).toBeCloseTo(0.75, 1);
  });

  test('a take-off aborts a landing, and a landing a take-off', () => {
    const { autopilot, run, until, feetM } = createFlight(options);
    autopilot.takeOff();
    run(2);
    autopilot.land();
    expect(until('off')).toBeLessThan(0.1);
    autopilot.takeOff();
    until('holding');
    autopilot.land();
    until(() => feetM() < 0.4);
    autopilot.takeOff();
    until('holding');
    expect(feetM()).toBeCloseTo(0.75, 1);
  });

  test('steering ends the take-off at lift-off, not before', () => {
    const { autopilot, push, until, run, feetM } = createFlight(options);
    push({ steer: true });
    autopilot.takeOff();
    expectBetween(until('climbing'), 3, 3.9);
    // Real logs show the hover state for exactly one packet.
    expect(run(0.015, () => autopilot.mode)).toEqual(['holding', 'steering', 'steering']);
    run(3);
    expectBetween(feetM(), 0.24, 0.6);
  });

  // Facing 90° clockwise from +x, forward is -y and right is -x.
  test.each([
    { way: 'forward', stick: { pitch: -1 }, forward: 1, right: 0 },
    { way: 'backward', stick: { pitch: 1 }, forward: -1, right: 0 },
    { way: 'right', stick: { roll: 1 }, forward: 0, right: 1 },
    { way: 'left', stick: { roll: -1 }, forward: 0, right: -1 },
  ])('flies $way', ({ stick, forward, right }) => {
    const { drone, push, run, feetM } = createFlight({ ...options, yawRad: 90 * DEG }).hover();
    push({ steer: true, ...stick });
    run(2);
    expect(-drone.velocity.y).toBeCloseTo(1.7 * forward, 0);
    expect(-drone.velocity.x).toBeCloseTo(1.7 * right, 0);
    expect(drone.estimate.forwardMps).toBeCloseTo(-drone.velocity.y, 0);
    expect(drone.estimate.rightMps).toBeCloseTo(-drone.velocity.x, 0);
    expect(drone.estimate.attitude.pitchRad).toBeCloseTo(-8 * DEG * forward, 1);
    expect(drone.estimate.attitude.rollRad).toBeCloseTo(8 * DEG * right, 1);
    expect(feetM()).toBeCloseTo(0.75, 1);
  });

  test('brakes when released, then keeps its place', () => {
    const { autopilot, push, run, until, speedMps, position } = createFlight(options).hover();
    push({ steer: true, pitch: -1 });
    until(() => speedMps() > 2);
    push({ pitch: -1 });
    run(0.1);
    expect(autopilot.mode).toBe('braking');
    until('holding', 2.5);
    const stoppedM = position.x;
    expect(Math.max(...run(10, () => Math.abs(position.x - stoppedM)))).toBeLessThan(0.25);
  });

  test('a landing at speed brakes, and does not fly back to where it was ordered', () => {
    const { autopilot, push, run, until, position } = createFlight(options).hover();
    push({ steer: true, pitch: -1, gaz: 1 });
    run(3);
    autopilot.land();
    const farthestM = Math.max(...run(2.5, () => position.x));
    until('off');
    expect(farthestM - position.x).toBeLessThan(0.2);
  });

  test('gives up tilt rather than height at full power', () => {
    const { autopilot, push, run, feetM, speedMps } = createFlight(options).hover();
    autopilot.limits.tiltRad = 30 * DEG;
    push({ steer: true, pitch: -1 });
    expect(Math.min(...run(25, feetM))).toBeGreaterThan(0.3);
    expect(speedMps()).toBeGreaterThan(5.5);
  });

  test('is reversing while the stick opposes a speed above 0.5 m/s', () => {
    const { drone, autopilot, push, run, until } = createFlight(options).hover();
    for (const axis of ['roll', 'pitch']) {
      push({ steer: true, [axis]: 1 });
      expect(run(0.8, () => autopilot.reversing)).not.toContain(true);
      push({ steer: true, [axis]: -0.6 });
      until(() => autopilot.reversing, 0.3);
      const lastedS = until(() => !autopilot.reversing);
      expectBetween(lastedS, 0.3, 0.7);
      expect(Math.hypot(drone.estimate.forwardMps, drone.estimate.rightMps)).toBeCloseTo(0.5, 1);
      push({});
      run(3);
    }
  });

  test.each(['indoor', 'outdoor'])('holds its place in a wind of 3 m/s with the %s hull', (hull) => {
    const { world, drone, autopilot, run, hover, position, feetM } = createFlight(options);
    drone.hull = autopilot.assumedHull = hull;
    autopilot.limits.tiltRad = 20 * DEG;
    hover();
    Object.assign(world.wind.steadyMps, { x: 2.4, y: 1.8 });
    const awayM = () => Math.hypot(position.x, position.y);
    expect(Math.max(...run(15, awayM))).toBeLessThan(1.6);
    expect(Math.max(...run(10, awayM))).toBeLessThan(0.4);
    expectBetween(Math.hypot(drone.attitude.rollRad, drone.attitude.pitchRad), 7 * DEG, 13 * DEG);
    expect(feetM()).toBeCloseTo(0.75, 1);
  });

  test('is blown away by a wind beyond its tilt limit', () => {
    const { world, drone, run, position } = createFlight(options).hover();
    world.wind.steadyMps.x = 6;
    run(15);
    expect(position.x).toBeGreaterThan(20);
    expect(drone.attitude.pitchRad).toBeCloseTo(12 * DEG, 1);
    expect(drone.grounded).toBe(false);
  });

  test('keeps to the climb limit, the ceiling and the floor', () => {
    const { drone, autopilot, push, run, feetM } = createFlight(options).hover();
    Object.assign(autopilot.limits, { climbMps: 0.4, ceilingM: 2, floorM: 0.5 });
    push({ gaz: 1 });
    // Real climbs have a gain of 1.0 to 1.2: the drone outruns the limit while it catches up with its altitude target.
    run(0.27);
    expectBetween(mean(run(2.2, () => drone.velocity.z)), 0.4, 0.48);
    expectBetween(Math.max(...run(4, feetM)), 1.98, 2.05);
    push({});
    autopilot.limits.ceilingM = 1.5;
    run(4);
    expect(feetM()).toBeCloseTo(1.5, 1);
    push({ gaz: -1 });
    expectBetween(Math.min(...run(6, feetM)), 0.45, 0.52);
  });

  test('turns clockwise near the yaw limit and keeps the new heading', () => {
    const { drone, autopilot, push, run, position } = createFlight(options).hover();
    autopilot.limits.yawRadPerS = 60 * DEG;
    push({ yaw: 1 });
    run(4);
    push({});
    run(0.3);
    const turnedRad = drone.estimate.unwrappedYawRad;
    const { yawRad } = drone.attitude;
    expect(Math.sin(yawRad - turnedRad)).toBeCloseTo(0, 1);
    // Measured: a gain of 0.9, and an offset of up to 13 °/s that differs between drones.
    expect(Math.abs(turnedRad / 4 - 0.9 * 60 * DEG)).toBeLessThan((2 + 11 * options.noise) * DEG);
    run(5);
    expect(drone.estimate.unwrappedYawRad).toBeCloseTo(turnedRad, 1);
    expect(drone.attitude.yawRad).toBeCloseTo(yawRad, 1);
    expect(Math.hypot(position.x, position.y)).toBeLessThan(0.3);
  });

  test('spins once to calibrate its compass', () => {
    const { drone, autopilot, until, run } = createFlight(options).hover();
    autopilot.calibrateCompass();
    expect(autopilot.mode).toBe('calibrating');
    until('holding');
    run(1);
    expect(drone.estimate.unwrappedYawRad).toBeCloseTo(360 * DEG, 1);
  });

  test('falls when the motors cut', () => {
    const { drone, autopilot, until, run, feetM } = createFlight(options).hover();
    drone.place({ position: { x: 0, y: 0, z: 2 }, attitude: LEVEL });
    run(2);
    autopilot.cutMotors();
    // A stone takes 0.64 s.
    const fallS = until(() => drone.grounded);
    expectBetween(fallS, 0.64, 0.7);
    run(4);
    expect(feetM()).toBeCloseTo(0, 2);
    expect(drone.estimate.altitudeM).toBe(0);
  });

  test('drifts after a flat trim on a slope, until it is trimmed on the level', () => {
    const { drone, autopilot, push, run, until, hover } = createFlight(options);
    const origin = { x: 0, y: 0, z: 0 };
    const driftMps = (rollRad: number) => {
      drone.place({ position: origin, attitude: { ...LEVEL, rollRad } });
      autopilot.flatTrim();
      expect(drone.estimate.attitude.rollRad).toBeCloseTo(0, 6);
      drone.place({ position: origin, attitude: LEVEL });
      hover();
      push({ steer: true });
      run(5);
      const rightMps = -drone.velocity.y;
      push({});
      autopilot.land();
      until('off');
      return rightMps;
    };
    expect(driftMps(4 * DEG)).toBeGreaterThan(0.7);
    expect(Math.abs(driftMps(0))).toBeLessThan(0.25);
  });

  test('stays in the air through wild sticks at the widest limits', () => {
    const { drone, autopilot, push, run, until, feetM } = createFlight(options).hover();
    Object.assign(autopilot.limits, { tiltRad: 30 * DEG, climbMps: 2, yawRadPerS: 350 * DEG, ceilingM: 10, floorM: 2 });
    run(2);
    for (let move = 0; move < 32; move++) {
      const sign = (bit: number) => ((move * 7) & bit ? 1 : -1);
      push({ steer: true, roll: sign(1), pitch: sign(2), gaz: sign(4), yaw: sign(8) });
      const tilts = run(0.5 + (move % 3), () => Math.hypot(drone.attitude.rollRad, drone.attitude.pitchRad));
      expect(Math.max(...tilts)).toBeLessThan(80 * DEG);
      expect(feetM()).toBeGreaterThan(0.5);
    }
    push({ gaz: Number.NaN });
    until('holding');
    autopilot.land();
    until('off', 30);
    expect(feetM()).toBeLessThan(0.05);
  });
});

test('the mixer gives no yaw, rather than the opposite one, when tilt takes all that the motors have', () => {
  const loops = new ControlLoops(createFlight().drone.estimate);
  const mixed = (rollPwm, pitchPwm, yawPwm) => {
    Object.assign(loops.outputs, { thrustPwm: 180, rollPwm, pitchPwm, yawPwm });
    loops.mix();
    return Array.from(loops.pwm);
  };
  expect(mixed(100, 40, 40)).toEqual([255, 68, 1, 188]);
  expect(mixed(100, 17, 40)).toEqual([235, 55, 1, 221]);
});

test('a wrong hull setting flies worse than the right one', () => {
  const rollStep = (assumedHull) => {
    const { drone, autopilot, run, hover, feetM } = createFlight();
    autopilot.assumedHull = assumedHull;
    hover();
    autopilot.limits.tiltRad = 20 * DEG;
    Object.assign(autopilot.sticks, { steer: true, roll: 1 });
    const tiltRad = Math.min(...run(2, () => drone.attitude.rollRad).slice(150));
    return { tiltRad, feetM: feetM() };
  };
  const [right, wrong] = [rollStep('indoor'), rollStep('outdoor')];
  expect(wrong.tiltRad).toBeLessThan(0.9 * right.tiltRad);
  expect(wrong.feetM).toBeLessThan(right.feetM);
});

test('a weak motor turns slower and draws less, and a dead one brings the drone down', () => {
  const { drone, run, until, feetM } = createFlight().hover();
  const { rotors } = drone;
  run(3);
  const [radPerS, currentA] = [rotors.speedsRadPerS[0], rotors.currentA[0]];
  rotors.power[0] = 0.8;
  run(0.05);
  expect(rotors.speedsRadPerS[0]).toBeLessThan(0.95 * radPerS);
  expect(rotors.currentA[0]).toBeLessThan(0.9 * currentA);
  run(8);
  expect(drone.pwm[0]).toBeGreaterThan(drone.pwm[2] + 20);
  expect(feetM()).toBeCloseTo(0.75, 1);

  rotors.power[0] = 0;
  until(() => drone.grounded, 2);
  expect(rotors.currentA[0]).toBe(0);
});
