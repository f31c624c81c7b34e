import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findFreeHost } from '../../../emulator/network/free-host.ts';
import { Listeners } from '../../../emulator/network/listeners.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { startProgram } from '../../support/cli.ts';
import { testEmulator } from '../../support/sockets.ts';

describe.skipIf(process.platform !== 'linux')("host: 'auto'", () => {
  const AUTO = { host: 'auto', portOffset: 0 };

  test('gives each drone an address of its own, with the real ports', async () => {
    const emulators = await Promise.all([testEmulator(AUTO), testEmulator(AUTO), testEmulator({ ...AUTO, drones: 2 })]);
    const endpoints = emulators.flatMap(({ endpoints }) => endpoints);
    expect(new Set(endpoints.map(({ host }) => host)).size).toBe(4);
    for (const endpoint of endpoints) {
      expect(endpoint).toMatchObject({ host: expect.stringMatching(/^127\.[1-9]/), ports: { at: 5556, video: 5555 } });
    }
  });

  test('draws again if an address is busy, be it that of a further drone', async () => {
    const free = await findFreeHost(3, 0);
    const next = (steps) => free.replace(/\d+$/, (byte) => Number(byte) + steps);
    const blocker = createSocket('udp4');
    onTestFinished(() => void blocker.close());
    await once(blocker.bind(5554, next(1)), 'listening');
    const draws = [next(1), next(2)];
    expect(await findFreeHost(1, 0, () => draws.shift())).toBe(next(2));
    await expect(findFreeHost(2, 0, () => free)).rejects.toThrow(
      /5554 is in use on every loopback address.*port offset/,
    );
  });
});

test("host: 'auto' says what to do on a system with one loopback address", async () => {
  const udp = vi
    .spyOn(Listeners.prototype, 'udp')
    .mockRejectedValue(new Error('', { cause: { code: 'EADDRNOTAVAIL' } }));
  onTestFinished(() => udp.mockRestore());
  await expect(testEmulator({ host: 'auto' })).rejects.toThrow(/Set the port offset to auto.*ifconfig lo0 alias/);
});

describe('after close(), a process ends by itself', () => {
  async function expectToEnd(body) {
    const script = `
      import { once } from 'node:events';
      import { createSocket } from 'node:dgram';
      import { connect } from 'node:net';
      import { createMemorySocket, createSimulation, startEmulator } from 'ardrone-emulator';
      ${body}
      console.log('closed');
      // It holds nothing open itself, and fires only if something else does.
      setTimeout(() => console.error('Left open:', process.getActiveResourcesInfo()) ?? process.exit(1), 10_000).unref();`;
    const { ended } = startProgram(process.execPath, ['--input-type=module', '-e', script], { cwd: packageFile() });
    expect(await ended).toMatchObject({ status: 0, stdout: 'closed\n', stderr: '' });
  }

  test('with video flowing, connections open, a wait pending and a snapshot taken', () =>
    expectToEnd(`
      const { host, ports, drone, close } = await startEmulator({ portOffset: 'auto' });
      const [video] = [ports.video, ports.control, ports.versionFtp].map((port) => connect(port, host).on('error', () => {}).resume());
      const client = createSocket('udp4');
      const keepAlive = setInterval(() => client.send('AT*COMWDG=1\\r', ports.at, host), 30);
      await Promise.all([once(video, 'data'), drone.snapshot()]);
      drone.waitFor({ flight: 'hovering' }, { timeoutMs: Infinity }).catch(() => {});
      clearInterval(keepAlive);
      client.close();
      await close();`));

  test('with the video of a 1.0 flowing', () =>
    expectToEnd(`
      const { host, ports, close } = await startEmulator({ portOffset: 'auto', firmware: '1.7.4' });
      const client = createSocket('udp4');
      const keepAlive = setInterval(() => {
        client.send('AT*COMWDG=1\\r', ports.at, host);
        client.send(Buffer.of(1, 0, 0, 0), ports.video, host);
      }, 30);
      await once(client, 'message');
      clearInterval(keepAlive);
      client.close();
      await close();`));

  test('with a simulation on real timers that took a snapshot', () =>
    expectToEnd(`
      const simulation = createSimulation();
      createMemorySocket(simulation).bind();
      await simulation.drone.snapshot();
      await simulation[Symbol.asyncDispose]();`));
});
