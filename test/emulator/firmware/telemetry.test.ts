import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import parseNavdata from 'ar-drone/lib/navdata/parseNavdata.js';
import { describe, expect, test } from 'vitest';
import { constantFields } from '../../../emulator/firmware/navdata/options/constants.ts';
import { packTime } from '../../../emulator/firmware/navdata/options/filler.ts';
import { PROFILES } from '../../../emulator/firmware/profiles.ts';
import { OPTION_NAMES, OPTIONS } from '../../../protocol/navdata/options.ts';
import { decodeNavdata } from '../../../protocol/navdata/packet.ts';
import { Pilot, REF } from '../../support/pilot.ts';
import { hasShared, readShared } from '../../support/shared.ts';

const DEG = 180 / Math.PI;
const VERSIONS = Object.keys(PROFILES);

const connect = (options = {}) => new Pilot(options).connect('full');
const entriesOf = (options) =>
  Object.entries(options).flatMap(([option, fields]) =>
    Object.entries(fields).map(([name, value]) => [`${option}.${name}`, value]),
  );

function expectNear(actual, expected, tolerance, label = '') {
  const wanted = [expected].flat();
  const gaps = [actual].flat().map((value, index) => Math.abs(value - (wanted[index] ?? 0)));
  expect(Math.max(...gaps), `${label} ${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

function place(pilot, position, attitude = {}) {
  pilot.drone.board.quadrotor.place({
    position: { x: 0, y: 0, z: 0, ...position },
    attitude: { rollRad: 0, pitchRad: 0, yawRad: 0, ...attitude },
  });
  return pilot;
}

describe.skipIf(!hasShared)('on the ground, beside a real packet', () => {
  const CAPTURES = { '2.4.8': 'full-gps', '2.3.3': 'full-landed', '2.1.18': 'full-landed', '1.7.4': '2011-flying' };

  // The first pattern that fits gives the tolerance, and any other field must be within 1 %.
  // The real drones stood on slopes of up to 5°, and each unit has its own offsets.
  const TOLERANCES = [
    [/^(demo|eulerAngles|trims)\.(pitch|roll)/, 5500],
    [/demo.yaw/, 1500],
    [/HeadingDeg/, 1.5],
    [/droneRotation|capture(Pitch|Roll|Yaw)/, 0.06],
    [/MmPerS/, 2],
    // The logs show as much noise in the optical flow on the ground.
    [/visionRaw|windSpeed.state[12]/, 70],
    [/Mm$/, 25],
    [/accelerometers/, 150],
    [/gyros(110)?Lsb/, 80],
    [/DegPerS/, 1.5],
    [/vision.delta/, 1e-4],
    // Real boards are at 35 to 52 °C, and the barometer's two counts follow that.
    [/TemperatureDegC/, 10],
    [/DeciDegC/, 100],
    [/gyroTemperatureLsb|pressureRaw.\w+Lsb/, 3000],
    [/errorVariance/, 60],
    [/batteryMilliV/, 400],
    [/loopPeriodUs/, 200],
    [/magneto.[xyz]Lsb/, 110],
    [/rectifiedMilliGauss/, 120],
    [/MilliGauss$/, 380],
    [/gps.speedMps/, 0.11],
  ];
  // These tell of the moment, the place or the client.
  const CIRCUMSTANCES =
    /Time(Ms|stamp)?$|frame(Number|Count|Bytes)|Sequence|gps.(elevation|course|channels)|windSpeed.state[56]|curve|echo(Start|End|Association)|pwmCovariance/;
  // The 1.0 was caught with what a flight had left in its controllers and trackers.
  const LEFT_OVER = /^(references|trackersSend)|pwm.(?!motor)|vision.\w+(Trim|Reference)Rad|demo.altitude/;

  test.each(VERSIONS)('%s has its tags and sizes, and plausible values', (firmware) => {
    const bytes = readShared(`captures/wire/navdata-${CAPTURES[firmware]}.bin`);
    const real = decodeNavdata(bytes);
    const pilot = connect({ firmware });
    pilot.drone.apply({ battery: real.options.demo.batteryPercent });
    // Without a magnetometer, a drone that is put down has no idea of its heading.
    const yawRad = real.options.demo.yawMilliDeg / 1000 / DEG;
    place(pilot, {}, { yawRad }).drone.board.quadrotor.estimate.align(yawRad);
    const { navdata } = pilot.configure('detect:detect_type', 3).run(3000);

    expect(pilot.packets.at(-1).length).toBe(bytes.length);
    expect(Object.entries(navdata.sizes)).toEqual(Object.entries(real.sizes));
    expect(navdata.visionDefined).toBe(real.visionDefined);
    const ours = Object.fromEntries(entriesOf(navdata.options));
    for (const [name, value] of entriesOf(real.options)) {
      if (CIRCUMSTANCES.test(name) || (firmware === '1.7.4' && LEFT_OVER.test(name))) continue;
      const tolerance = TOLERANCES.find(([pattern]) => pattern.test(name))?.[1];
      expectNear(ours[name], value, tolerance ?? Math.abs([value].flat()[0]) / 100, name);
    }
  });
});

describe('in flight', () => {
  // With little noise, since a compass that is degrees out would hide a wrong conversion.
  test('angles, speeds and positions agree with the truth', () => {
    const pilot = connect({ noise: 0.3 }).takeOff().move({ yaw: 0.5 }).run(1200);
    const { navdata, state } = pilot.move({ roll: 0.4, pitch: -0.8, gaz: 0.5 }).run(2500);
    const { demo, altitude, vision, kalmanPressure, pressureRaw, magneto, references } = navdata.options;
    const { position, velocity, attitude } = state;
    const { rollRad, pitchRad, yawRad } = attitude;
    const forward = velocity.x * Math.cos(yawRad) - velocity.y * Math.sin(yawRad);
    const right = -velocity.x * Math.sin(yawRad) - velocity.y * Math.cos(yawRad);
    // Otherwise a wrong sign could pass.
    expect(Math.min(forward, right, velocity.z, yawRad, -position.y, rollRad * 5, -pitchRad * 5)).toBeGreaterThan(0.25);

    const angles = [rollRad, pitchRad, yawRad];
    expectNear(
      [demo.rollMilliDeg, demo.pitchMilliDeg, demo.yawMilliDeg],
      angles.map((rad) => rad * DEG * 1000),
      1500,
    );
    expectNear([vision.captureRollRad, vision.capturePitchRad, vision.captureYawRad], angles, 0.03);
    expectNear([magneto.headingDeg, magneto.gyroHeadingDeg, magneto.fusedHeadingDeg], Array(3).fill(yawRad * DEG), 5);
    const [north, east] = magneto.rectifiedMilliGauss;
    expect([north > 0, east < 0]).toEqual([true, true]);

    const speeds = [forward * 1000, right * 1000, velocity.z * -1000];
    expectNear([demo.forwardMmPerS, demo.rightMmPerS, altitude.downMmPerS], speeds, 60);
    expectNear(vision.bodyVelocityMmPerS, speeds, 60);
    expectNear(Object.values(navdata.options.visionRaw), speeds.slice(0, 2), 90);
    expectNear(kalmanPressure.verticalMps, velocity.z * 1000, 60);
    // The real packet has the same rows: body to north, east and down.
    const [r11, , , r21, , , r31, r32] = demo.droneRotation;
    expectNear([Math.asin(r32), -Math.asin(r31), Math.atan2(r21, r11)], angles, 0.03);

    const heights = [
      demo.altitudeMm,
      altitude.visionMm,
      altitude.rawMm,
      kalmanPressure.altitudeMm,
      kalmanPressure.sonarPredictionMm,
    ];
    expectNear(heights, Array(5).fill(position.z * 1000), 50);
    expectNear((kalmanPressure.pressureOffsetPa - pressureRaw.pressurePa) / 12, position.z, 0.8);
    expectNear(demo.droneTranslationMm, [position.x * 1000, position.y * -1000, position.z * -1000], 150);

    expectNear([references.rollMilliDeg, references.pitchMilliDeg], [4800, -9600], 5);
    expectNear([references.inputRoll * DEG, references.inputPitch * DEG], [4.8, -9.6], 0.005);
    const { targets } = pilot.drone.board.quadrotor.autopilot;
    expectNear(navdata.options.pwm.climbReferenceMmPerS, targets.climbMps * 1000, 0.01);
    // Real drones climb at 1.0 to 1.1 times stick × limit.
    expectNear(targets.climbMps / 0.35, 1.05, 0.051);
  });

  test('a faultless GPS gives the true position, speed and course', () => {
    const pilot = connect({ noise: 0 }).takeOff().move({ roll: 0.4, pitch: -0.8, gaz: 0.5 }).run(2500);
    const { sensors } = pilot.drone.board.quadrotor;
    while (sensors.gps.ageMs > 0) pilot.run(5);
    const { navdata, state } = pilot;
    const { gps, time } = navdata.options;
    const { position, velocity } = state;
    expect(Math.min(position.x, -position.y)).toBeGreaterThan(0.5);
    // At 45°, a degree is 111.1 km to the north and 78.8 km to the east.
    const fix = [(gps.latitudeDeg - 45) * 111_130, (gps.longitudeDeg + 30) * -78_850, gps.elevationM];
    expectNear(fix, [position.x, position.y, position.z], 0.06);
    expectNear(gps.speedMps, Math.hypot(velocity.x, velocity.y), 0.001);
    expectNear(gps.courseDeg, Math.atan2(-velocity.y, velocity.x) * DEG, 0.01);
    expect(gps.lastFrameTimestamp).toBe(time.packedTime);
  });

  test('a hover takes the pwm of real logs, and feels 1 g', () => {
    const { pwm, physMeasures } = connect().takeOff().run(2000).navdata.options;
    expectNear([pwm.motor1, pwm.motor2, pwm.motor3, pwm.motor4], Array(4).fill(182), 20);
    expectNear(pwm.thrustFeedForward, 350, 10);
    expectNear(physMeasures.accelerometersMilliG, [0, 0, -1000], 50);
  });

  test('a turn to the right is positive, and only the headings of the magnetometer go past 180°', () => {
    const { navdata, state } = connect().takeOff().move({ yaw: 1 }).run(2700);
    const { demo, magneto, physMeasures, references } = navdata.options;
    const turnedDeg = state.attitude.yawRad * DEG + 360;
    expectNear(turnedDeg, 0.94 * 270, 20);
    // A real drone reaches 94 °/s of the 100 that it is told.
    expectNear([physMeasures.gyrosDegPerS[2], references.yawRateMilliDegPerS / 1000], [94, 100], 8);
    expectNear(demo.yawMilliDeg / 1000, magneto.fusedHeadingDeg - 360, 0.01);
    expectNear([magneto.headingDeg, magneto.gyroHeadingDeg, magneto.fusedHeadingDeg], Array(3).fill(turnedDeg), 6);
  });

  test.each(VERSIONS)('the calibration keys of %s turn raw readings into physical ones', (firmware) => {
    const pilot = connect({ firmware, noise: 0 });
    const dump = pilot.dump();
    const key = (name) => dump[`control:${name}`].slice(1, -1).trim().split(/ +/).map(Number);
    const { options } = pilot.takeOff().move({ roll: 1, pitch: -0.6, yaw: 0.7 }).run(300).navdata;
    const { rawMeasures: raw, gyrosOffsets, magneto } = options;
    // The gyros' filter lags by one tick, and the accelerometers' by two.
    const physical = pilot.run(5).navdata.options.physMeasures;
    const { accelerometersMilliG } = pilot.run(5).navdata.options.physMeasures;
    expect(Math.min(...physical.gyrosDegPerS.map(Math.abs))).toBeGreaterThan(5);

    const gains = key('accs_gains');
    const accelerations = key('accs_offset').map((offset, row) =>
      raw.accelerometersLsb.reduce((sum, count, column) => sum + gains[3 * row + column] * count, offset),
    );
    expectNear(accelerations, accelerometersMilliG, 1.1);
    const rates = (counts, name) =>
      counts.map(
        (count, axis) =>
          key(`${name}_gains`)[axis] * (count - key(`${name}_offset`)[axis]) * DEG - gyrosOffsets.offsetsDegPerS[axis],
      );
    expectNear(rates(raw.gyrosLsb, 'gyros'), physical.gyrosDegPerS, 0.21);
    if (firmware === '1.7.4') {
      expectNear(rates(raw.gyros110Lsb, 'gyros110'), physical.gyrosDegPerS, 0.05);
    } else {
      const offset = key('magneto_offset');
      expectNear(
        [magneto.yLsb, magneto.xLsb, magneto.zLsb].map((count) => -3.4 * count),
        magneto.rawMilliGauss,
        1.71,
      );
      expectNear(
        magneto.rawMilliGauss.map((raw, axis) => raw - magneto.offsetMilliGauss[axis]),
        magneto.rectifiedMilliGauss,
        0.05,
      );
      expectNear(Math.hypot(...magneto.rawMilliGauss.map((raw, axis) => raw - offset[axis])), 333, 12);
    }
  });

  test('ar-drone reads every packet of a take-off, and every option', () => {
    const pilot = connect().takeOff();
    const parsed = pilot.packets.map((packet) => parseNavdata(packet)).at(-1);
    expect(Object.keys(parsed)).toHaveLength(4 + 28);
    expect(parsed.time).toBe(pilot.sim.timeMs);
    expect(parsed.demo.controlState).toBe('CTRL_HOVERING');
    expectNear(parsed.demo.altitudeMeters, pilot.state.position.z, 0.03);
    expectNear(parsed.physMeasures.accelerometers.z, -1000, 50);
    expectNear([parsed.gps.latitude, parsed.gps.longitude], [45, -30], 1e-4);
  });
});

test('altitude and speeds stay 0 when lifted by hand and during spin-up', () => {
  const pilot = place(connect(), { z: 1 }).run(100);
  expect(pilot.navdata.options.altitude.rawMm).toBeGreaterThan(900);
  place(pilot, {}).run(1000).ref = REF.fly;
  pilot.run(2500);
  expect(pilot.navdata.options.pwm.motor1).toBeGreaterThan(100);
  for (const { demo, altitude } of pilot.packets.slice(5).map((packet) => decodeNavdata(packet).options)) {
    expect([demo.altitudeMm, demo.forwardMmPerS, demo.rightMmPerS, altitude.downMmPerS]).toEqual([0, 0, 0, 0]);
  }
});

test.each([
  ['2.4.8', 1000],
  ['1.7.4', 1],
])('a flat trim of %s on a slope moves the tilt into the trims', (firmware, unitsPerDeg) => {
  const pilot = place(connect({ firmware, noise: 0 }), {}, { rollRad: 5 / DEG, pitchRad: -3 / DEG });
  const { trims } = pilot.send('FTRIM').run(5).navdata.options;
  expectNear([trims.rollMilliDeg / unitsPerDeg, trims.pitchMilliDeg / unitsPerDeg], [5, -3], 0.01);
});

test('full mode sends 200 packets a second, 5 ms apart on the clock', () => {
  const pilot = connect();
  pilot.packets.length = 0;
  const times = pilot.run(1000).packets.map((packet) => parseNavdata(packet).time);
  expect(times).toEqual(Array.from({ length: 200 }, (_, index) => times[0] + 5 * index));
});

test('the clock wraps after 2048 s', () => {
  expect([2_047_995, 2_048_005].map((timeMs) => packTime(timeMs) >>> 0)).toEqual([2047 * 2 ** 21 + 995_000, 5000]);
});

test.each([
  ['2.4.8', 105_971_713, [0, 16, 20, 22, 25, 26]],
  ['2.4.8', 2 ** 27 + 2 ** 28, [0, 27]],
  ['1.7.4', 105_971_713, [0, 16, 20]],
])('navdata_options of %s at %i selects tags %j in demo mode', (firmware, mask, tags) => {
  const { navdata } = new Pilot({ firmware }).connect().configure('general:navdata_options', mask).run(100);
  expect(Object.keys(navdata.options).map((name) => OPTIONS[name].tag)).toEqual(tags);
});

describe('constant fields', () => {
  /** A trim on a slope, all sticks, a pass over the sofa, a look at the roundel, new settings, and a fall on its side. */
  function variedFlight(firmware) {
    const pilot = connect({ firmware, world: 'room' }).useIds();
    pilot.packets.length = 0;
    place(pilot.run(30), {}, { rollRad: 0.02, pitchRad: 0.02 }).send('FTRIM').run(500).takeOff();
    pilot.move({ roll: 0.3, pitch: 0.3, gaz: 0.5, yaw: 0.5 }).run(600).hover().run(2000);
    place(pilot, { x: 3.8, z: 1.5 })
      .move({ pitch: -0.3 })
      .until(({ state }) => state.position.x > 4.1)
      .run(100);
    place(pilot.hover().configure('detect:detect_type', 12), { x: -2, z: 1.5 }, { yawRad: 1 }).run(100);
    const { sensors } = pilot.configure('control:outdoor', 'TRUE').drone.board.quadrotor;
    sensors.faults = { gps: { off: true }, magnetometer: { offset: { x: 0.1, y: 0, z: 0 } } };
    pilot.run(1500).send('CALIB', 0).run(4500);
    pilot.configure('video:bitrate_ctrl_mode', 2).configure('video:bitrate', 700);
    if (PROFILES[firmware].model === '2.0') pilot.drone.apply({ usbKey: true });
    if (PROFILES[firmware].options.includes('gps')) pilot.drone.apply({ unplugGps: true });
    place(pilot.toggleEmergency(), { z: 2 }, { rollRad: 1.2 }).run(100);
    return pilot.packets
      .filter((_, index) => index % 7 === 0)
      .map((packet) => entriesOf(decodeNavdata(packet).options));
  }

  test.each(VERSIONS)('of %s are exactly those that a varied flight does not change', (firmware) => {
    const [first, ...later] = variedFlight(firmware);
    // Only a flight to a waypoint changes `waypointValidated`.
    const unchanged = first.filter(
      ([name, value], index) =>
        name !== 'gps.waypointValidated' && later.every((fields) => `${fields[index][1]}` === `${value}`),
    );
    const sent = new Set(first.map(([name]) => name));
    const listed = new Map(entriesOf(constantFields(PROFILES[firmware])).filter(([name]) => sent.has(name)));
    expect(unchanged.map(([name]) => name).sort()).toEqual([...listed.keys()].sort());
    for (const [name, value] of unchanged) expectNear(value, listed.get(name), 1e-4, name);
  });

  function describeConstants(profile, option) {
    const constants = constantFields(profile)[option] ?? {};
    const { fields, size } = OPTIONS[option];
    const sent = Object.entries(fields).filter(([, { end }]) => end <= (profile.optionSizes[option] ?? size));
    const texts = sent
      .filter(([name]) => name in constants)
      .map(([name, { sdkName }]) => {
        const values = [constants[name]].flat().map((value) => Number(value.toPrecision(7)));
        return values.some(Boolean) ? `\`${sdkName}\` ${values.join(' ')}` : `\`${sdkName}\``;
      });
    return texts.length === sent.length && texts.every((text) => text.endsWith('`')) ? 'All' : texts.join(', ');
  }

  test('are listed in the manual', async () => {
    const rows = OPTION_NAMES.flatMap((option) => {
      const versionsByText = new Map();
      for (const profile of Object.values(PROFILES).filter(({ options }) => options.includes(option))) {
        const text = describeConstants(profile, option);
        if (text) versionsByText.set(text, [...(versionsByText.get(text) ?? []), profile.version]);
      }
      return [...versionsByText].map(([text, versions]) => {
        const where = versionsByText.size > 1 ? ` (${versions.join(', ')})` : '';
        return `| ${OPTIONS[option].tag} | \`${OPTIONS[option].sdkName}\`${where} | ${text} |`;
      });
    });
    const table = ['| Tag | Option | Constant fields |', '| --- | --- | --- |', ...rows].join('\n');
    const path = fileURLToPath(new URL('../../../docs/drone/navdata.md', import.meta.url));
    const page = readFileSync(path, 'utf8').replace(/(?<=<!-- Made from .*\n)[\s\S]*(?=<!-- End)/, `\n${table}\n\n`);
    expect(page).toContain(table);
    await expect(page).toMatchFileSnapshot(path);
  });
});
