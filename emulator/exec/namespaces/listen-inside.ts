// A listening socket stays in the network namespace in which it was created, even when passed to another process.
import { spawn } from 'node:child_process';
import type { Server } from 'node:net';
import { privateNetworkError } from './errors.ts';

const LISTENER_SCRIPT = `
const server = require('node:net').createServer();
server.listen(Number(process.argv[1]), '127.0.0.1', () => process.send('listening', server));
process.on('disconnect', () => server.close());`;

/** Opens a TCP listener on 127.0.0.1 inside the namespace that the command prefix `prefix` enters. */
export function listenInside(prefix: string[], port: number): Promise<Server> {
  const [program, ...args] = [...prefix, process.execPath, '-e', LISTENER_SCRIPT, String(port)];
  // The child is detached so that it gets no signals meant for the job.
  // Its environment is empty to keep NODE_OPTIONS out.
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit', 'ipc'], detached: true, env: {} });
  return new Promise((resolve, reject) => {
    const fail = (): void =>
      reject(privateNetworkError(`Nothing can listen on port ${port} in it. Try another --http-port.`));
    child.on('error', fail).on('close', fail);
    child.once('message', (_, server) => {
      resolve(server as Server);
      child.disconnect();
    });
  });
}
