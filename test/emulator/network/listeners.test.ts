import { expect, onTestFinished, test, vi } from 'vitest';
import { Listeners } from '../../../emulator/network/listeners.ts';
import { eventually, tcpClient } from '../../support/sockets.ts';

const HOST = '127.0.0.1';

test('a connection that the gate holds back gets no answer, and is served once the gate opens', async () => {
  const listeners = new Listeners(HOST);
  onTestFinished(() => listeners.close());
  let isOpen = false;
  listeners.gate = () => isOpen;
  const accept = vi.fn((connection) => connection.pipe(connection));
  const client = await tcpClient(HOST, await listeners.tcp(0, accept));
  client.socket.write('early');
  await eventually(() => expect(listeners.connections).toHaveLength(1));
  expect([accept.mock.calls.length, client.socket.readyState]).toEqual([0, 'open']);
  isOpen = true;
  listeners.applyGates();
  await eventually(() => expect(String(client.bytes())).toBe('early'));
});

test('a client that gives up while the gate is shut leaves nothing behind', async () => {
  const listeners = new Listeners(HOST);
  onTestFinished(() => listeners.close());
  listeners.gate = () => false;
  const client = await tcpClient(HOST, await listeners.tcp(0, vi.fn()));
  await eventually(() => expect(listeners.connections).toHaveLength(1));
  client.socket.end();
  await eventually(() => expect(listeners.connections).toEqual([]));
});

test('a port that is still opening closes with the rest', async () => {
  const listeners = new Listeners(HOST);
  const [port] = await Promise.all([listeners.tcp(0, () => {}), listeners.close()]);
  await expect(tcpClient(HOST, port)).rejects.toThrow('ECONNREFUSED');
});
