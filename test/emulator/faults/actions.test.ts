import { describe, expect, test } from 'vitest';
import { createSimulation, UsageError } from '../../../emulator/index.ts';
import { VERB_NAMES } from '../../../scenarios/vocabulary/actions.ts';
import { Pilot, REF } from '../../support/pilot.ts';

const landed = (options = {}) => new Pilot({ noise: 0, ...options }).connect('full');
const hovering = (options = {}) => new Pilot({ noise: 0, ...options }).connect().takeOff().run(1000);
const inFull = (pilot) => pilot.configure('general:navdata_demo', 'FALSE');

function after(pilot, action, durationMs) {
  pilot.drone.apply(action);
  return pilot.run(durationMs);
}

const usbOf = (pilot) => pilot.navdata.options.hdvideoStream;
const roundelOf = ({ sim }) => sim.world.tags.find(({ name }) => name === 'roundel').center;
const leansIntoWind = (pilot) => Math.abs(pilot.run(2000).state.attitude.rollRad) > 0.04;

function loses(pilot, percent) {
  const before = pilot.state.battery;
  return before - pilot.run(1000).state.battery >= percent;
}

function takesOff(pilot) {
  if (pilot.bits.emergency) pilot.toggleEmergency();
  pilot.ref = REF.fly;
  const { flight } = pilot.run(300).state;
  pilot.ref = REF.land;
  pilot.until(({ bits }) => !bits.flying);
  return flight === 'takingOff';
}

function isAcknowledged(pilot) {
  const { commandAck } = pilot.send('CONFIG', '"control:altitude_max"', '"2000"').run(30).bits;
  pilot.send('CTRL', 5, 0).run(30);
  return commandAck;
}

function pwmGap(pilot) {
  const { motor1, motor3 } = pilot.run(2000).navdata.options.pwm;
  return motor1 - motor3;
}

/** Each action, whether it shows, and the flight to try it on. */
const LASTING = [
  [{ battery: '15%' }, ({ demo, bits }) => demo.batteryPercent <= 15 && bits.vbatLow],
  [{ batteryDrain: 20 }, (pilot) => loses(pilot, 2), hovering],
  [{ emergency: 'motor' }, ({ bits }) => bits.emergency && bits.motorProblem],
  [{ cutout: true }, (pilot) => !takesOff(pilot) && pilot.bits.cutout],
  [{ motor: { number: 2 } }, (pilot) => !takesOff(pilot) && pilot.bits.motorProblem],
  [{ motor: { number: 1, power: '85%' } }, (pilot) => pwmGap(pilot) > 8, () => inFull(hovering())],
  [{ softwareFault: true }, (pilot) => !takesOff(pilot) && pilot.bits.softwareFault],
  [{ usbKey: true }, (pilot) => pilot.bits.usbReady && usbOf(pilot).state === 0x100],
  [{ stateBits: { tooMuchWind: true, videoThread: false } }, ({ bits }) => bits.tooMuchWind && !bits.videoThread],
  [{ sensor: { name: 'sonar', fault: 'off' } }, (pilot) => pilot.run(600).bits.ultrasoundDeaf],
  [{ wind: { speed: 2, from: 90 } }, leansIntoWind, hovering],
  [{ place: { at: [1, 2, 1], hold: true } }, ({ state }) => state.position.z > 0.9 && state.position.y > 1.9],
  [{ move: { name: 'roundel', at: [1, 1] } }, (pilot) => roundelOf(pilot).x === 1, () => landed({ world: 'room' })],
  [{ headingJump: 90 }, ({ demo }) => demo.yawMilliDeg === -90_000],
  [{ withholdAck: true }, (pilot) => !isAcknowledged(pilot)],
  [{ clockOffset: '100s' }, ({ navdata }) => navdata.options.time.packedTime >>> 21 >= 100],
];

describe.each(LASTING)('%j', (action, shows, start = landed) => {
  test('shows until it is undone', () => {
    const pilot = start();
    expect(shows(pilot)).toBe(false);
    const fault = pilot.drone.apply(action);
    expect(shows(pilot.run(30))).toBe(true);
    expect(pilot.drone.faults).toMatchObject([{ id: fault.id, action, untilMs: null }]);
    fault.undo();
    expect(shows(pilot.run(2000))).toBe(false);
    expect(pilot.drone.faults).toEqual([]);
  });

  test('ends with its "for"', () => {
    const pilot = start();
    const startMs = pilot.sim.timeMs;
    expect(shows(after(pilot, { ...action, for: '4s' }, 30))).toBe(true);
    expect(shows(pilot.until(({ drone }) => drone.faults.length === 0).run(2000))).toBe(false);
    expect(pilot.events.filter(({ type }) => type === 'fault')).toMatchObject([
      { active: true, timeMs: startMs },
      { active: false, timeMs: startMs + 4000 },
    ]);
  });
});

test('every action is tried here, but for those that have tests of their own', () => {
  const elsewhere = [
    'link',
    'loseCommand',
    'tcp',
    'clientLag',
    'corruptNavdata',
    'corruptVideo',
    'unplugGps',
    'resetButton',
  ];
  const tried = [...LASTING.flatMap(([action]) => Object.keys(action)), 'reboot', 'gust', 'shove', ...elsewhere];
  expect(new Set(tried)).toEqual(new Set(VERB_NAMES));
});

describe('an action that ends by itself', () => {
  const held = { place: { at: [0, 0, 50] } };
  const speedAfter = (action, durationMs) => after(after(landed(), held, 0), action, durationMs).state.velocity.y;

  test('a shove adds its velocity, over its "for" if it has one, and an undo cuts it short', () => {
    expect(speedAfter({ shove: [0, 2, 0] }, 100)).toBeCloseTo(2, 1);
    expect(speedAfter({ shove: [0, 2, 0] }, 200)).toBeLessThan(2);
    expect(speedAfter({ shove: [0, 2, 0], for: '200ms' }, 100)).toBeCloseTo(1, 1);
    const pilot = after(after(landed(), held, 0), { shove: [0, 2, 0] }, 50);
    expect(after(pilot, { undo: 'shove' }, 50).state.velocity.y).toBeCloseTo(1, 1);
  });

  test('a gust from the right pushes the drone left, further if it lasts, and not once undone', () => {
    function driftM(action, undo) {
      const pilot = after(hovering().move({}), action, 0);
      if (undo) pilot.drone.apply({ undo });
      const { y } = pilot.run(4000).state.position;
      expect(pilot.drone.faults).toEqual([]);
      return y;
    }
    const gust = { speed: 3, from: 90 };
    expect(driftM({ gust })).toBeGreaterThan(1);
    expect(driftM({ gust, for: '4s' })).toBeGreaterThan(1.2 * driftM({ gust }));
    expect(Math.abs(driftM({ gust }, 'gust'))).toBeLessThan(0.05);
  });

  test('a reboot drops the drone, is deaf and silent for 3 s, and keeps only the flash', () => {
    const pilot = hovering().configure('control:altitude_max', 2500);
    pilot.ref = REF.land;
    pilot.packets.length = 0;
    after(pilot, { reboot: true }, 1000).wake().run(1995);
    expect(pilot.state).toMatchObject({ powered: false, bits: [], streaming: [], position: { z: expect.closeTo(0) } });
    expect(pilot.run(100).state).toMatchObject({ powered: true, flight: 'landed', streaming: [] });
    expect(pilot.packets).toEqual([]);
    expect(pilot.wake().run(5).navdata).toMatchObject({ sequence: 1, options: {} });
    expect(pilot.bits.navdataBootstrap).toBe(true);
    expect(pilot.drone.config['control:altitude_max']).toBe('2500');
    expect(inFull(pilot).navdata.options.time.packedTime >>> 21).toBe(0);
  });

  test('a reboot takes its "for", or ends when undone, and ends the video of a 1.0', () => {
    const pilot = landed({ firmware: '1.7.4' });
    pilot.drone.receive(5555, Uint8Array.of(1, 0, 0, 0));
    expect(pilot.state.streaming).toContain('video');
    expect(after(pilot, { reboot: true, for: '20s' }, 19_000).state.powered).toBe(false);
    expect(after(pilot, { undo: 'reboot' }, 0).state).toMatchObject({ powered: true, streaming: [] });
  });

  test('an emergency that the client clears is over, so its undo leaves a later one alone', () => {
    const pilot = landed();
    const fault = pilot.drone.apply({ emergency: 'cutout' });
    expect(pilot.toggleEmergency().run(30).drone.faults).toEqual([]);
    pilot.toggleEmergency();
    fault.undo();
    expect(pilot.state.emergency).toBe('user');
  });
});

test('a flat battery tells why the motors stop, and a second later the power goes', () => {
  const pilot = after(hovering(), { battery: 0 }, 500);
  expect(pilot.bits).toMatchObject({ emergency: true, vbatLow: true, flying: false });
  expect(pilot.run(600).state.powered).toBe(false);
  expect(after(pilot, { battery: 80 }, 0).state).toMatchObject({ powered: true, emergency: null });
});

test('a software fault lands a drone that is in the air, and says why it stays down', () => {
  const pilot = after(hovering(), { softwareFault: true }, 30);
  expect(pilot.state.flight).toBe('landing');
  pilot.land().send('REF', REF.fly);
  expect(pilot.codes).toEqual(['takeoff-software-fault']);
});

test('a USB key that is pulled out leaves nothing in navdata', () => {
  const pilot = after(landed(), { usbKey: true }, 5);
  expect(Object.values(usbOf(after(pilot, { undo: 'usbKey' }, 5)))).toEqual(Array(7).fill(0));
});

test('every heading jumps at lift-off, while the drone flies as it would have', () => {
  const pilot = after(landed(), { headingJump: -170 }, 30);
  const headingsDeg = ({ demo, references, vision, magneto }) =>
    [
      demo.yawMilliDeg / 1000,
      (Math.atan2(demo.droneRotation[3], demo.droneRotation[0]) * 180) / Math.PI,
      references.yawMilliDeg / 1000,
      (vision.captureYawRad * 180) / Math.PI,
      magneto.fusedHeadingDeg,
    ].map((degrees) => Math.round(degrees) + 0);
  pilot.ref = REF.fly;
  expect(headingsDeg(pilot.run(3000).navdata.options)).toEqual(Array(5).fill(170));
  expect(headingsDeg(pilot.run(1500).navdata.options)).toEqual(Array(5).fill(0));
  expect(pilot.drone.faults).toEqual([]);

  const plain = landed().run(30);
  plain.ref = REF.fly;
  expect(pilot.state.position).toEqual(plain.run(3000).run(1500).state.position);
  expect(headingsDeg(pilot.land().navdata.options)).toEqual(Array(5).fill(0));
  expect(() => landed({ firmware: '1.7.4' }).drone.apply({ headingJump: 90 })).toThrow(/has no magnetometer/);
});

test('a clock that is set back wraps, as the real one does after 2048 s', () => {
  expect(after(landed(), { clockOffset: '-5s' }, 5).navdata.options.time.packedTime >>> 21).toBe(2043);
});

test('a sensor steps at once, is biased over 5 s, sticks and gets noisy', () => {
  const gyro = (fault, size) => ({ sensor: { name: 'gyro', fault, size, axis: 'z' } });
  const rateOf = (pilot) => pilot.navdata.options.physMeasures.gyrosDegPerS[2];
  const barometer = (fault, size) => ({ sensor: { name: 'barometer', fault, size } });
  const pressureOf = (pilot) => pilot.navdata.options.pressureRaw.pressurePa;
  const truePa = pressureOf(landed());

  expect(rateOf(after(landed(), gyro('step', 10), 15))).toBeCloseTo(10, 0);
  const biased = after(landed(), barometer('bias', 1000), 2500);
  expect((pressureOf(biased) - truePa) / 1000).toBeCloseTo(0.5, 1);
  expect(pressureOf(biased.run(4000)) - truePa).toBeCloseTo(1000, -1);

  const lifted = (pilot) => after(pilot, { place: { at: [0, 0, 10], hold: true } }, 100);
  expect(truePa - pressureOf(lifted(landed()))).toBeGreaterThan(100);
  expect(pressureOf(lifted(after(landed(), barometer('stuck'), 0)))).toBe(truePa);

  const rates = [];
  after(landed(), gyro('noise', 5), 0).run(6000, (pilot) => rates.push(rateOf(pilot)));
  // The rate in navdata is the mean of three readings.
  expect(Math.hypot(...rates) / Math.sqrt(rates.length / 3) / 5).toBeCloseTo(1, 0.6);
});

describe('faults that overlap', () => {
  test('add up, and end in any order', () => {
    const pilot = landed();
    const seconds = () => pilot.run(5).navdata.options.time.packedTime >>> 21;
    const [first, , third] = ['100s', '200s', '400s'].map((clockOffset) => pilot.drone.apply({ clockOffset }));
    expect(seconds()).toBe(700);
    first.undo();
    first.undo();
    expect(seconds()).toBe(600);
    pilot.drone.apply({ undo: third.id });
    expect(seconds()).toBe(200);
  });

  test('of one kind last until the last has ended', () => {
    const pilot = after(after(landed(), { usbKey: true, for: '2s' }, 0), { usbKey: true, for: '1s' }, 1500);
    expect([pilot.bits.usbReady, pilot.run(600).bits.usbReady]).toEqual([true, false]);
  });

  test('the later forced bit wins while it lasts', () => {
    const pilot = after(landed(), { stateBits: { vbatLow: true } }, 0);
    expect(after(pilot, { stateBits: { vbatLow: false }, for: '1s' }, 500).bits.vbatLow).toBe(false);
    expect(pilot.run(600).bits.vbatLow).toBe(true);
  });

  test('a later charge takes the place of an earlier one, and is undone to it', () => {
    const pilot = after(after(landed(), { battery: 50 }, 0), { battery: 15, for: '1s' }, 1100);
    expect([pilot.state.battery, pilot.drone.faults]).toEqual([50, []]);
  });

  test('winds from two drones cancel, for both', () => {
    const pilot = after(hovering({ drones: 2 }), { wind: { speed: 2, from: 90 } }, 0);
    const opposite = pilot.sim.drones[1].apply({ wind: { speed: 2, from: -90 } });
    expect(leansIntoWind(pilot)).toBe(false);
    opposite.undo();
    expect(leansIntoWind(pilot)).toBe(true);
  });

  test('are undone by kind or all at once, and outlast a reboot', () => {
    const pilot = landed();
    for (const action of [{ usbKey: true }, { cutout: true }, { cutout: true }, { reboot: true }])
      after(pilot, action, 0);
    expect(after(pilot, { undo: 'cutout' }, 3100).drone.faults).toMatchObject([{ action: { usbKey: true } }]);
    expect(pilot.state.bits).toContain('usbReady');
    expect(after(pilot, { undo: 'all' }, 0).state.bits).not.toContain('usbReady');
  });

  test('are bounded', () => {
    const { drone } = createSimulation();
    for (let count = 0; count < 256; count++) drone.apply({ usbKey: true });
    expect(() => drone.apply({ cutout: true })).toThrow('256 faults are active already');
    expect(drone.apply({ undo: 'all' }).id).toBe(0);
    expect(drone.faults).toEqual([]);
  });
});

test('`using` undoes an action at the end of its block', () => {
  const { drone } = createSimulation();
  {
    using _low = drone.apply({ battery: 15 });
    expect(drone.state.battery).toBe(15);
  }
  expect(drone.state.battery).toBe(100);
});

test.each([
  ['1.7.4', { usbKey: true }, 'Firmware 1.7.4 has no USB recording, so it cannot have this fault'],
  ['1.7.4', { sensor: { name: 'barometer', fault: 'off' } }, 'has no barometer'],
  ['1.7.4', { sensor: { name: 'magnetometer', fault: 'off' } }, 'has no magnetometer'],
  ['2.3.3', { sensor: { name: 'gps', fault: 'off' } }, 'Firmware 2.3.3 has no GPS'],
  ['2.4.8', { move: { name: 'roundl', at: [0, 0] } }, 'Did you mean roundel?'],
  ['2.4.8', { move: { name: 'roundel' } }, 'Give "at", "yaw" or both.'],
  ['2.4.8', { place: { at: [0, 0, -1] } }, 'on or above the ground'],
  ['2.4.8', { battery: 150 }, 'action.battery cannot be 150. Write a percentage from 0 to 100'],
  ['2.4.8', { battery: 15, reboot: true }, 'one thing at a time, not battery and reboot'],
  ['2.4.8', { battery: 15, for: 5 }, 'write 5s or 5ms'],
  ['2.4.8', { stateBits: {} }, 'Name a bit'],
  ['2.4.8', { undo: 'all', for: '1s' }, 'An undo takes no "for"'],
  ['2.4.8', undefined, 'action is missing'],
])('firmware %s refuses %j and changes nothing', (firmware, action, message) => {
  const { drone } = createSimulation({ firmware });
  const before = drone.state;
  expect(() => drone.apply(action)).toThrow(UsageError);
  expect(() => drone.apply(action)).toThrow(message);
  expect([drone.state, drone.faults, drone.events]).toEqual([before, [], []]);
});
