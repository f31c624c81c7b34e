import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MediaFiles } from '../../../../emulator/firmware/media-files.ts';
import { ftpServer } from '../../../../emulator/services/ftp/server.ts';
import { eventually, tcpClient } from '../../../support/sockets.ts';
import { closed, ftpClient, HOST, testSite } from './site.ts';

const codes = (lines) => lines.map((line) => line.slice(0, 3)).join(' ');

test.each(['before', 'after'])('gives the replies of a drone when the data connection comes %s RETR', async (when) => {
  const onFile = vi.fn();
  const client = await ftpClient((await testSite({ onFile })).port);
  client.socket.write('USER anonymous\r\n\0');
  expect(await client.reply()).toBe('230 Operation successful');
  const dataPort = await client.passive();
  expect(await client.ask('TYPE I')).toBe('200 Operation successful');
  expect(await client.ask('SIZE version.txt')).toBe('213 6');
  const early = when === 'before' && (await tcpClient(HOST, dataPort));
  expect(await client.ask('RETR version.txt')).toBe('150 Opening BINARY connection for version.txt (6 bytes)');
  const data = early || (await tcpClient(HOST, dataPort));
  await closed(data.socket);
  expect(data.bytes().toString()).toBe('2.4.8\n');
  expect(await client.reply()).toBe('226 Operation successful');
  expect(onFile.mock.calls).toEqual([['RETR', '/version.txt']]);
  expect(await client.ask('QUIT')).toBe('221 Operation successful');
  await closed(client.socket);
});

test('answers a long pipeline in order, once the files have settled, though the client has closed its side', async () => {
  const site = await testSite({
    settled: async () => site.files.write('/late', await Promise.resolve(Buffer.alloc(9))),
  });
  const client = await ftpClient(site.port);
  client.socket.end('SIZE late\r\nNOOP\r\n'.repeat(5000));
  await closed(client.socket);
  expect(client.lines().slice(1)).toEqual(Array(5000).fill(['213 9', '200 Operation successful']).flat());
});

test('refuses what it cannot do, and goes on', async () => {
  const onRefused = vi.fn();
  const client = await ftpClient((await testSite({ onRefused })).port);
  const script = [
    ['SITE x', 500],
    ['RETR version.txt', 425],
    [`CWD ${'a'.repeat(200_000)}`, 500],
    ['MKD a\x07', 550],
    ['MKD a/b', 550],
    ['MKD a', 257],
    ['MKD a', 550],
    ['MKD a/b', 257],
    ['RMD a', 550],
    ['DELE a', 550],
    ['RNTO c', 503],
    ['REST -1', 501],
    ['REST 7', 350],
    ['RETR version.txt', 554],
    ['CWD ../..', 250],
    [`SIZE ../..${import.meta.filename}`, 550],
  ];
  for (const [line, code] of script) expect(await client.ask(line), line).toMatch(new RegExp(`^${code} `));
  expect(await client.ask('SIZE 12')).toMatch(/^550 [A-Z]/);
  expect(await client.ask('PWD')).toBe('257 "/"');
  expect(onRefused.mock.calls.map(([verb]) => verb)).toEqual(['SITE', 'REST']);
});

test.skipIf(process.platform !== 'linux')('gives no data to another address', async () => {
  const client = await ftpClient((await testSite()).port);
  const port = await client.passive();
  await client.ask('RETR version.txt');
  const [error] = await once(connect({ host: HOST, port, localAddress: '127.0.0.2' }), 'error');
  expect(error.code).toBe('ECONNRESET');
  const data = await tcpClient(HOST, port);
  await eventually(() => expect(data.bytes().toString()).toBe('2.4.8\n'));
});

test('an upload that is too large, or is aborted, leaves the old file', async () => {
  const { port, files } = await testSite({ limits: { maxBytes: 100 } });
  const client = await ftpClient(port);
  (await client.data()).socket.write(Buffer.alloc(101));
  expect(codes([await client.ask('STOR version.txt'), await client.reply()])).toBe('150 552');
  (await client.data()).socket.write('part');
  expect(codes([await client.ask('STOR version.txt'), await client.ask('ABOR'), await client.reply()])).toBe(
    '150 426 226',
  );
  expect(Buffer.from(files.read('/version.txt')).toString()).toBe('2.4.8\n');
  for (const size of [100, 0]) {
    (await client.data()).socket.end(Buffer.alloc(size));
    expect(codes([await client.ask('STOR version.txt'), await client.reply()])).toBe('150 226');
    expect(files.read('/version.txt')).toHaveLength(size);
  }
});

test('a data port closes at the next PASV, or after a minute', async () => {
  const { port } = await testSite();
  const refused = (dataPort) => expect(tcpClient(HOST, dataPort)).rejects.toThrow('ECONNREFUSED');
  const client = await ftpClient(port);
  const first = await client.passive();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const second = await client.passive();
  if (second !== first) await refused(first);
  await client.ask('LIST');
  vi.advanceTimersByTime(60_000);
  expect(await client.reply()).toMatch(/^425 /);
  await refused(second);
});

test('a reset reaches data connections too, and closing leaves no handle', async () => {
  const handles = () => process.getActiveResourcesInfo().filter((name) => name.startsWith('TCP'));
  await eventually(() => expect(handles()).toEqual([]));
  const { port, listeners } = await testSite();
  const client = await ftpClient(port);
  const data = await client.data();
  await client.ask('STOR upload');
  const errors = Promise.all([once(client.socket, 'error'), once(data.socket, 'error')]);
  listeners.resetConnections();
  expect((await errors).map(([error]) => error.code)).toEqual(['ECONNRESET', 'ECONNRESET']);
  const next = await ftpClient(port);
  expect(await next.ask('SIZE upload')).toMatch(/^550 /);
  await next.ask('PASV\r\n'.repeat(500));
  await listeners.close();
  await eventually(() => expect(handles()).toEqual([]));
});

test.each([
  ['MODE S', 200],
  ['MODE B', 504],
  ['MODE Q', 501],
  ['STRU F', 200],
  ['STRU R', 504],
  ['TYPE a n', 200],
  ['TYPE L 8', 200],
  ['TYPE E', 504],
  ['TYPE X', 501],
  ['TYPE', 501],
  ['ALLO 100', 202],
  ['PORT 127,0,0,1,200,1', 200],
  ['PORT 127,0,0,2,200,1', 501],
  ['PORT 127,0,0,1,0,25', 501],
  ['PORT 127,0,0,1,300,1', 501],
  ['EPRT |1|127.0.0.1|50000|', 200],
  ['EPRT |1|127.0.0.2|50000|', 501],
  ['EPRT |2|::1|50000|', 522],
  ['EPRT', 501],
])('%s gets %d, as RFC 959 and RFC 2428 have it', async (line, code) => {
  const client = await ftpClient((await testSite()).port);
  expect(await client.ask(line)).toMatch(new RegExp(`^${code} `));
});

test('in active mode, a port on which the client does not listen fails only that transfer', async () => {
  const site = await testSite();
  const client = await ftpClient(site.port);
  // No server can listen on the port of the client's own connection.
  await client.ask(`EPRT |1|${HOST}|${client.socket.localPort}|`);
  expect(await client.ask('RETR version.txt')).toMatch(/^150 /);
  expect(await client.reply()).toMatch(/^425 Cannot connect/);
  expect(await client.ask('NOOP')).toMatch(/^200 /);
});

test('names that are not UTF-8 stay apart, and are listed as they were sent', async () => {
  const client = await ftpClient((await testSite()).port);
  for (const name of ['caf\xe9', 'caf\xe8', 'caf\xc3\xa9']) {
    client.socket.write(`MKD ${name}\r\n`, 'latin1');
    expect(await client.reply()).toMatch(/^257 /);
  }
  const data = await client.data();
  await client.ask('NLST');
  await closed(data.socket);
  expect(data.bytes().toString('latin1')).toBe('caf\xc3\xa9\r\ncaf\xe8\r\ncaf\xe9\r\nversion.txt\r\n');
});

test('a name that is not UTF-8 can be made in a directory whose name is', async () => {
  const client = await ftpClient((await testSite()).port);
  await client.ask('MKD é');
  client.socket.write('MKD \xc3\xa9/caf\xe9\r\n', 'latin1');
  expect(await client.reply()).toMatch(/^257 /);
});

test('an upload to the USB key needs no room in the flash', async () => {
  const files = Object.assign(new MediaFiles({ maxBytes: 0 }), { hasUsbKey: true });
  const { listeners } = await testSite();
  const client = await ftpClient(await listeners.tcp(0, ftpServer(listeners, files)));
  (await client.data()).socket.end('bytes');
  expect(codes([await client.ask('STOR usb0/a'), await client.reply()])).toBe('150 226');
  expect(files.read('/usb0/a')).toHaveLength(5);
});
