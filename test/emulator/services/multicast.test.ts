import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { Pilot } from '../../support/pilot.ts';
import { eventually, testEmulator, udpClient } from '../../support/sockets.ts';

const CLIENT = { address: '127.0.0.1', port: 40_000 };
const GROUP = { address: '224.1.1.1', port: 5554 };

test.each([
  ['\x01\0\0\0', [CLIENT], []],
  ['\x02\0\0\0', [GROUP], []],
  ['foo', [CLIENT, GROUP], ['unusual-wake-up']],
  ['', [CLIENT, GROUP], ['unusual-wake-up']],
])('the wake-up %j sends navdata to %j', (wakeUp, destinations, codes) => {
  const pilot = new Pilot();
  const sent = [];
  pilot.drone.on('datagram', ({ to }) => sent.push(to));
  pilot.drone.receive(5554, wakeUp, CLIENT);
  pilot.sim.advance(5);
  expect([sent, pilot.codes]).toEqual([destinations, codes]);
});

// Other systems cannot bind a socket to a group's address, or have only one loopback address.
const onLinux = test.skipIf(process.platform !== 'linux');

async function wakeFromGroup(group, host, port, wakeUp) {
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  const received = [];
  socket.on('message', (data) => received.push(data));
  await once(socket.bind(port, group), 'listening');
  const timer = setInterval(() => socket.send(Buffer.from(wakeUp, 'latin1'), port, host), 100);
  onTestFinished(() => clearInterval(timer));
  await eventually(() => expect(received.length).toBeGreaterThan(2));
  return received;
}

onLinux.each([
  ['127.0.0.1', '224.1.1.1', 'foo'],
  ['127.0.0.7', '224.1.1.7', '\x02\0\0\0'],
])('a drone at %s reaches a socket that is bound to %s', async (host, group, wakeUp) => {
  const { ports, drone } = await testEmulator({ host });
  const wakeUps = new Set();
  const { receive } = drone;
  drone.receive = (port, data, from) => wakeUps.add(String(data)) && receive.call(drone, port, data, from);
  const [packet] = await wakeFromGroup(group, host, ports.navdata, wakeUp);
  expect(packet.readUInt32LE(0)).toBe(0x55667788);
  // The drone must not hear its own navdata as a wake-up.
  expect([...wakeUps]).toEqual([wakeUp]);
});

onLinux('the video of a 1.0 goes to the group too', async () => {
  const { host, ports } = await testEmulator({ firmware: '1.7.4', world: 'field' });
  const [picture] = await wakeFromGroup('224.1.1.1', host, ports.video, '\x02\0\0\0');
  expect(picture.length).toBeGreaterThan(500);
});

test('a 2.0 hears the UDP video port and the MAVLink port only to explain them', async () => {
  const { host, ports, drone } = await testEmulator();
  await (await udpClient(host, ports.mavlink)).send('\xfe');
  await drone.waitFor({ finding: 'mavlink-not-emulated' });
  await (await udpClient(host, ports.video)).send('\x01\0\0\0');
  await eventually(() => expect(drone.findings.at(-1).code).toBe('client-of-1.0'));
});
