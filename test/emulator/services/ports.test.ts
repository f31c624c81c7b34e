import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { startEmulator } from '../../../emulator/index.ts';
import { ffmpegPath } from '../../support/ffmpeg.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';

test('navdata comes from the address and port that were called', async () => {
  const { host, ports } = await testEmulator();
  const navdata = await udpClient(host, ports.navdata);
  await navdata.send('\x01');
  await eventually(() =>
    expect(navdata.received[0].from).toMatchObject({ address: host, port: ports.navdata, size: 24 }),
  );
});

test('dumps come on one open connection, each ending in NUL', async () => {
  const { host, ports } = await testEmulator();
  const [at, control] = [await udpClient(host, ports.at), await tcpClient(host, ports.control)];
  await at.send('AT*CTRL=1,4,0\rAT*CTRL=2,5,0\rAT*CTRL=3,4,0\r');
  await eventually(() => expect(control.bytes().toString().split('\0')).toHaveLength(3));
  const [first, second] = control.bytes().toString().split('\0');
  expect(first).toMatch(/^general:num_version_config = 1\n.*general:num_version_soft = 2.4.8\n/s);
  expect(second).toBe(first);
  expect(control.socket.readyState).toBe('open');
});

test('a dump waits for a client that connects just after asking', async () => {
  const { host, ports, drone } = await testEmulator();
  drone.receive(5556, 'AT*CTRL=1,4,0\r');
  await new Promise(setImmediate);
  const control = await tcpClient(host, ports.control);
  await eventually(() => expect(control.bytes().at(-1)).toBe(0));
});

test('ffmpeg reads the video port as 640x360 Baseline', async () => {
  const { host, ports } = await testEmulator();
  const args = ['-probesize', '50000', '-i', `tcp://${host}:${ports.video}`, '-frames:v', '20', '-f', 'null', '-'];
  const { stderr } = await promisify(execFile)(ffmpegPath, args);
  expect(stderr).toMatch(/h264 \((Constrained )?Baseline\), yuv420p.*, 640x360/);
  expect(stderr).toMatch(/frame= +20 /);
});

test('without ffmpeg the drone still flies, and says once how to get video', async () => {
  const { host, ports, drone } = await testEmulator({ ffmpeg: '/no/such/ffmpeg' });
  const notices = [];
  drone.on('notice', ({ message }) => notices.push(message));
  await tcpClient(host, ports.video);
  await eventually(() => expect(notices).toHaveLength(1));
  await tcpClient(host, ports.video);
  drone.receive(5556, 'AT*REF=1,290718208\r');
  await drone.waitFor({ flight: 'hovering' });
  expect(notices).toEqual([expect.stringContaining('/no/such/ffmpeg')]);
});

test('garbage and resets on every port leave it serving', async () => {
  const { host, ports, drone } = await testEmulator();
  const udp = [await udpClient(host, ports.at), await udpClient(host, ports.navdata)];
  for (const bytes of fc.sample(fc.uint8Array({ maxLength: 3000, size: 'max' }), { seed: 2, numRuns: 40 })) {
    for (const client of udp) await client.send(bytes);
    for (const port of [ports.video, ports.control]) {
      const { socket } = await tcpClient(host, port);
      socket.write(bytes, () => socket.resetAndDestroy());
    }
  }
  expect(drone.state.flight).toBe('landed');
  await udp[0].send('AT*REF=1,290718208\r');
  await drone.waitFor({ flight: 'takingOff' });
  const video = await tcpClient(host, ports.video);
  await eventually(() => expect(video.bytes().toString('latin1', 0, 4)).toBe('PaVE'));
});

test('closing ends the waits and frees the ports', async () => {
  const first = await startEmulator({ portOffset: 21_000 });
  await expect(startEmulator({ portOffset: 21_000 })).rejects.toThrow(/port 2655\d on 127.0.0.1 is in use/);
  const wait = expect(first.drone.waitFor({ flight: 'hovering' })).rejects.toThrow(/closed/);
  await Promise.all([first.close(), first.close(), wait]);
  expect((await testEmulator({ portOffset: 21_000 })).ports).toEqual(first.ports);
});

test('without the media FTP port it says so once and goes on', async () => {
  const squatter = createServer().listen(24_021, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const { ports, drone } = await testEmulator({ portOffset: 24_000 });
  expect(ports).toMatchObject({ mediaFtp: undefined, versionFtp: 29_551 });
  expect(drone.events).toMatchObject([{ type: 'notice' }]);
  expect(drone.events[0].message).toMatch(/FTP port 24021 is in use.*exec/);
});

test('a reboot resets TCP connections, and the ports answer again after it', async () => {
  const { host, ports, drone } = await testEmulator();
  const before = await tcpClient(host, ports.versionFtp);
  await eventually(() => expect(String(before.bytes())).toMatch(/^220/));
  drone.apply({ reboot: true });
  await eventually(() => expect(before.socket.destroyed).toBe(true));
  await drone.waitFor({ powered: true });
  const after = await tcpClient(host, ports.versionFtp);
  await eventually(() => expect(String(after.bytes())).toMatch(/^220/));
});
