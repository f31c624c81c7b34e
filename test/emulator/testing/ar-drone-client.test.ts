import { once } from 'node:events';
import arDrone from 'ar-drone';
import { expect, test } from 'vitest';
import { createArDroneClient, createSimulation, stopArDroneClient } from '../../../emulator/index.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { startProgram } from '../../support/cli.ts';
import { testEmulator } from '../../support/sockets.ts';

/** Runs a program that does not call `process.exit`, so it ends only if nothing of the client is left. */
function runToItsEnd(body) {
  const program = `
    import { once } from 'node:events';
    import arDrone from 'ar-drone';
    import { createArDroneClient, startEmulator, stopArDroneClient } from 'ardrone-emulator';
    ${body}`;
  const args = ['--no-deprecation', '--input-type=module', '-e', program];
  return startProgram(process.execPath, args, { cwd: packageFile() }).ended;
}

test('the client flies the drone that it is given, on whatever ports that has', async () => {
  const emulator = await testEmulator({ drones: 2, hovering: true });
  const client = createArDroneClient(arDrone, emulator, { drone: 2 });
  await new Promise((hovering) => client.takeoff(hovering));
  client.up(1);
  await emulator.drones[1].waitFor({ altitude: { above: 0.9 } });
  expect(emulator.drones[0].commands).toEqual([]);
});

test('closing the emulator ends a client that has video, an unanswered write and steps to come', async () => {
  const ended = await runToItsEnd(`
    const emulator = await startEmulator({ portOffset: 'auto' });
    const client = createArDroneClient(arDrone, emulator, { timeout: 600_000, defaultTimeout: 600_000 });
    emulator.drone.apply({ withholdAck: true });
    await new Promise((done) => client.after(1, () => {}).after(1, done).after(600_000, () => client.land()));
    await once(client.getVideoStream(), 'data');
    await emulator.close();`);
  expect(ended).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test('a client that was made elsewhere can be stopped, even from one of its own events', async () => {
  const ended = await runToItsEnd(`
    const { host: ip, ports, close } = await startEmulator({ portOffset: 'auto' });
    const udpControl = new arDrone.UdpControl({ ip, port: ports.at });
    const client = arDrone.createClient({ ip, port: ports.navdata, udpControl });
    client.once('navdata', () => {
      stopArDroneClient(client);
      stopArDroneClient(client);
      setTimeout(close, 300);
    });`);
  expect(ended).toMatchObject({ status: 0, stderr: '' });
});

test('a stopped client sends nothing more', async () => {
  const emulator = await testEmulator();
  const client = createArDroneClient(arDrone, emulator);
  await once(client, 'navdata');
  stopArDroneClient(client);
  await emulator.drone.waitFor({ link: 'watchdog' });
});

test('wrong arguments are explained', async () => {
  const emulator = await testEmulator();
  expect(() => createArDroneClient(emulator)).toThrow(/needs the ar-drone package first/);
  expect(() => createArDroneClient(arDrone, createSimulation())).toThrow(/use createMemorySocket/);
  expect(() => createArDroneClient(arDrone, emulator, { drone: 2 })).toThrow(/no drone 2. Give a number from 1 to 1/);
  expect(() => stopArDroneClient(emulator)).toThrow(/needs an ar-drone client/);
  await emulator.close();
  expect(() => createArDroneClient(arDrone, emulator)).toThrow(/has been closed/);
});
