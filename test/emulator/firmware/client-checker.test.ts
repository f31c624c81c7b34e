import { describe, expect, test } from 'vitest';
import { Pilot, REF } from '../../support/pilot.ts';

const NAME = 'general:ardrone_name';
const hovering = () => new Pilot().connect().takeOff();
const write = (pilot) => pilot.send('CONFIG', `"${NAME}"`, '"Ada"');
const linkStates = ({ events }) => events.flatMap(({ type, link }) => (type === 'link' ? link : []));

describe('silence', () => {
  test.each([
    [{ link: { blackout: true } }, 'lost'],
    [{ link: { latency: '400ms' } }, 'watchdog'],
    [{ link: { loss: 90 } }, 'watchdog'],
  ])("that %o makes is not the client's, on the ground or in the air", (action, state) => {
    for (const pilot of [new Pilot().connect(), hovering()]) {
      pilot.drone.apply({ ...action, for: '2.5s' });
      expect(linkStates(pilot.run(3000))).toContain(state);
      expect(pilot.codes).toEqual([]);
    }
  });

  test('a wake-up that alone gets through is not blamed', () => {
    const pilot = new Pilot();
    pilot.drone.apply({ link: { port: 'commands', blackout: true } });
    expect(linkStates(pilot.wake().run(2500))).toEqual(['lost']);
    expect(pilot.codes).toEqual([]);
  });

  test("of the client's own is found even in a blackout", () => {
    const pilot = hovering();
    pilot.drone.apply({ link: { blackout: true } });
    pilot.run(500).sim.advance(2100);
    expect(pilot.codes).toEqual(['watchdog-gap', 'link-lost']);
  });
});

describe('numbering and syntax', () => {
  test.each([{ reorder: 100 }, { duplicate: 100 }])('%o makes the drone drop commands, and blames nobody', (link) => {
    const { drone, sim } = new Pilot();
    const sequences = [];
    drone.on('command', ({ sequence }) => sequences.push(sequence));
    drone.apply({ link });
    drone.receive(5556, 'AT*COMWDG=2\rAT*COMWDG=3\r');
    drone.receive(5556, 'AT*COMWDG=4\rAT*COMWDG=5\r');
    sim.advance(220);
    expect(sequences).toEqual(link.reorder ? [4, 5] : [2, 3, 3, 4, 5, 5]);
    expect(drone.findings).toEqual([]);
  });

  test.each([{ blackout: true }, { duplicate: 100 }])('each mistake counts once under %o', (link) => {
    const { drone } = new Pilot();
    drone.apply({ link });
    drone.receive(5556, 'AT*COMWDG=5\rAT*COMWDG=4\rAT*PCMD=6,1,0.5,0,0,0\r');
    expect(drone.findings).toMatchObject([
      { code: 'stale-sequence', count: 1 },
      { code: 'decimal-float', count: 1 },
    ]);
  });
});

describe('the ACK bit', () => {
  const clearWhenSeen = (pilot) => pilot.bits.commandAck && pilot.send('CTRL', 5, 0);

  test.each([{ link: { direction: 'down', blackout: true } }, { corruptNavdata: 'checksum' }])(
    'is not held against a client while %o hides it',
    (action) => {
      const pilot = new Pilot().connect();
      const fault = pilot.drone.apply(action);
      expect(write(pilot).run(3000).state.bits).toContain('commandAck');
      expect(pilot.codes).toEqual([]);
      fault.undo();
      expect(pilot.run(2200).codes).toEqual(['ack-not-cleared']);
    },
  );

  test('is not held against a client whose every CTRL 5 is lost, unless it gives up', () => {
    const pilot = new Pilot().connect();
    pilot.drone.apply({ loseCommand: { matching: 'ack', times: 1000 } });
    expect(write(pilot).run(3000, clearWhenSeen).state.bits).toContain('commandAck');
    expect(pilot.codes).toEqual([]);
    expect(pilot.run(2200).codes).toEqual(['ack-not-cleared']);
  });

  test('is held against a client without navdata only if it never tries to clear it', () => {
    const pilot = new Pilot();
    pilot.drone.apply({ loseCommand: 'ack' });
    expect(pilot.configure(NAME, 'Ada').run(2200).codes).toEqual([]);
    expect(write(pilot).codes).toEqual(['ack-not-cleared']);
  });
});

test('a write whose ids were lost is refused, and is blamed only if they were wrong', () => {
  const pilot = new Pilot().useIds();
  pilot.drone.apply({ loseCommand: { matching: 'CONFIG_IDS', times: 2 } });
  expect(pilot.configure(NAME, 'Ada').drone.config[NAME]).toBe('My ARDrone');
  expect(pilot.codes).toEqual([]);
  pilot.ids.reverse();
  expect(pilot.configure(NAME, 'Ada').drone.findings).toMatchObject([
    { code: 'wrong-config-ids', cause: expect.stringContaining('named cccc0003') },
  ]);
});

test('the REF of a flight that a reboot cut short is no order to take off, and a new one is', () => {
  const pilot = hovering();
  pilot.drone.apply({ battery: 15 });
  pilot.drone.apply({ reboot: true });
  expect(pilot.run(4000).state).toMatchObject({ powered: true, bits: expect.arrayContaining(['startFeedback']) });
  expect(pilot.codes).toEqual([]);
  expect(pilot.send('REF', REF.land).run(30).codes).toEqual(['takeoff-low-battery']);
});
