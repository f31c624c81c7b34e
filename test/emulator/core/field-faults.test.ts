// What went wrong for owners of real drones, staged with public actions alone. The reports are cited in docs/.
import parseNavdata from 'ar-drone/lib/navdata/parseNavdata.js';
import { describe, expect, test } from 'vitest';
import { decodeNavdata } from '../../../protocol/navdata/packet.ts';
import { stateFlags } from '../../../protocol/navdata/state.ts';
import { decodePave, PaveParser } from '../../../protocol/pave.ts';
import { Pilot, REF } from '../../support/pilot.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';

/** The packets that arrive in so much time. */
function packetsOf(pilot, durationMs) {
  const before = pilot.packets.length;
  return pilot.run(durationMs).packets.slice(before);
}

test('a lost CONFIG gets no ACK and changes nothing, and a repeat works', () => {
  const pilot = new Pilot().connect();
  const write = () => {
    pilot.send('CONFIG', '"control:altitude_max"', '"2000"').run(500);
    return [pilot.bits.commandAck, pilot.drone.config['control:altitude_max']];
  };
  pilot.drone.apply({ loseCommand: 'CONFIG' });
  expect(write()).toEqual([false, '3000']);
  expect(write()).toEqual([true, '2000']);
});

describe('video fails while the rest works', () => {
  test('a stall of 3 s: the socket is open and silent, navdata keeps its rate, and frame numbers jump', async () => {
    const { host, ports, drone, clock } = await testEmulator({ set: { 'general:navdata_demo': true } });
    const video = await tcpClient(host, ports.video);
    const [navdata, at] = [await udpClient(host, ports.navdata), await udpClient(host, ports.at)];
    await eventually(() => expect(decodePave(video.bytes()).length).toBeGreaterThan(0));

    clock.pause();
    await navdata.send('\x01');
    await at.send('AT*COMWDG=1\r');
    await eventually(() => expect(drone.state.link).toBe('connected'));
    drone.apply({ tcp: { fault: 'stall' }, for: '3s' });
    const sizes = new Set();
    // In step with the packets, so that the camera and the encoder have the time to work.
    for (let packets = 1; packets <= 46; packets++) {
      clock.step(65);
      await eventually(() => expect(navdata.received).toHaveLength(packets));
      sizes.add(video.bytes().length);
    }
    expect([sizes.size, video.socket.readyState]).toEqual([1, 'open']);

    const before = decodePave(video.bytes());
    clock.resume();
    await eventually(() => expect(decodePave(video.bytes()).length).toBeGreaterThan(before.length));
    const next = decodePave(video.bytes())[before.length];
    expect(next.frameType).toBe(1);
    expect(next.frameNumber - before.at(-1).frameNumber).toBeGreaterThan(1);
  });

  test('a connection is cut inside a payload, and a new one starts on a header', async () => {
    const { host, ports, drone } = await testEmulator();
    const first = await tcpClient(host, ports.video);
    await eventually(() => expect(decodePave(first.bytes()).length).toBeGreaterThan(2));
    drone.apply({ tcp: { fault: 'cut' } });
    await eventually(() => expect(first.socket.readableEnded).toBe(true));
    const parser = new PaveParser();
    parser.push(first.bytes());
    expect(parser.pendingBytes).toBeGreaterThan(76);

    const second = await tcpClient(host, ports.video);
    await eventually(() => expect(decodePave(second.bytes()).length).toBeGreaterThan(2));
    expect([second.bytes().toString('latin1', 0, 4), decodePave(second.bytes())[0].frameType]).toEqual(['PaVE', 1]);
  });
});

describe('navdata that the SDK does not know', () => {
  test('over 2048 bytes with tags 28 and 29, and a right checksum', () => {
    const pilot = new Pilot().connect('full');
    pilot.drone.apply({ corruptNavdata: 'unknownTag' });
    const [packet] = packetsOf(pilot, 5);
    expect(packet.length).toBeGreaterThan(2048);
    expect(decodeNavdata(packet).unknownOptions.map(({ tag }) => tag)).toEqual([28, 29]);
    expect(parseNavdata(packet).sequenceNumber).toBe(pilot.navdata.sequence);
  });

  function verdictOn(packet) {
    try {
      return decodeNavdata(packet).unknownOptions.length > 0 ? 'unknown options' : 'intact';
    } catch ({ message }) {
      return message;
    }
  }

  test.each([
    ['checksum', /its checksum is/],
    ['unknownTag', /unknown options/],
    ['zeroSize', /gives its size as 0/],
    ['truncated', /does not end in a checksum|at least 24 bytes/],
  ])('%s lasts for its time', (corruptNavdata, verdict) => {
    const pilot = new Pilot().connect('full');
    pilot.drone.apply({ corruptNavdata, for: '500ms' });
    expect(packetsOf(pilot, 495).map(verdictOn)).toEqual(Array(99).fill(expect.stringMatching(verdict)));
    expect(packetsOf(pilot, 100).map(verdictOn)).toEqual(Array(20).fill('intact'));
  });
});

test('altitude is zero unless flying, even in a hand', () => {
  const pilot = new Pilot().connect();
  const hand = pilot.drone.apply({ place: { at: [0, 0, 1], hold: true } });
  expect(pilot.run(500).state.position.z).toBeCloseTo(1, 1);
  expect([pilot.demo.altitudeMm, pilot.navdata.options.altitude]).toEqual([0, undefined]);
  hand.undo();
  expect(pilot.run(500).takeOff().demo.altitudeMm).toBeGreaterThan(600);
  expect(pilot.land().demo.altitudeMm).toBe(0);
});

describe('a scan for Wi-Fi networks', () => {
  function scan(seed) {
    const pilot = new Pilot({ seed }).connect('full');
    // Of 200 packets a second, some 7 arrive; of the 66 datagrams of commands, too few for the watchdog.
    pilot.drone.apply({ link: { direction: 'down', loss: '96.5%' }, for: '5s' });
    pilot.drone.apply({ link: { direction: 'up', loss: '90%' }, for: '5s' });
    return { during: packetsOf(pilot, 5000), after: packetsOf(pilot, 1000), pilot };
  }

  test('slows navdata to 4 to 10 Hz for 5 s and trips the watchdog, and then all is as before', () => {
    const { during, after, pilot } = scan(1);
    expect(during.length).toBeGreaterThanOrEqual(20);
    expect(during.length).toBeLessThanOrEqual(50);
    expect(during.some((packet) => stateFlags(decodeNavdata(packet).state).comWatchdog)).toBe(true);
    expect([after.length, pilot.bits.comWatchdog]).toEqual([200, false]);
  });

  test('gives the same packets for the same seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => Buffer.concat(scan(seed).during));
    expect([first.equals(again), first.equals(other)]).toEqual([true, false]);
  });
});

test('a cut-out in flight is latched, outlives the client, and is cleared by the toggle', () => {
  const pilot = new Pilot().connect().takeOff();
  pilot.drone.apply({ cutout: true, for: '1s' });
  expect(pilot.run(3000).bits).toMatchObject({ emergency: true, flying: false, cutout: true, userEmergency: false });
  pilot.sim.advance(3000);
  pilot.sequence = 0;
  expect([pilot.connect().run(3000).bits.flying, pilot.ref, pilot.state.flight]).toEqual([false, REF.fly, 'emergency']);

  pilot.ref = REF.land;
  expect(pilot.send('REF', REF.land).send('REF', REF.emergency).run(100).bits.emergency).toBe(false);
  expect(pilot.takeOff().bits.flying).toBe(true);
});
