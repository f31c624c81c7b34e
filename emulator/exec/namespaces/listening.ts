// A listening socket belongs to the network in which it was made, whichever process it is then handed to.
import { spawn } from 'node:child_process';
import type { Server } from 'node:net';
import { refusal } from './refusal.ts';

const LISTENER = `
const server = require('node:net').createServer();
server.listen(Number(process.argv[1]), '127.0.0.1', () => process.send('listening', server));
process.on('disconnect', () => process.exit());`;

/** On the loopback of the network that `prefix` enters. */
export function listenInside(prefix: string[], port: number): Promise<Server> {
  const [program, ...args] = [...prefix, process.execPath, '-e', LISTENER, String(port)];
  // Detached, it misses the signals meant for the job; with no environment, what NODE_OPTIONS would load.
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit', 'ipc'], detached: true, env: {} });
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(refusal(`Nothing can listen on port ${port} in it. Try another --http-port.`));
    child.on('error', fail).on('close', fail);
    child.once('message', (_, server) => {
      resolve(server as Server);
      child.disconnect();
    });
  });
}
