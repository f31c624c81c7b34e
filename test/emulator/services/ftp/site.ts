import { expect, onTestFinished } from 'vitest';
import { FileTree } from '../../../../emulator/firmware/file-tree.ts';
import { Listeners } from '../../../../emulator/network/listeners.ts';
import { ftpServer } from '../../../../emulator/services/ftp/server.ts';
import { eventually, tcpClient } from '../../../support/sockets.ts';

export const HOST = '127.0.0.1';

/** A server on a free loopback port that holds version.txt, and ends with the test. */
export async function testSite({ limits, ...options } = {}) {
  const listeners = new Listeners(HOST);
  onTestFinished(() => listeners.close());
  const files = new FileTree(limits);
  files.write('/version.txt', Buffer.from('2.4.8\n'));
  return { listeners, files, port: await listeners.tcp(0, ftpServer(listeners, files, options)) };
}

export async function ftpClient(port) {
  const { socket, bytes } = await tcpClient(HOST, port);
  const lines = () => bytes().toString().split('\r\n').slice(0, -1);
  let taken = 0;
  const reply = async () => {
    await eventually(() => expect(lines().length).toBeGreaterThan(taken));
    return lines()[taken++];
  };
  const ask = (line) => {
    socket.write(`${line}\r\n`);
    return reply();
  };
  const passive = async () => {
    const [, high, low] = /^227 PASV ok \(127,0,0,1,(\d+),(\d+)\)$/.exec(await ask('PASV'));
    return high * 256 + Number(low);
  };
  expect(await reply()).toBe('220 Operation successful');
  return { socket, lines, reply, ask, passive, data: async () => tcpClient(HOST, await passive()) };
}

export const closed = (socket) => eventually(() => expect(socket.destroyed).toBe(true));
