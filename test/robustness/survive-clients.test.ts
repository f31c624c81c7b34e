import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { decodePave } from '../../protocol/pave.ts';
import { fetchVersion, sdkFtp } from '../support/sdk-ftp.ts';
import { eventually, tcpClient, testEmulator } from '../support/sockets.ts';
import { startFlier } from './flier.ts';

const openSockets = () => process.getActiveResourcesInfo().filter((kind) => kind === 'TCPSocketWrap').length;

async function deafClient(host, port) {
  const client = await tcpClient(host, port);
  client.socket.pause();
  return client;
}

test('1000 connects and resets during a flight leave every port serving, and no socket open', async () => {
  const emulator = await testEmulator({ speed: 4 });
  const { host, ports, drone } = emulator;
  const flier = startFlier(emulator);
  await flier.takeOff();
  const before = openSockets();
  const targets = [ports.video, ports.record, ports.control, ports.versionFtp, ports.mediaFtp];
  const connectAndReset = async (port) => {
    for (let round = 0; round < 200; round++) {
      const socket = connect(port, host);
      await once(socket, 'connect');
      if (round % 2) socket.write('PASV\r\n');
      await once(socket.resetAndDestroy(), 'close');
    }
  };
  await Promise.all(targets.map(connectAndReset));
  await eventually(() => expect(openSockets()).toBe(before));

  const [video, control] = [await tcpClient(host, ports.video), await tcpClient(host, ports.control)];
  drone.receive(5556, 'AT*CTRL=1,5,0\rAT*CTRL=2,4,0\r');
  expect(await fetchVersion(emulator)).toBe('2.4.8\n');
  await eventually(() => expect([control.bytes().at(-1), decodePave(video.bytes()).length > 0]).toEqual([0, true]));
  await flier.land();
});

test('video and a recording that are never read cost a finding, and not the flight', async () => {
  const set = { 'video:video_codec': 136, 'video:max_bitrate': 10_000, 'video:bitrate_storage': 10_000 };
  const emulator = await testEmulator({ speed: 4, world: 'field', set });
  const { host, ports, drone } = emulator;
  const flier = startFlier(emulator, { yaw: 1 });
  await flier.takeOff();
  await Promise.all([deafClient(host, ports.video), deafClient(host, ports.record)]);
  await eventually(() => expect(drone.findings.map(({ code }) => code)).toContain('slow-video-reader'));
  await flier.land();
  await emulator.close();
});

test('a control connection that is never read loses whole replies, and holds up no other', async () => {
  const { host, ports, drone } = await testEmulator();
  const [deaf, reader] = [await deafClient(host, ports.control), await tcpClient(host, ports.control)];
  const ASKED = 4000;
  let answered = 0;
  reader.socket.on('data', (chunk) => {
    answered += chunk.toString('latin1').split('\0').length - 1;
  });
  for (let asked = 10; asked <= ASKED; asked += 10) {
    drone.receive(5556, 'AT*CTRL=1,5,0\rAT*CTRL=2,4,0\r'.repeat(10));
    while (answered < asked) await once(reader.socket, 'data');
  }
  deaf.socket.resume().end();
  await once(deaf.socket, 'close');
  const dumps = deaf.bytes().toString('latin1').split('\0').slice(0, -1);
  expect(dumps.length).toBeLessThan(ASKED / 2);
  expect(new Set(dumps).size).toBe(1);
});

test('FTP connections that are never read hold up only themselves', async () => {
  const emulator = await testEmulator();
  const { host, ports, drone } = emulator;
  drone.board.media.write('/big', Buffer.alloc(12e6));
  const stalled = await sdkFtp(host, ports.mediaFtp);
  await deafClient(host, Number(/\|(\d+)\|/.exec(await stalled.ask('EPSV', 229))[1]));
  await stalled.ask('RETR big', 150);
  const talker = await deafClient(host, ports.mediaFtp);
  talker.socket.write(`RNFR ${'x'.repeat(100)}\r\n`.repeat(200_000));

  expect(await (await sdkFtp(host, ports.mediaFtp)).get('big')).toHaveLength(12e6);
  expect(drone.events.filter(({ did }) => did === 'download')).toHaveLength(1);
  expect(talker.socket.writableLength, 'commands are not taken faster than they are answered').toBeGreaterThan(0);
  await emulator.close();
});

test("a stream goes on after the camera's thread is killed", async () => {
  const workers = [];
  const note = (worker) => workers.push(worker);
  process.on('worker', note);
  onTestFinished(() => void process.off('worker', note));
  const { host, ports, drone } = await testEmulator();
  const video = await tcpClient(host, ports.video);
  const frames = () => decodePave(video.bytes()).length;
  await eventually(() => expect(frames()).toBeGreaterThan(0));
  await workers[0].terminate();
  const before = frames();
  await eventually(() => expect(frames()).toBeGreaterThan(before + 5));
  expect(workers).toHaveLength(2);
  expect(drone.state.powered).toBe(true);
});
