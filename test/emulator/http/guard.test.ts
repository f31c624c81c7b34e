import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { serveHttp } from '../../../emulator/http/server.ts';
import { call, testApi } from '../../support/http.ts';
import { eventually, tcpClient, testEmulator } from '../../support/sockets.ts';

test.each([
  { host: 'rebound.example' },
  { host: '127.0.0.1.rebound.example' },
  { origin: 'http://other.example' },
  { origin: 'http://127.0.0.1:1' },
  { origin: 'null' },
  { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' },
])('a request with %j is refused and does nothing', async (headers) => {
  const { post, drone } = await testApi({ paused: true });
  expect((await post('/api/actions', { battery: 15 }, { headers })).status).toBe(403);
  expect(drone.faults).toEqual([]);
});

test('its own page may call it, by either name', async () => {
  const { get } = await testApi({ paused: true });
  const headers = { host: 'localhost:9', origin: 'http://localhost:9', 'sec-fetch-site': 'same-origin' };
  expect((await get('/api/state', { headers })).status).toBe(200);
});

test('any address but loopback needs a token', async () => {
  await expect(testEmulator({ httpPort: 0, httpHost: '0.0.0.0' })).rejects.toThrow(/anyone on the network.*--token/);
});

test('with a token, the API wants it on every request, under any host name', async () => {
  const { get } = await testApi({ paused: true, token: 's3cret' });
  const statusOf = async (path, headers) => (await get(path, { headers })).status;
  expect(await statusOf('/api/state')).toBe(401);
  expect(await statusOf('/api/state?token=s3cre')).toBe(401);
  expect(await statusOf('/api/state?token=s3cret')).toBe(200);
  expect(await statusOf('/api/state', { authorization: 'Bearer s3cret', host: 'ci.example' })).toBe(200);
});

test('a busy port is named, unless it was only a wish', async () => {
  const { emulator } = await testApi({ paused: true });
  const place = { host: '127.0.0.1', port: Number(new URL(emulator.url).port) };
  await expect(serveHttp(emulator, place)).rejects.toThrow(/is in use. Choose another --http-port/);
  const other = await serveHttp(emulator, { ...place, fallBackToFreePort: true });
  onTestFinished(other.close);
  expect((await call(`${other.url}/api/clock`)).json.paused).toBe(true);
});

test('it serves a socket that is handed to it', async () => {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { url, close } = await serveHttp(await testEmulator({ paused: true }), { listener });
  expect((await call(`${url}/api/clock`)).json.paused).toBe(true);
  await close();
  await expect(call(`${url}/api/clock`)).rejects.toThrow(/ECONNREFUSED/);
});

test.each([
  'Content-Length: 9999999999\r\n\r\n',
  `Transfer-Encoding: chunked\r\n\r\n100001\r\n${' '.repeat(0x100001)}`,
])('an oversized body is refused before it has ended (%#)', async (rest) => {
  const { emulator } = await testApi({ paused: true });
  const { socket, bytes } = await tcpClient('127.0.0.1', Number(new URL(emulator.url).port));
  socket.write(`POST /api/actions HTTP/1.1\r\nHost: localhost\r\n${rest}`);
  await eventually(() => expect(String(bytes())).toMatch(/^HTTP\/1.1 413.*1048576 bytes at most/s));
});
