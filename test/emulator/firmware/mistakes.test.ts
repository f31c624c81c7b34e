// Mistakes that a real drone punishes or ignores in silence, each beside the nearest thing that is no mistake.
import { describe, expect, test } from 'vitest';
import { Pilot, REF } from '../../support/pilot.ts';

const NAN = 2143289344;
const hovering = (options) => new Pilot({ hovering: true, ...options }).connect().takeOff();
const causeOf = (pilot, code) => pilot.drone.findings.find((finding) => finding.code === code)?.cause;

describe('a stick that is not a number', () => {
  test.each([
    ['PCMD', [1, 0, NAN, 0, 0], 'stick-not-a-number'],
    ['PCMD', [0, 0, 0, NAN, 0], 'stick-not-a-number'],
    ['PCMD_MAG', [1, 0, 0, 0, NAN, 0, 0], 'stick-not-a-number'],
    ['PCMD', [1, -1, 0, 0, 0], 'integer-float'],
  ])('%s %j cuts the motors', (name, args, code) => {
    const pilot = hovering().send(name, ...args);
    expect([pilot.state.flight, pilot.codes]).toEqual(['emergency', [code]]);
  });

  test('does no harm on the ground, or as a tilt that is not used', () => {
    expect(new Pilot().connect().send('PCMD', 1, NAN, 0, 0, 0).state.flight).toBe('landed');
    const pilot = hovering().send('PCMD', 0, NAN, 0, 0, 0);
    expect([pilot.run(100).state.flight, pilot.codes]).toEqual(['hovering', ['stick-not-a-number']]);
  });
});

describe('a request while the ACK bit is set', () => {
  test.each([4, 6])('CTRL %d is answered only after CTRL 5', (mode) => {
    const pilot = new Pilot().connect().send('CONFIG', '"control:outdoor"', '"TRUE"').send('CTRL', mode, 0).run(100);
    expect([pilot.replies, pilot.codes]).toEqual([[], ['dump-refused']]);
    expect(causeOf(pilot, 'dump-refused')).toContain('the write of control:outdoor');
    expect(pilot.send('CTRL', 5, 0).send('CTRL', mode, 0).replies).toHaveLength(1);
  });

  test('is no finding if the link lost the CTRL 5', () => {
    const pilot = new Pilot().connect().send('CONFIG', '"control:outdoor"', '"TRUE"');
    pilot.drone.apply({ loseCommand: 'CTRL' });
    pilot.send('CTRL', 5, 0).send('CTRL', 4, 0);
    expect([pilot.replies, pilot.codes]).toEqual([[], []]);
  });
});

describe('an AR.Drone 1.0', () => {
  test.each([
    ['1.7.4', true],
    ['2.4.8', false],
  ])('on %s, after a silence, other commands than COMWDG leave the watchdog bit %s', (firmware, staysSet) => {
    const pilot = new Pilot({ firmware }).send('COMWDG').connect();
    expect(pilot.bits.comWatchdog).toBe(false);
    pilot.sim.advance(600);
    expect(pilot.send('CTRL', 0, 0).run(100).bits.comWatchdog).toBe(staysSet);
    expect(pilot.send('COMWDG').run(100).bits.comWatchdog).toBe(false);
  });

  test('ignores PCMD_MAG, which still keeps the link alive', () => {
    const pilot = hovering({ firmware: '1.7.4' });
    for (let i = 0; i < 30; i++) pilot.send('PCMD_MAG', 1, 0, -1085485875, 0, 0, 0, 0).sim.advance(30);
    expect(pilot.state).toMatchObject({ flight: 'hovering', link: 'connected' });
    expect(pilot.codes).toEqual(['client-of-2.0']);
  });

  test('its client is told to ask for it, unless the client knows the model', () => {
    const wakeVideo = (pilot) => {
      pilot.drone.receive(5555, Uint8Array.of(1, 0, 0, 0));
      return pilot.run(600).drone.findings;
    };
    expect(wakeVideo(new Pilot())).toMatchObject([{ cure: expect.stringContaining('--firmware 1.7.4') }]);
    expect(wakeVideo(new Pilot({ firmware: '1.7.4' }))).toEqual([]);
    const sdk = new Pilot();
    sdk.drone.io.report({ type: 'file', did: 'download', path: '/version.txt' });
    expect(wakeVideo(sdk)).toEqual([]);
  });
});

describe('sequence numbers', () => {
  const send = (pilot, port, sequence) =>
    pilot.drone.receive(5556, `AT*COMWDG=${sequence}\r`, { address: '127.0.0.1', port });

  test.each([
    [300, 7, ['sequence-not-rising']],
    [300, 1, []],
    [3, 7, []],
  ])('%d commands numbered %d give %j', (count, sequence, codes) => {
    const pilot = new Pilot();
    for (let i = 0; i < count; i++) send(pilot, 40_000, sequence);
    expect(pilot.codes).toEqual(codes);
  });

  test.each([500, 3])('two clients are named by their ports, when one is %d numbers ahead', (lead) => {
    const pilot = new Pilot();
    for (let sequence = 1; sequence <= lead; sequence++) send(pilot, 40_000, sequence);
    for (let sequence = 1; sequence <= 50; sequence++) {
      send(pilot, 40_001, sequence);
      send(pilot, 40_000, lead + sequence);
    }
    expect(pilot.codes).toEqual(['two-senders']);
    expect(causeOf(pilot, 'two-senders')).toMatch(/127\.0\.0\.1:40001 .* 127\.0\.0\.1:40000/);
  });

  test('one counter that two sockets share is not taken for two clients', () => {
    const pilot = new Pilot();
    for (const sequence of [1, 2, 3, 5]) send(pilot, 40_000, sequence);
    send(pilot, 40_001, 4);
    expect(pilot.codes).toEqual(['stale-sequence']);
  });
});

describe('after 3 s of silence on the ground', () => {
  const silenced = () => {
    const pilot = new Pilot().connect();
    pilot.sim.advance(3000);
    return pilot;
  };

  test('a client that goes on without a wake-up is told that navdata has stopped', () => {
    expect(silenced().run(1200).codes).toEqual(['navdata-not-woken']);
  });

  test('one that wakes it again is not, nor a new one that never wanted it', () => {
    expect(silenced().run(900).wake().run(3000).codes).toEqual([]);
    expect(Object.assign(silenced(), { sequence: 0 }).run(3000).codes).toEqual([]);
  });
});

test('the emergency bit toggled ten times in 0.5 s is named, but a cut and a reset are not', () => {
  const toggle = (times) => {
    const pilot = new Pilot().connect();
    for (let i = 0; i < times; i++) pilot.send('REF', REF.emergency).run(50);
    return pilot.codes;
  };
  expect([toggle(10), toggle(2)]).toEqual([['emergency-toggled'], []]);
});

test("repeats of a flat trim that overlap the take-off, as ar-drone's do, get no warning", () => {
  const pilot = new Pilot().connect().send('FTRIM');
  pilot.ref = REF.fly;
  expect(pilot.run(300, () => pilot.send('FTRIM')).codes).toEqual([]);
  expect(pilot.run(1000).send('FTRIM').codes).toEqual(['trim-in-flight']);
});

test("the guide's example of a flight animation is too short to move anything, but a flip needs no duration", () => {
  const pilot = hovering().configure('control:flight_anim', '3,2');
  expect(causeOf(pilot, 'animation-too-short')).toBe('theta30Deg lasted 2 ms, where 1000 is usual.');
  expect(hovering().configure('control:flight_anim', '18,15').codes).toEqual([]);
});

test('a datagram to the MAVLink port is explained', () => {
  const pilot = new Pilot();
  pilot.drone.receive(14_551, Uint8Array.of(0xfe, 9));
  expect(pilot.codes).toEqual(['mavlink-not-emulated']);
});
