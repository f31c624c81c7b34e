import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished, vi } from 'vitest';
import { startEmulator } from '../../emulator/index.ts';

/** Waits for an assertion to pass, on a machine however busy. */
export const eventually = (check, timeoutMs = 60_000) => vi.waitFor(check, { timeout: timeoutMs, interval: 10 });

/** An emulator on free loopback ports that ends with the test. */
export async function testEmulator(options = {}) {
  const emulator = await startEmulator({ portOffset: 'auto', ...options });
  onTestFinished(() => emulator.close());
  return emulator;
}

export async function udpClient(host, port) {
  const socket = createSocket('udp4');
  const received = [];
  socket.on('message', (data, from) => received.push({ data, from }));
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  const send = (data) => new Promise((resolve) => socket.send(Buffer.from(data, 'latin1'), port, host, resolve));
  return { send, received };
}

export async function tcpClient(host, port) {
  const socket = connect(port, host);
  const chunks = [];
  socket.on('data', (chunk) => chunks.push(chunk));
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  socket.on('error', () => {});
  return { socket, chunks, bytes: () => Buffer.concat(chunks) };
}
