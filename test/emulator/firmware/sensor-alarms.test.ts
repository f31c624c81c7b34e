import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { wrapAngle } from '../../../physics/maths.ts';
import { SENSOR_NAMES } from '../../../physics/sensor-errors.ts';
import { Pilot, REF } from '../../support/pilot.ts';

const DEG = 180 / Math.PI;
const ALARMS = ['ultrasoundDeaf', 'tooMuchWind', 'magnetoNeedsCalib'];
/** Tags 0 to 27, at the rate of demo mode. */
const ALL_OPTIONS = 2 ** 28 - 1;

const along = (x, y = 0, z = 0) => ({ offset: { x, y, z } });

class Tester extends Pilot {
  quadrotor = this.drone.board.quadrotor;

  constructor(options = {}) {
    super(options);
    this.connect().configure('general:navdata_options', ALL_OPTIONS).run(1000);
  }

  get options() {
    return this.navdata.options;
  }

  get alarms() {
    return ALARMS.filter((name) => this.state.bits.includes(name));
  }

  get speedMps() {
    return Math.hypot(this.state.velocity.x, this.state.velocity.y);
  }

  get headingErrorDeg() {
    return Math.abs(wrapAngle(this.demo.yawMilliDeg / 1000 / DEG - this.state.attitude.yawRad) * DEG);
  }

  fail(faults) {
    this.quadrotor.sensors.faults = faults;
    return this;
  }

  /** Towards the north and the east. */
  blow(northMps, eastMps) {
    this.quadrotor.windMps.set(northMps, -eastMps, 0);
    return this;
  }

  expectSoundHover() {
    expect([this.state.flight, this.alarms, this.controlState]).toEqual(['hovering', [], [4, 0]]);
    expect(this.speedMps).toBeLessThan(0.2);
    expect(this.demo.altitudeMm / 1000).toBeCloseTo(this.state.position.z, 1);
    expect(this.headingErrorDeg).toBeLessThan(8);
  }
}

test.each([
  ['2.4.8', 1],
  ['2.4.8', 2],
  ['2.3.3', 3],
  ['1.7.4', 4],
])('a lively flight of a healthy %s with seed %i raises nothing', (firmware, seed) => {
  const pilot = new Tester({ firmware, seed }).configure('control:outdoor', 'TRUE');
  const seen = new Set();
  const watch = () => {
    for (const alarm of pilot.alarms) seen.add(alarm);
    if (['3,1', '3,6', '4,2', '4,6', '7,1'].includes(`${pilot.controlState}`)) seen.add(`${pilot.controlState}`);
  };
  pilot.takeOff();
  for (const sticks of [
    { pitch: -1 },
    { pitch: 1, gaz: 1 },
    { roll: 1, yaw: 1 },
    { roll: -1, pitch: -1 },
    { flags: 0 },
  ]) {
    pilot.move(sticks).run(5000, watch);
  }
  pilot.configure('control:flight_anim', '16,15').run(4000, watch).send('CALIB', 0).run(5000, watch);
  pilot.expectSoundHover();
  pilot.land().run(3000, watch);
  expect([...seen]).toEqual([]);
});

describe('the wind estimate', () => {
  test.each([
    [3, 0, 0],
    [-2, 2, 135],
    [0, -1.5, -90],
  ])(
    'finds %f m/s to the north and %f to the east, whichever way the drone faces or flies',
    (north, east, angleDeg) => {
      const pilot = new Tester().configure('control:outdoor', 'TRUE').takeOff().blow(north, east);
      const expectWind = () => {
        expect(pilot.options.windSpeed.speedMps).toBeCloseTo(Math.hypot(north, east), 0);
        expect(Math.abs(pilot.options.windSpeed.angleDeg - angleDeg)).toBeLessThan(15);
      };
      pilot.move({ flags: 0, yaw: 0.3 }).run(1000).hover().run(20_000);
      expectWind();
      const { windSpeed, demo } = pilot.options;
      expect(Math.abs(windSpeed.compensationPitchRad * DEG - demo.pitchMilliDeg / 1000)).toBeLessThan(2);
      expect(Math.abs(windSpeed.compensationRollRad * DEG - demo.rollMilliDeg / 1000)).toBeLessThan(2);
      pilot.move({ roll: 0.5, gaz: 0.2 }).run(5000);
      expectWind();
      expect(pilot.alarms).toEqual([]);
    },
  );

  test('raises its bit above 5 m/s, and keeps it up down to 4', () => {
    const pilot = new Tester().configure('control:outdoor', 'TRUE').takeOff();
    const bits = [4.5, 6, 4.5, 3].map((speedMps) => pilot.blow(speedMps, 0).run(10_000).bits.tooMuchWind);
    expect(bits).toEqual([false, true, true, false]);
  });

  test('is slow in the indoor setting, and leads to no alarm and no compensation', () => {
    const { options, alarms } = new Tester().takeOff().blow(0, 2).run(10_000);
    const { speedMps, angleDeg, state4, compensationRollRad } = options.windSpeed;
    expect(speedMps / 2).toBeCloseTo(1 - 1 / Math.E, 0.8);
    expect(angleDeg / 90).toBeCloseTo(1, 0.8);
    expect(state4 / 1000).toBeCloseTo(speedMps, 1);
    expect([compensationRollRad, alarms]).toEqual([0, []]);
    expect(new Tester().takeOff().blow(6, 0).run(6000).alarms).toEqual([]);
  });
});

describe('faults', () => {
  test('without its sonar a 2.0 says so, and takes off, hovers and lands by the barometer', () => {
    const pilot = new Tester().fail({ sonar: { off: true } }).run(2000);
    pilot.takeOff().run(10_000);
    expect([pilot.alarms, pilot.controlState, pilot.options.rawMeasures.echoCount]).toEqual([
      ['ultrasoundDeaf'],
      [4, 0],
      0,
    ]);
    expect(pilot.state.position.z).toBeCloseTo(0.75, 0);
    pilot.land().run(2000).takeOff().fail({}).run(5000).expectSoundHover();
  });

  test.each([
    ['1.7.4', { sonar: { off: true } }],
    ['2.4.8', { sonar: { off: true }, barometer: { off: true } }],
  ])('a %s with nothing to measure height reports it lost', (firmware, faults) => {
    const pilot = new Tester({ firmware }).takeOff().fail(faults).run(1500);
    expect(pilot.controlState).toEqual([4, 6]);
    expect(pilot.move({}).run(200).controlState).toEqual([3, 1]);
    pilot.hover().fail({}).run(5000).expectSoundHover();
  });

  test('a stuck sonar lets a climb run away, and the barometer puts the altitude right afterwards', () => {
    const pilot = new Tester().takeOff().fail({ sonar: { stuck: true } });
    pilot.move({ flags: 0, gaz: 0.4 }).run(3000).hover();
    expect(pilot.state.position.z - pilot.demo.altitudeMm / 1000).toBeGreaterThan(1);
    pilot.fail({}).run(20_000).expectSoundHover();
  });

  test('a sonar that reads ever longer brings the drone down', () => {
    const pilot = new Tester().takeOff();
    const startMs = pilot.sim.timeMs;
    pilot.run(4000, () => pilot.fail({ sonar: along((0.1 * (pilot.sim.timeMs - startMs)) / 1000) }));
    expect(pilot.state.position.z).toBeCloseTo(0.35, 1);
    expect(pilot.demo.altitudeMm / 1000).toBeCloseTo(0.75, 1);
  });

  test('a barometer that reads high matters only above the reach of the sonar', () => {
    const riseM = (heightM) => {
      const pilot = new Tester().configure('control:altitude_max', heightM * 1000).takeOff();
      const { z } = pilot.move({ flags: 0, gaz: 1 }).run(16_000).hover().state.position;
      return pilot.fail({ barometer: along(24) }).run(25_000).state.position.z - z;
    };
    expect(riseM(3)).toBeCloseTo(0, 1);
    expect(riseM(9)).toBeCloseTo(2, 0);
  });

  test('without optical flow it reports no vision, and drifts with the air unawares', () => {
    const pilot = new Tester().takeOff().fail({ flow: { off: true } });
    pilot.run(1500).blow(1, 0).run(15_000);
    expect(pilot.state.velocity.x).toBeCloseTo(1, 0);
    expect(Math.abs(pilot.demo.forwardMmPerS)).toBeLessThan(200);
    expect(pilot.move({}).run(200).controlState).toEqual([3, 6]);
    pilot.hover().fail({}).run(12_000).expectSoundHover();
  });

  test.each([
    ['flow', along(0.3), (pilot) => -pilot.state.velocity.x, 0.25],
    ['gyro', along(0, 0, 0.1), (pilot) => pilot.headingErrorDeg, 12],
    ['accelerometer', along(1), (pilot) => pilot.demo.pitchMilliDeg / 1000, 4],
    ['accelerometer', along(0, 0, 1.5), (pilot) => pilot.state.position.z, 0.85],
  ])('an offset of the %s, %j, misleads it until it is lifted', (sensor, fault, effect, least) => {
    const pilot = new Tester().takeOff().fail({ [sensor]: fault });
    expect(effect(pilot.run(10_000))).toBeGreaterThan(least);
    pilot.fail({}).run(20_000).expectSoundHover();
  });

  test('without gyros it crashes, and knows which way up it lies once they are back', () => {
    const pilot = new Tester().takeOff().fail({ gyro: { off: true } });
    pilot.until(({ state }) => state.crashed).ref = REF.land;
    const position = { x: 0, y: 0, z: 0 };
    // Left upside down, while the estimate still says upright.
    pilot.run(3000).quadrotor.place({ position, attitude: { rollRad: 0, pitchRad: 0, yawRad: 0 } });
    pilot.quadrotor.pose.position.z = 0.2;
    Object.assign(pilot.quadrotor.pose.rotation, { x: 1, y: 0, z: 0, w: 0 });
    pilot.fail({});
    const { demo, state } = pilot.run(6000);
    expect(wrapAngle(demo.rollMilliDeg / 1000 / DEG - state.attitude.rollRad)).toBeCloseTo(0, 1);
  });

  test('what it learnt from faulty sensors on the ground is unlearnt there', () => {
    const pilot = new Tester().fail({ gyro: along(0, 0, 1), accelerometer: along(2, 0, 2) }).run(5000);
    expect(pilot.quadrotor.estimate.gyroBiasRadPerS.z * DEG).toBeGreaterThan(50);
    pilot.fail({}).run(5000).takeOff().run(2000).expectSoundHover();
  });

  test('iron near the compass spoils the heading and asks for CALIB, which cures it', () => {
    const pilot = new Tester().takeOff().fail({ magnetometer: along(0.06, 0.08) });
    const before = pilot.run(12_000).options.magneto;
    expect([pilot.alarms, before.calibrationOk]).toEqual([['magnetoNeedsCalib'], 0]);
    expect(pilot.headingErrorDeg).toBeGreaterThan(12);
    const after = pilot.send('CALIB', 0).run(18_000).options.magneto;
    pilot.expectSoundHover();
    expect(Math.abs(after.offsetMilliGauss[0] - before.offsetMilliGauss[0] - 60)).toBeLessThan(12);
    expect(Math.abs(after.offsetMilliGauss[1] - before.offsetMilliGauss[1] - 80)).toBeLessThan(12);
  });

  test.each([
    ['is cut short', (pilot) => pilot.send('CALIB', 0).run(500).land()],
    [
      'has a stuck magnetometer',
      (pilot) =>
        pilot
          .fail({ magnetometer: { stuck: true } })
          .send('CALIB', 0)
          .run(5000),
    ],
  ])('a calibration that %s changes nothing', (_, calibrate) => {
    const pilot = new Tester().takeOff();
    const { offsetMilliGauss } = pilot.options.magneto;
    expect(calibrate(pilot).options.magneto.offsetMilliGauss).toEqual(offsetMilliGauss);
  });

  test('GPS that is off has no fix, and an offset moves the fix', () => {
    const pilot = new Tester({ noise: 0 });
    const lost = pilot.fail({ gps: { off: true } }).run(500).options.gps;
    expect([lost.dataAvailable, lost.satelliteCount]).toEqual([0, 0]);
    const { gps } = pilot.fail({ gps: along(111, 0, -5) }).run(500).options;
    expect([gps.satelliteCount, gps.latitudeDeg, gps.elevationM]).toEqual([
      9,
      expect.closeTo(45.001, 5),
      expect.closeTo(5, 0),
    ]);
  });

  test('of any kind and size leave navdata and the truth finite', () => {
    const size = fc.oneof(fc.double({ min: -3, max: 3, noNaN: true }), fc.double());
    const rarely = fc.constantFrom(false, false, false, true);
    const fault = fc.record(
      { off: rarely, stuck: rarely, offset: fc.record({ x: size, y: size, z: size }), noise: size },
      { requiredKeys: [] },
    );
    const faults = fc.dictionary(fc.constantFrom(...SENSOR_NAMES), fault, { minKeys: 1 });
    const numbersOf = (value) =>
      typeof value === 'object' && value
        ? Object.values(value).flatMap(numbersOf)
        : typeof value === 'number'
          ? [value]
          : [];
    const property = fc.property(faults, faults, (first, second) => {
      const pilot = new Tester().configure('control:outdoor', 'TRUE').takeOff().send('CALIB', 0);
      for (const each of [first, second, {}]) {
        pilot.fail(each).run(2000);
        expect(numbersOf([pilot.options, pilot.state]).filter((value) => !Number.isFinite(value))).toEqual([]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});
