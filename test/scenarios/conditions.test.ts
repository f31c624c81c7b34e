import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { createSimulation, UsageError } from '../../emulator/index.ts';
import { conditionSchema } from '../../scenarios/vocabulary/conditions.ts';
import { Pilot, REF } from '../support/pilot.ts';

const apply = (action) => (pilot) => pilot.drone.apply(action);
const hold = (place) => apply({ place: { at: [0, 0, 1], hold: true, ...place } });
const send =
  (...command) =>
  (pilot) =>
    pilot.send(...command);
const leaveUnread = ({ drone }) => drone.noteReading({ unreadMs: 1500 });
const HALF = 1056964608;

/** A condition, what is seen of a fresh drone instead, and what makes it hold. */
const CASES = [
  [{ flight: ['takingOff', 'flying'] }, 'flight is landed', send('REF', REF.fly)],
  [{ link: 'connected' }, 'link is none', send('COMWDG')],
  [{ navdata: 'full' }, 'navdata is bootstrap', (pilot) => pilot.connect('full')],
  [{ streaming: 'navdata' }, 'navdata is not being sent', (pilot) => pilot.wake()],
  [{ navdataUnread: { above: '1s' } }, 'no navdata is known to be unread', leaveUnread],
  [{ readsNavdata: false }, 'the client may have read navdata', leaveUnread],
  [{ emergency: true }, 'there is no emergency', apply({ emergency: 'motor' })],
  [{ emergency: 'user' }, 'there is no emergency', (pilot) => pilot.toggleEmergency()],
  [{ powered: false }, 'the drone is powered', apply({ reboot: true })],
  [{ crashed: true }, 'the drone has not crashed', apply({ place: { at: [0, 0, 3] } })],
  [{ time: { above: '1.5s' } }, 'the time is ', () => {}],
  [{ battery: { below: '20%' } }, 'battery is 100 %', apply({ battery: 19 })],
  [{ altitude: { above: '90 cm', below: 1.1 } }, 'altitude is 0 m', hold()],
  [{ speed: { above: 1 } }, 'speed is 0 m/s', apply({ shove: [0, 0, 3] })],
  [{ tilt: { above: 40, below: 43 } }, 'tilt is 0 degrees', hold({ roll: 30, pitch: 30 })],
  [{ heading: { above: 170, below: 190 } }, 'heading is 0 degrees', hold({ yaw: -175 })],
  [{ inside: { x: [1, 2], z: [0, 1] } }, 'the drone is at [0, 0, 0]', apply({ place: { at: [1.5, 9] } })],
  [{ near: { at: [2, 0] } }, 'the drone is at [0, 0, 0]', hold({ at: [2.2, 0.2, 5] })],
  [{ near: { at: [0, 0, 2], within: 1.1 } }, 'the drone is at [0, 0, 0]', hold()],
  [{ stateBits: { usbReady: true, flying: false } }, 'flying is clear and usbReady is clear', apply({ usbKey: true })],
  [
    { config: { 'control:euler_angle_max': 0.3, 'video:video_on_usb': true } },
    'control:euler_angle_max is 2.',
    (pilot) => pilot.configure('control:euler_angle_max', 0.3),
  ],
  [
    { acknowledged: false },
    'no ACK is missing',
    (pilot) => {
      pilot.drone.apply({ withholdAck: true });
      pilot.send('CONFIG', '"control:outdoor"', '"TRUE"');
    },
  ],
  [{ command: 'takeoff' }, 'no such command came', send('REF', 512)],
  [{ command: 'land' }, 'no such command came', send('REF', REF.land)],
  [{ command: 'emergency' }, 'no such command came', send('REF', REF.emergency)],
  [{ command: 'move' }, 'no such command came', send('PCMD', 1, 0, HALF, 0, 0)],
  [{ command: 'hover' }, 'no such command came', send('PCMD', 0, 0, 0, 0, 0)],
  [{ command: 'ack' }, 'no such command came', send('CTRL', 5, 0)],
  [{ command: 'dump' }, 'no such command came', send('CTRL', 4, 0)],
  [{ command: 'FTRIM' }, 'no such command came', send('FTRIM')],
  [
    { command: { config: 'control:altitude_max', value: 2000 } },
    'no such command came',
    send('CONFIG', '"control:altitude_max"', '"2000"'),
  ],
  [{ finding: 'unknown-command' }, 'no such finding came', send('NOPE')],
  [{ event: 'client' }, 'no such event came', (pilot) => pilot.wake()],
  [{ not: { flight: 'landed' } }, 'flight is landed', send('REF', REF.fly)],
  [{ any: [{ powered: false }, { command: 'FTRIM' }] }, 'the drone is powered and no such command came', send('FTRIM')],
  [{ flight: 'landed', link: 'connected', for: '200ms' }, 'flight is landed and link is none', send('COMWDG')],
];

test.each(CASES)('%j holds only once it is so', async (condition, seen, bringAbout) => {
  const pilot = new Pilot({ noise: 0 });
  const early = pilot.drone.waitFor(condition, { timeoutMs: 500 });
  const patient = pilot.drone.waitFor(condition, { timeoutMs: 2000 });
  pilot.sim.advance(500);
  await expect(early).rejects.toThrow(`, but ${seen}`);
  bringAbout(pilot);
  pilot.sim.advance(1500);
  expect((await patient).timeMs).toBeGreaterThan(500);
});

test('every condition is tried', () => {
  expect(new Set(CASES.flatMap(([condition]) => Object.keys(condition)))).toEqual(
    new Set(Object.keys(conditionSchema.shape)),
  );
});

test.each([
  [{ command: 'land' }, send('REF', REF.emergency)],
  [{ command: 'hover' }, send('PCMD', 0, 0, 0, HALF, 0)],
  [{ command: { config: 'control:altitude_max', value: 2000 } }, send('CONFIG', '"control:altitude_max"', '"2001"')],
  [{ emergency: 'user' }, apply({ emergency: 'cutout' })],
  [{ heading: { above: 170, below: 190 } }, hold({ yaw: -165 })],
])('%j is not met by a near miss', async (condition, miss) => {
  const pilot = new Pilot();
  const wait = pilot.drone.waitFor(condition, { timeoutMs: 100 });
  miss(pilot);
  pilot.sim.advance(100);
  await expect(wait).rejects.toThrow('Waited 100 ms');
});

describe('waitFor', () => {
  test('counts a repeated finding, and nothing from before it began', async () => {
    const pilot = new Pilot().send('NOPE').send('FTRIM');
    const trim = pilot.drone.waitFor({ command: 'FTRIM' }, { timeoutMs: 100 });
    const finding = pilot.drone.waitFor({ finding: 'unknown-command' });
    pilot.run(50).send('NOPE').run(50);
    await expect(trim).rejects.toThrow('no such command came');
    expect((await finding).timeMs).toBe(55);
  });

  test('starts a "for" again after a break', async () => {
    const pilot = new Pilot();
    const wait = pilot.drone.waitFor({ powered: true, for: '1.1s' });
    pilot.run(1000).drone.apply({ reboot: true, for: '100ms' });
    pilot.run(2000);
    expect((await wait).timeMs).toBe(2200);
  });

  test('fails with what it saw and what led up to it, and points at its caller', async () => {
    const pilot = new Pilot().connect();
    const wait = pilot.drone.waitFor({ flight: 'hovering' }, { timeoutMs: 300 });
    pilot.drone.apply({ battery: '10%' });
    pilot.ref = REF.fly;
    pilot.run(300);
    const error = await wait.catch((error) => error);
    expect(error.message).toMatchInlineSnapshot(`
      "Waited 300 ms for { flight: hovering }, but flight is landed.
      Last commands:
          0.00 s  CONFIG general:navdata_demo = TRUE
          0.01 s  CTRL clear the ACK
          0.01 s  REF land (4 times, until 0.10 s)
          0.01 s  PCMD hover (14 times, until 0.38 s)
          0.11 s  REF fly (10 times, until 0.38 s)
      Last events:
          0.00 s  client seen at 127.0.0.1
          0.00 s  commands are arriving
          0.00 s  set general:navdata_demo = TRUE
          0.00 s  navdata in demo mode, 15 Hz
          0.11 s  fault { battery: 10% }
          0.11 s  battery low: 10 %
          0.11 s  warning takeoff-low-battery: Take-off was refused at 10 %. Check state bit 15 before take-off, and tell the user to change the battery."
    `);
    expect(inspect(error)).toMatch(/^Error: Waited 300 ms.*conditions\.test\.ts/s);
  });

  test('ends when the simulation is closed, as `await using` does', async () => {
    const sim = createSimulation();
    const { drone } = sim;
    const wait = drone.waitFor({ flight: 'hovering' }).catch(({ message }) => message);
    {
      await using _closed = sim;
    }
    expect(await wait).toMatch('closed while waiting for { flight: hovering }, but flight is landed.');
    await expect(drone.waitFor({ flight: 'flying' })).rejects.toThrow('closed while waiting');
  });

  test.each([
    [{ flight: 'hoverin' }, {}, 'Did you mean hovering?'],
    [{ for: '1s' }, {}, 'Give something to test'],
    [{ heading: { above: 80 } }, {}, 'give both "above" and "below"'],
    [{ config: {} }, {}, 'Name a key and its value'],
    ['hovering', {}, 'Give a condition, as in { flight: hovering }.'],
    [{ flight: 'landed' }, { timeoutMs: '2s' }, 'Give timeoutMs a number'],
  ])('refuses %j %j', async (condition, options, message) => {
    const wait = createSimulation().drone.waitFor(condition, options);
    await expect(wait).rejects.toThrow(UsageError);
    await expect(wait).rejects.toThrow(message);
  });
});

describe('the history', () => {
  test('folds the commands of each cycle, and other repeats only when they are neighbours', () => {
    const pilot = new Pilot().run(90).send('FTRIM').send('FTRIM').send('CTRL', 5, 0).send('FTRIM').run(30);
    pilot.move({ gaz: 0.5 }).run(60).hover().run(30);
    expect(pilot.drone.commands.map(({ name, count, firstMs, lastMs }) => [name, count, firstMs, lastMs])).toEqual([
      ['REF', 7, 0, 180],
      ['PCMD', 4, 0, 90],
      ['FTRIM', 2, 90, 90],
      ['CTRL', 1, 90, 90],
      ['FTRIM', 1, 90, 90],
      ['PCMD', 2, 120, 150],
      ['PCMD', 1, 180, 180],
    ]);
  });

  test('keeps the last 1000 commands and events', () => {
    const pilot = new Pilot().send('REF', REF.land);
    for (let value = 1000; value < 2100; value++) pilot.send('CONFIG', '"control:altitude_max"', `"${value}"`);
    const { commands, events } = pilot.send('REF', REF.land).drone;
    expect([commands.length, events.length, events.at(-1).value]).toEqual([1000, 1000, '2099']);
    expect(commands.at(-1)).toMatchObject({ name: 'REF', count: 1 });
  });
});
