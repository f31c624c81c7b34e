// A socket stays in the network where it was made, whichever process holds it. So a small process in the command's
// network makes each connection and hands it out, and no socket of the host's network ever goes in.
import { spawn } from 'node:child_process';
import { connect, type Socket } from 'node:net';
import { bundledFile } from '../../../scenarios/files/package-file.ts';
import { ATTACHED_VARIABLE } from '../processes/membership.ts';

/** Connects to ports on the loopback of one network. */
export interface Connector {
  /** Gives nothing if nothing listens there. */
  connect(port: number): Promise<Socket | undefined>;
  close(): void;
}

/** A server that listens on "localhost" may have taken only one of these. */
const LOOPBACK_ADDRESSES = ['127.0.0.1', '::1'];

export const ownConnector: Connector = {
  async connect(port) {
    for (const host of LOOPBACK_ADDRESSES) {
      // The socket is paused, so that what a server says first is left for the process that gets the socket.
      const socket = connect({ host, port }).pause();
      const isConnected = await new Promise((resolve) =>
        socket.on('connect', () => resolve(true)).on('error', () => resolve(false)),
      );
      if (isConnected) return socket;
    }
    return undefined;
  },
  close() {},
};

/** Starts a connector in the network that the command prefix `prefix` enters. */
export function startConnector(prefix: string[]): Connector {
  const [program, ...args] = [...prefix, process.execPath, bundledFile('ardrone-emulator.cjs'), 'exec-connector'];
  // It gets no signals meant for the job, does not count as a process of the command, and has no NODE_OPTIONS.
  const child = spawn(program, args, {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    detached: true,
    env: { [ATTACHED_VARIABLE]: '1' },
  });
  const waiting = new Map<number, (socket?: Socket) => void>();
  let requests = 0;
  const answer = (id: number, socket?: Socket): void => {
    waiting.get(id)?.(socket);
    waiting.delete(id);
  };
  const refuseAll = (): void => {
    for (const id of waiting.keys()) answer(id);
  };
  child.on('message', (id, socket) => answer(id as number, socket as Socket));
  child.on('error', refuseAll).on('exit', refuseAll);
  return {
    connect: (port) =>
      new Promise((resolve) => {
        waiting.set(++requests, resolve);
        child.send({ id: requests, port });
      }),
    close: () => void child.kill('SIGKILL'),
  };
}

/** The other end of `startConnector`. */
export function answerConnectionRequests(): void {
  process.on('message', async ({ id, port }: { id: number; port: number }) => {
    process.send?.(id, await ownConnector.connect(port), undefined, () => {});
  });
}
