import { once } from 'node:events';
import { connect } from 'node:net';
import PaVEParser from 'ar-drone/lib/video/PaVEParser.js';
import { describe, expect, test } from 'vitest';
import { decodePave, PaveParser } from '../../../protocol/pave.ts';
import { decodeWithFfmpeg } from '../../support/ffmpeg.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';
import { closed, ftpClient } from '../services/ftp/site.ts';

/** Resolves once whatever has been sent on loopback has been read, by a round trip through a port without faults. */
async function settled({ host, ports }) {
  const { socket, bytes } = await tcpClient(host, ports.versionFtp);
  await eventually(() => expect(bytes().length).toBeGreaterThan(0));
  socket.destroy();
}

/** A paused emulator with a client on its control port, which has read one dump. */
async function controlRig() {
  const emulator = await testEmulator();
  emulator.clock.pause();
  const control = await tcpClient(emulator.host, emulator.ports.control);
  const ask = () => {
    emulator.drone.receive(5556, 'AT*CTRL=1,5,0\rAT*CTRL=1,4,0\r');
    return settled(emulator);
  };
  await ask();
  await eventually(() => expect(control.bytes().at(-1)).toBe(0));
  const dump = control.bytes();
  control.chunks.length = 0;
  const step = async (durationMs) => {
    emulator.clock.step(durationMs);
    await settled(emulator);
    return control.bytes().length;
  };
  const whole = () => eventually(() => expect(String(control.bytes())).toBe(String(dump)));
  return { emulator, drone: emulator.drone, control, dump, ask, step, whole };
}

const errorOf = async (socket) => (await once(socket, 'error'))[0].code;

describe('the control port', () => {
  test.each([
    { tcp: { fault: 'stall', port: 'control' }, for: '300ms' },
    { link: { port: 'control', blackout: true }, for: '300ms' },
    { link: { port: 'control', blackout: true, direction: 'up' }, for: '300ms' },
    { link: { port: 'control', loss: 100 }, for: '300ms' },
    { link: { port: 'control', latency: '60min' }, for: '300ms' },
    { link: { port: 'control', latency: '300ms', reorder: 100, duplicate: 100 } },
  ])('%j holds a dump for 300 ms of simulated time', async (action) => {
    const { drone, control, ask, step, whole } = await controlRig();
    drone.apply(action);
    await ask();
    expect([await step(295), control.socket.readyState]).toEqual([0, 'open']);
    await step(5);
    await whole();
  });

  test('overlapping faults add their latencies and keep the lowest bandwidth', async () => {
    const { drone, ask, step, whole } = await controlRig();
    for (const bandwidth of [80, 800]) drone.apply({ link: { port: 'control', latency: '100ms', bandwidth } });
    await ask();
    expect([await step(345), await step(5)]).toEqual([0, 1460]);
    await step(1000);
    await whole();
  });

  test('faults of other ports leave it alone', async () => {
    const { drone, ask, whole } = await controlRig();
    for (const fault of ['stall', 'reset', 'cut']) drone.apply({ tcp: { fault }, for: '1s' });
    drone.apply({ link: { port: 'navdata', blackout: true } });
    await ask();
    await whole();
  });

  test('slices arrive one by one', async () => {
    const { drone, control, dump, ask, whole } = await controlRig();
    drone.apply({ tcp: { fault: 'slice', port: 'control', bytes: 50 } });
    await ask();
    await whole();
    expect(control.chunks[0].length).toBe(50);
    expect(control.chunks.length).toBeGreaterThan(dump.length / 100);
  });

  test('a cut waits for the next write, and closes in its middle', async () => {
    const { drone, control, dump, ask, step } = await controlRig();
    drone.apply({ tcp: { fault: 'cut', port: 'control' } });
    await step(1000);
    await Promise.all([once(control.socket, 'end'), ask()]);
    expect(control.bytes().length).toBe(Math.ceil(dump.length / 2));
  });

  test.each([
    ['undone', { for: '1s' }, ({ drone }) => drone.apply({ undo: 'tcp' })],
    ['reset', {}, (emulator) => emulator.reset()],
  ])('a cut that is %s before any write does nothing', async (_, time, end) => {
    const { emulator, ask, whole } = await controlRig();
    emulator.drone.apply({ tcp: { fault: 'cut', port: 'control' }, ...time });
    end(emulator);
    await ask();
    await whole();
  });

  test('a reset strikes once, or every connection for as long as it lasts', async () => {
    const { emulator, drone, control } = await controlRig();
    const { host, ports, clock } = emulator;
    const tcp = { fault: 'reset', port: 'control' };
    drone.apply({ tcp });
    expect(await errorOf(control.socket)).toBe('ECONNRESET');
    const second = await tcpClient(host, ports.control);
    await settled(emulator);
    expect(second.socket.readyState).toBe('open');

    drone.apply({ tcp, for: '1s' });
    expect(await errorOf(second.socket)).toBe('ECONNRESET');
    expect(await errorOf(connect(ports.control, host))).toBe('ECONNRESET');
    clock.step(1000);
    const last = await tcpClient(host, ports.control);
    await settled(emulator);
    expect(last.socket.readyState).toBe('open');
  });
});

describe('FTP', () => {
  const FILE = Buffer.alloc(600_000).map((_, index) => index % 251);

  async function uploading() {
    const emulator = await testEmulator();
    const ftp = await ftpClient(emulator.ports.mediaFtp);
    const data = await ftp.data();
    expect(await ftp.ask('STOR file')).toMatch(/^150/);
    return { drone: emulator.drone, ftp, data };
  }

  test('a file goes up and comes down whole through a bad link, and no sooner than it allows', async () => {
    const { drone, ftp, data } = await uploading();
    drone.apply({ link: { latency: '10ms', jitter: '10ms', loss: '0.2%', bandwidth: 16_000, duplicate: 50 } });
    drone.apply({ tcp: { fault: 'slice', port: 'ftp', bytes: 1000 } });
    const fromMs = drone.state.timeMs;
    data.socket.end(FILE);
    expect(await ftp.reply()).toMatch(/^226/);
    const download = await ftp.data();
    await ftp.ask('RETR file');
    await closed(download.socket);
    expect(download.bytes().equals(FILE)).toBe(true);
    expect(drone.state.timeMs - fromMs).toBeGreaterThan((2 * 8 * FILE.length) / 16_000);
  });

  test('an upload that is reset on its way is not taken for whole', async () => {
    const { drone, ftp, data } = await uploading();
    drone.apply({ link: { blackout: true } });
    await once(data.socket.end('all of it'), 'finish');
    await settled(await testEmulator());
    drone.apply({ tcp: { fault: 'reset', port: 'ftp' } });
    await closed(ftp.socket);
    expect(drone.events.filter(({ type }) => type === 'file')).toEqual([]);
  });
});

describe('video', () => {
  async function watching(port, options) {
    const emulator = await testEmulator({ world: 'room', ...options });
    const client = await tcpClient(emulator.host, emulator.ports[port]);
    const frames = [];
    const parser = new PaveParser();
    client.socket.on('data', (chunk) => frames.push(...parser.push(chunk)));
    const more = (count, before = frames.length) =>
      eventually(() => expect(frames.length).toBeGreaterThanOrEqual(before + count));
    await more(1);
    const afterGaps = () =>
      frames.filter((frame, index) => index && frame.frameNumber > frames[index - 1].frameNumber + 1);
    return { emulator, drone: emulator.drone, client, frames, more, afterGaps };
  }

  test('a narrow link loses whole frames up to an IDR, decodes cleanly, and is not blamed on the client', async () => {
    const { drone, frames, afterGaps } = await watching('video');
    drone.apply({ link: { port: 'video', bandwidth: 100 } });
    await eventually(() => expect(afterGaps()).not.toEqual([]));
    expect(new Set(afterGaps().map(({ frameType }) => frameType))).toEqual(new Set([1]));
    expect((await decodeWithFfmpeg(Buffer.concat(frames.map(({ payload }) => payload)))).errors).toEqual([]);
    expect(drone.findings).toEqual([]);
  });

  test('a recording waits out a stall and stays whole', async () => {
    const { drone, more, afterGaps } = await watching('record', { set: { 'video:video_codec': 136 } });
    drone.apply({ tcp: { fault: 'stall', port: 'record' }, for: '1s' });
    await eventually(() => expect(drone.faults).toEqual([]));
    await more(35);
    expect(afterGaps()).toEqual([]);
  });

  test("ar-drone's parser puts slices that split the headers together again", async () => {
    const { host, ports, drone } = await testEmulator({ firmware: '2.3.3' });
    drone.apply({ tcp: { fault: 'slice', bytes: 30 } });
    const client = await tcpClient(host, ports.video);
    const payloads = [];
    client.socket.pipe(new PaVEParser()).on('data', ({ payload }) => payloads.push(payload));
    await eventually(() => expect(payloads.length).toBeGreaterThan(10));
    expect(client.chunks[0].length).toBe(30);
    expect((await decodeWithFfmpeg(Buffer.concat(payloads))).errors).toEqual([]);
  });

  test('a cut with a "for" ends every connection inside its first payload', async () => {
    const { host, ports, drone } = await testEmulator();
    drone.apply({ tcp: { fault: 'cut' }, for: '10min' });
    for (let count = 0; count < 2; count++) {
      const { socket, bytes } = await tcpClient(host, ports.video);
      await closed(socket);
      expect(bytes().length).toBe(76 + Math.ceil(bytes().readUInt32LE(8) / 2));
    }
  });

  test('a client that reconnects during a stall is not taken for two', async () => {
    const { emulator, drone, client } = await watching('video');
    const stall = drone.apply({ tcp: { fault: 'stall' } });
    await closed(client.socket.end());
    const next = await tcpClient(emulator.host, emulator.ports.video);
    stall.undo();
    await eventually(() => expect(decodePave(next.bytes()).length).toBeGreaterThan(1));
    expect(drone.findings).toEqual([]);
  });
});

test('a drone in a blackout is not discovered', async () => {
  const { host, ports, drone } = await testEmulator();
  const [early, late] = [await udpClient(host, ports.discovery), await udpClient(host, ports.discovery)];
  const blackout = drone.apply({ link: { blackout: true } });
  await early.send('PARROT AUTH');
  await settled(await testEmulator());
  blackout.undo();
  await late.send('PARROT AUTH');
  await eventually(() => expect([early.received.length, late.received.length]).toEqual([0, 1]));
});
