import { execFileSync, spawnSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { Listeners } from '../../../emulator/network/listeners.ts';
import { serveDiscovery } from '../../../emulator/services/discovery.ts';
import { eventually, udpClient } from '../../support/sockets.ts';

const SUBNET = `PATH=$PATH:/usr/sbin; ip link set lo up && ip link add v0 type veth peer name v1 && ip link set v0 up && ip link set v1 up &&
  for n in 1 2 3; do ip address add 192.0.2.$n/24 broadcast + dev v0; done && exec "$@"`;
const inSubnet = (...command) => ['--net', '--map-root-user', 'sh', '-c', SUBNET, 'sh', ...command];
const hasNamespaces = spawnSync('unshare', inSubnet('true')).status === 0;

test('answers the question, and nothing else', async () => {
  const listeners = new Listeners('127.0.0.1');
  onTestFinished(() => listeners.close());
  const port = await serveDiscovery(listeners, 0);
  const [other, asker] = [await udpClient('127.0.0.1', port), await udpClient('127.0.0.1', port)];
  for (const text of ['PARROT AUTH OK', 'PARROT']) await other.send(text);
  await asker.send('PARROT AUTH');
  await eventually(() => expect(asker.received.map(({ data }) => `${data}`)).toEqual(['PARROT AUTH OK']));
  expect(other.received).toEqual([]);
});

test.skipIf(!hasNamespaces)('each drone of a subnet answers a broadcast from its own address', () => {
  const built = (name) => new URL(`../../../dist/emulator/${name}.js`, import.meta.url);
  const script = `
    import { createSocket } from 'node:dgram';
    import { networkInterfaces } from 'node:os';
    import { setTimeout } from 'node:timers/promises';
    import { serveDiscovery } from '${built('services/discovery')}';
    import { Listeners } from '${built('network/listeners')}';
    while (!networkInterfaces().v0) await setTimeout(10);
    for (const host of ['192.0.2.2', '192.0.2.3']) await serveDiscovery(new Listeners(host), 5552);
    const answers = [];
    const socket = createSocket('udp4', (data, from) => {
      if (answers.push(data + ' from ' + from.address) === 2) process.stdout.write(answers.sort().join(), () => process.exit());
    });
    socket.bind(0, '192.0.2.1', () => {
      socket.setBroadcast(true);
      socket.send('PARROT AUTH', 5552, '192.0.2.255');
    });`;
  const output = execFileSync('unshare', inSubnet(process.execPath, '--input-type=module', '-e', script), {
    timeout: 30_000,
  });
  expect(`${output}`).toBe('PARROT AUTH OK from 192.0.2.2,PARROT AUTH OK from 192.0.2.3');
});
