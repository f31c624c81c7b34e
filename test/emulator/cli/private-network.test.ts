import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openPrivateNetwork } from '../../../emulator/exec/namespaces/private-network.ts';
import { hasNamespaces } from '../../support/namespaces.ts';
import { node } from './programs.ts';

describe.skipIf(!hasNamespaces)("the private network is like a drone's Wi-Fi", () => {
  let network: Awaited<ReturnType<typeof openPrivateNetwork>>;
  beforeAll(async () => {
    network = await openPrivateNetwork(['192.168.1.1']);
  });
  afterAll(() => network.close());

  const run = (prefix, script) => {
    const [program, ...args] = [...prefix, ...node(script)];
    return promisify(execFile)(program, args);
  };

  test("the client can join a group, and gets what is sent to it from the drone's address", async () => {
    const sender = `
      const socket = dgram.createSocket('udp4').bind(5554, '192.168.1.1');
      socket.on('message', () => socket.send('navdata', 5554, '224.1.1.1', () => process.exit()));`;
    const receiver = `
      const socket = dgram.createSocket('udp4').bind(5554, '224.1.1.1', () => {
        socket.addMembership('224.1.1.1');
        setInterval(() => socket.send('wake', 5554, '192.168.1.1'), 20);
      });
      socket.on('message', (text, { address }) => console.log(text + ' from ' + address) || process.exit());`;
    const [, { stdout }] = await Promise.all([run(network.dronePrefix, sender), run(network.clientPrefix, receiver)]);
    expect(stdout).toBe('navdata from 192.168.1.1\n');
  });

  test('a datagram to any address can be sent, while connections and name look-ups fail at once', async () => {
    const { stdout } = await run(
      network.clientPrefix,
      `const socket = dgram.createSocket('udp4').bind(async () => {
        socket.setBroadcast(true);
        const send = (port, host) => new Promise((done) => socket.send('x', port, host, (e) => done(e?.code ?? 'sent')));
        const results = [await send(5556, '255.255.255.255'), await send(5556, '203.0.113.1'), await send(53, '203.0.113.1')];
        net.connect(80, '203.0.113.1').on('error', ({ code }) => console.log(...results, code) || process.exit());
      });`,
    );
    expect(stdout).toBe('sent sent ENETUNREACH ENETUNREACH\n');
  });
});
