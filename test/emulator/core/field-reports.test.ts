// What owners of real drones reported. docs/drone/firmware.md cites each report.
import { describe, expect, test } from 'vitest';
import { decodeNavdata } from '../../../protocol/navdata/packet.ts';
import { decodePave } from '../../../protocol/pave.ts';
import { Pilot, REF } from '../../support/pilot.ts';
import { eventually, tcpClient, testEmulator } from '../../support/sockets.ts';

const DEMO = 'AT*CONFIG=1,"general:navdata_demo","TRUE"';

describe('bootstrap and line endings', () => {
  function after(firmware, ending) {
    const pilot = new Pilot({ firmware }).wake();
    pilot.sim.advance(5);
    expect([pilot.packets[0].length, pilot.navdata.sequence, pilot.bits.navdataBootstrap]).toEqual([24, 1, true]);
    pilot.drone.receive(5556, DEMO + ending);
    pilot.sim.advance(1000);
    return [pilot.bits.commandAck, pilot.bits.navdataBootstrap, pilot.demo !== undefined, pilot.codes];
  }

  test('LF does not end a command on a 1.0', () => {
    expect(after('1.7.4', '\n')).toEqual([false, true, false, ['line-feed-ending']]);
  });

  test('a 2.0 accepts it, as the guide allows', () => {
    expect(after('2.4.8', '\n')).toEqual([true, false, true, ['line-feed-ending']]);
  });

  test.each(['1.7.4', '2.4.8'])('CR ends bootstrap on %s', (firmware) => {
    expect(after(firmware, '\r')).toEqual([true, false, true, []]);
  });

  test('a 1.0 that remembers demo mode sends the very packet that a real one did', () => {
    const pilot = new Pilot({ firmware: '1.7.4', set: { 'general:navdata_demo': true } }).wake();
    pilot.sim.advance(5);
    expect(pilot.packets[0].toString('hex')).toBe('88776655100c804f0100000000000000ffff0800a6020000');
  });
});

test.each([
  ['2.4.8', false],
  ['1.7.4', true],
])('on %s, navdata stops 2 s after the last command (starting afresh: %s)', (firmware, afresh) => {
  const pilot = new Pilot({ firmware }).connect().useIds().run(1000).send('COMWDG');
  const silentFromMs = pilot.sim.timeMs;
  let lastPacketMs = 0;
  pilot.drone.on('datagram', () => {
    lastPacketMs = pilot.sim.timeMs;
  });
  pilot.sim.advance(350);
  expect(pilot.bits.comWatchdog).toBe(true);
  pilot.sim.advance(5000);
  expect(Math.abs(lastPacketMs - silentFromMs - 2000)).toBeLessThan(200);

  const { sequence } = pilot.navdata;
  pilot.wake().sim.advance(5);
  expect(pilot.navdata.sequence).toBe(afresh ? 1 : sequence + 1);
  expect(pilot.bits.navdataBootstrap).toBe(afresh);
  expect(pilot.dump()['custom:application_id']).toBe(afresh ? '00000000' : 'cccc0003');
});

test('the codec changes only under multiconfiguration', () => {
  const pilot = new Pilot().configure('video:video_codec', 131);
  expect([pilot.dump()['video:video_codec'], pilot.codes]).toEqual(['129', ['needs-multiconfig']]);
  expect(pilot.useIds().configure('video:video_codec', 131).dump()).toMatchObject({
    'custom:session_id': 'aaaa0001',
    'video:video_codec': '131',
  });
});

test('a setting is not instant, and its ACK stays until it is cleared', () => {
  const pilot = new Pilot().wake().run(5).send('CONFIG', '"general:navdata_demo"', '"TRUE"').run(1000);
  const [first, ...rest] = pilot.packets.map(decodeNavdata);
  expect(first.options.demo).toBeUndefined();
  expect(new Set(rest.map(({ state }) => (state >> 6) & 1))).toEqual(new Set([1]));
  expect(pilot.send('CTRL', 5, 0).run(5).bits.commandAck).toBe(false);
});

test.each([
  ['2.1.18', 64],
  ['2.3.3', 68],
  ['2.4.8', 76],
])('the PaVE header of %s has %i bytes', async (firmware, headerBytes) => {
  const { host, ports } = await testEmulator({ firmware });
  const video = await tcpClient(host, ports.video);
  await eventually(() => expect(decodePave(video.bytes()).length).toBeGreaterThan(1));
  const bytes = video.bytes();
  expect(bytes.readUInt16LE(6)).toBe(headerBytes);
  expect(bytes.readUInt32BE(headerBytes)).toBe(1);
  expect(bytes.subarray(headerBytes + bytes.readUInt32LE(8)).toString('latin1', 0, 4)).toBe('PaVE');
});

test('one video connection is fed at a time', async () => {
  const { host, ports, drone } = await testEmulator();
  const fed = (client, frames = 1) =>
    eventually(() => expect(decodePave(client.bytes()).length).toBeGreaterThanOrEqual(frames));
  const older = await tcpClient(host, ports.video);
  await fed(older);
  const newer = await tcpClient(host, ports.video);
  await fed(newer);
  const olderBytes = older.bytes().length;
  await fed(newer, 90);
  expect([older.bytes().length, older.socket.readyState]).toEqual([olderBytes, 'open']);
  expect(drone.findings).toMatchObject([{ code: 'second-video-reader' }]);
  newer.socket.destroy();
  await fed(await tcpClient(host, ports.video));
});

test.each([
  [10, { flying: false, vbatLow: true }, 2],
  [50, { flying: true, vbatLow: false }, 6],
])('at %i %% of battery, 3 s of take-off orders give %o', (battery, bits, major) => {
  const pilot = new Pilot().connect();
  pilot.drone.apply({ battery });
  pilot.ref = REF.fly;
  expect(pilot.run(3000).bits).toMatchObject(bits);
  expect(pilot.controlState[0]).toBe(major);
});

test('late firmware sends more than the 2048 bytes that YADrone reads, with a right checksum', () => {
  const [late, early] = ['2.4.8', '2.3.3'].map((firmware) => new Pilot({ firmware }).connect('full'));
  expect([late.packets.at(-1).length, early.packets.at(-1).length]).toEqual([2120, 1916]);
  expect(late.navdata.unknownOptions).toEqual([]);
});

test('an emergency is latched, outlives the client, and its reset is a toggle', () => {
  const pilot = new Pilot().connect().takeOff().toggleEmergency().run(2000);
  expect(pilot.bits).toMatchObject({ emergency: true, flying: false });
  pilot.sim.advance(3000);
  pilot.sequence = 0;
  expect(pilot.connect().run(3000).state.flight).toBe('emergency');

  pilot.ref = REF.land;
  expect(pilot.send('REF', REF.land).send('REF', REF.emergency).run(100).bits.emergency).toBe(false);
  expect(pilot.send('REF', REF.land).send('REF', REF.emergency).run(100).bits).toMatchObject({
    emergency: true,
    userEmergency: true,
  });
});
