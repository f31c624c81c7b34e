import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { decodeNavdata } from '../../../protocol/navdata/packet.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { Pilot } from '../../support/pilot.ts';
import { hasShared, sharedPath } from '../../support/shared.ts';

const DEG = 180 / Math.PI;

const connect = (options = {}) => new Pilot(options).connect('full');
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (xs, ys) => mean(xs.map((x, index) => x * ys[index])) - mean(xs) * mean(ys);
const deviation = (values) => Math.sqrt(covariance(values, values));
const changesPerS = (values) => 200 * mean(values.slice(1).map((value, index) => Number(value !== values[index])));

/** Flies on, and gives a function that picks one value from each packet. */
function record(pilot, durationMs) {
  pilot.packets.length = 0;
  const packets = pilot.run(durationMs).packets.map((packet) => decodeNavdata(packet).options);
  return (pick) => packets.map(pick);
}

function expectBetween(value, lowest, highest) {
  expect(value).toBeGreaterThanOrEqual(lowest);
  expect(value).toBeLessThanOrEqual(highest);
}

test('the flight is the same, bit for bit, whichever options are sent', () => {
  const [demo, full] = ['TRUE', 'FALSE'].map((value) => {
    const pilot = new Pilot().wake().configure('general:navdata_demo', value);
    const { position, velocity, attitude } = pilot.takeOff().move({ roll: 0.5, yaw: 0.5 }).run(1000).state;
    return { position, velocity, attitude, demo: pilot.run(65).demo.batteryPercent };
  });
  expect(full).toEqual(demo);
});

test('filters run at every tick, even when only every 13th packet is sent', () => {
  const selecting = new Pilot().connect().configure('general:navdata_options', 2 ** 24);
  const { altitudeCovariance } = selecting.takeOff().navdata.options.kalmanPressure;
  expectBetween(altitudeCovariance, 0.005, 0.01);
});

// The bounds are those of the logs of three real drones.
describe('in a hover', () => {
  const each = record(connect().takeOff(), 3000);

  test('the raw inertial sensors shake at the speed of the rotors, and the filtered ones hardly do', () => {
    const counts = each(({ rawMeasures }) => rawMeasures.accelerometersLsb[0]);
    expect(counts.filter((count) => count % 4 !== 0)).toEqual([]);
    expectBetween(deviation(counts), 10, 106);
    expectBetween(covariance(counts.slice(1), counts.slice(0, -1)) / deviation(counts) ** 2, -0.5, -0.2);
    expectBetween(deviation(each(({ rawMeasures }) => rawMeasures.gyrosLsb[1])), 60, 570);
    expectBetween(deviation(each(({ physMeasures }) => physMeasures.accelerometersMilliG[0])), 4, 24);
    expectBetween(deviation(each(({ physMeasures }) => physMeasures.gyrosDegPerS[1])), 1, 5);
  });

  test.each([
    ['pressure count', ({ pressureRaw }) => pressureRaw.pressureLsb, 79, 93],
    ['temperature count', ({ pressureRaw }) => pressureRaw.temperatureLsb, 60, 82],
    ['magnetic field', ({ magneto }) => magneto.xLsb, 80, 100],
    ['picture', ({ vision }) => vision.captureTimeMs, 60, 68],
    ['voltage', ({ rawMeasures }) => rawMeasures.batteryMilliV, 70, 92],
    ['predicted range', ({ kalmanPressure }) => kalmanPressure.sonarPredictionMm, 19, 24],
  ])('the %s changes as often as a real one', (_, pick, least, most) => {
    expectBetween(changesPerS(each(pick)), least, most);
  });

  test('the terms of the controllers add up as in real packets', () => {
    const largest = (pick) => Math.max(...each(pick).map(Math.abs));
    const motors = ({ motor1, motor2, motor3, motor4 }) => (motor1 + motor2 + motor3 + motor4) / 4;
    expect(largest(({ pwm }) => (pwm.thrustFeedForward + pwm.thrustAltitude) / 2 - motors(pwm))).toBeLessThan(0.6);
    const errorMm = ({ altitude, demo }) => altitude.referenceMm - demo.altitudeMm;
    // A real drone's gain is 0.205, since one count of its motors gives less thrust.
    expect(largest((all) => all.pwm.altitudeProportional - 0.172 * errorMm(all))).toBeLessThan(0.2);
    expect(largest(({ vision, demo }) => vision.pitchReferenceRad - 1.83e-4 * demo.forwardMmPerS)).toBeLessThan(1e-4);
    const holdMilliDeg = ({ rollTrimRad, rollReferenceRad }) => (rollTrimRad + rollReferenceRad) * DEG * 1000;
    expect(largest(({ references, vision }) => references.rollMilliDeg - holdMilliDeg(vision))).toBeLessThan(1);
    const rate = ({ references: { rollMilliDeg, rollIntegralMilliDeg }, demo }) =>
      7.81 * (rollMilliDeg - demo.rollMilliDeg) + rollIntegralMilliDeg;
    expect(largest((all) => all.references.rollCommandMilliDeg - rate(all))).toBeLessThan(10);
    expect(largest(({ references }) => references.rollCommandMilliDeg)).toBeGreaterThan(1000);
  });

  test("the trims are the gap between the accelerometers' tilt and the reported one", () => {
    const trim = mean(each(({ trims }) => trims.rollMilliDeg));
    expect(Math.abs(trim)).toBeGreaterThan(500);
    expectBetween(
      mean(each(({ eulerAngles, demo }) => eulerAngles.rollMilliDeg - demo.rollMilliDeg)) - trim,
      -250,
      250,
    );
  });

  test('the first echo comes after the time that sound takes', () => {
    const first = each(({ rawMeasures }) => rawMeasures).filter(({ echoAssociation }) => echoAssociation === 0);
    expect(first).toHaveLength(60);
    for (const { echoStartLsb, altitudeMm } of first) expectBetween(echoStartLsb - 3.676 * altitudeMm, -3, 3);
  });
});

test('the height filter finds the thrust that weak motors lack', () => {
  const pilot = connect({ noise: 0 }).takeOff();
  const missingMps2 = (afterMs) => pilot.run(afterMs).navdata.options.kalmanPressure.pwmBiasMps2;
  expectBetween(missingMps2(3000), -0.1, 0.1);
  pilot.drone.apply({ motor: { number: 'all', power: '90%' } });
  expectBetween(missingMps2(20_000), 0.7, 1.2);
});

test('the pressure has spikes until lift-off, and none after', () => {
  const spikes = (pilot) =>
    record(pilot, 1280)(({ pressureRaw }) => pressureRaw.pressurePa).filter((pa) => Math.abs(pa - 101_586) > 100);
  const pilot = connect();
  expectBetween(spikes(pilot).length, 4, 6);
  expect(spikes(pilot.takeOff())).toEqual([]);
});

test('each seed is another unit, which stays the same unit after a reboot', () => {
  const trimOf = (pilot) => pilot.navdata.options.trims.rollMilliDeg;
  expect(new Set([1, 2, 3].map((seed) => trimOf(connect({ seed })))).size).toBe(3);
  const pilot = connect();
  const before = trimOf(pilot);
  pilot.drone.apply({ reboot: true });
  expect(trimOf(pilot.run(3100).connect('full'))).toBe(before);
});

test('without noise, every sensor is clean', () => {
  const pilot = connect({ noise: 0 });
  const resting = record(pilot, 1000);
  expect(new Set(resting(({ pressureRaw }) => pressureRaw.pressurePa))).toEqual(new Set([101_585]));
  expect(new Set(resting(({ magneto }) => magneto.xLsb)).size).toBe(1);
  const hovering = record(pilot.takeOff().run(4000), 500);
  for (const [axis, milliG] of [0, 0, -1000].entries()) {
    const gaps = hovering(({ physMeasures }) => Math.abs(physMeasures.accelerometersMilliG[axis] - milliG));
    expect(Math.max(...gaps)).toBeLessThan(1);
    expect(deviation(hovering(({ rawMeasures }) => rawMeasures.gyrosLsb[axis]))).toBe(0);
  }
  expect(new Set(hovering(({ trims }) => trims.rollMilliDeg))).toEqual(new Set([0]));
});

test.each(['off', 'stuck'])('sensors that are %s do not shake', (fault) => {
  const pilot = connect().takeOff();
  for (const name of ['gyro', 'accelerometer', 'magnetometer', 'barometer'])
    pilot.drone.apply({ sensor: { name, fault } });
  const readings = record(
    pilot.run(50),
    100,
  )(({ rawMeasures, magneto, pressureRaw }) =>
    String([rawMeasures.gyrosLsb, rawMeasures.accelerometersLsb, magneto.rawMilliGauss, pressureRaw.pressurePa]),
  );
  expect(new Set(readings).size).toBe(1);
});

describe('the quirk late-navdata-options', () => {
  const quirks = ['late-navdata-options'];

  test('adds tags 28 and 29 as real drones send them, and tag 29 repeats the sticks', () => {
    const pilot = connect({ quirks }).move({ roll: 0.5, pitch: -1, gaz: 0.25, yaw: -0.75 }).run(60);
    expect(pilot.packets.at(-1)).toHaveLength(2120 + 6 + 32);
    const [first, second] = pilot.navdata.unknownOptions;
    expect([first.tag, [...first.payload], second.tag]).toEqual([28, [0, 0], 29]);
    expect(new Int32Array(second.payload.buffer)[0]).toBe(1);
    expect(new Float32Array(second.payload.buffer, 4)).toEqual(Float32Array.of(0.25, -0.75, 10 / DEG, -20 / DEG, 0, 0));
  });

  test('leaves them out of demo mode unless they are selected', () => {
    const pilot = new Pilot({ quirks }).connect();
    const tags = () => pilot.run(100).navdata.unknownOptions.map(({ tag }) => tag);
    expect(tags()).toEqual([]);
    pilot.configure('general:navdata_options', 2 ** 29);
    expect(tags()).toEqual([29]);
  });
});

test.skipIf(!hasShared)(
  'three quarters of the live fields agree with ten real flights',
  { timeout: 300_000 },
  async () => {
    const args = [sharedPath('bin/compare-navdata.mjs'), sharedPath('captures/navdata'), '--min', '0.75'];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: packageFile() });
    expect(stdout).toMatch(/live fields agree/);
  },
);
