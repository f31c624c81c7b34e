// Each run that can be attached to listens on a Unix socket with its name, in a folder that only its user can enter.
// The socket tells how to enter the run's network, reads nothing, and closes its connections when the run ends.
import { once } from 'node:events';
import { lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { formatInline } from '../../../scenarios/support/text.ts';
import { UsageError } from '../../../scenarios/support/usage-error.ts';
import { wallClock } from '../../time/time-source.ts';
import type { EnvironmentChanges } from '../messages.ts';

/** macOS allows no more. Node would cut a longer path short without a word. */
const LONGEST_SOCKET_PATH_BYTES = 103;
const ANSWER_WITHIN_MS = 10_000;

/** All that is needed to start a program beside the command of a run. */
export interface RunEntry {
  command: string[];
  /** The start of a command line that enters the command's network. */
  prefix: string[];
  /** What /proc calls that network. */
  networkId: string | undefined;
  environment: EnvironmentChanges;
}

export interface Registration {
  name: string;
  /** Until this is called, those who ask are kept waiting. */
  announce(entry: RunEntry): void;
  close(): void;
}

export interface RunConnection {
  entry: RunEntry;
  /** Resolves when the run has ended, however it ended. */
  ended: Promise<unknown>;
  close(): void;
}

export function checkRunName(name: unknown): void {
  if (typeof name === 'string' && /^\w[\w.-]{0,29}$/.test(name)) return;
  throw new UsageError(`A run cannot be named ${formatInline(name)}. Use up to 30 letters, digits, dots and dashes.`);
}

function ownFolder(): string {
  const uid = process.geteuid?.();
  if (uid === undefined) {
    throw new UsageError('Windows has no attach. Set ARDRONE_HOST and DEFAULT_DRONE_IP in the second terminal.');
  }
  const folder = join(tmpdir(), `ardrone-emulator-${uid}`);
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EEXIST') throw new UsageError(`Cannot make ${folder} (${code}). Set TMPDIR to a writable folder.`);
  }
  const stats = lstatSync(folder);
  if (stats.isDirectory() && stats.uid === uid && (stats.mode & 0o077) === 0) return folder;
  throw new UsageError(`${folder} is not a folder that only you can enter. Remove it, or set TMPDIR to another place.`);
}

function socketPathOf(name: string): string {
  const path = join(ownFolder(), name);
  if (Buffer.byteLength(path) <= LONGEST_SOCKET_PATH_BYTES) return path;
  throw new UsageError(`The path ${path} is too long for a socket. Set TMPDIR to a shorter one.`);
}

/** Gives nothing if no run has that socket. The socket that a killed run has left behind is removed. */
async function connectIfRunning(path: string): Promise<Socket | undefined> {
  const socket = connect(path).on('error', () => {});
  try {
    await once(socket, 'connect');
    return socket;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') rmSync(path, { force: true });
    return undefined;
  }
}

export async function registerRun(name: string): Promise<Registration> {
  const path = socketPathOf(name);
  (await connectIfRunning(path))?.destroy();
  const sockets = new Set<Socket>();
  let line: string | undefined;
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    socket.resume();
    if (line) socket.write(line);
  });
  try {
    await once(server.listen(path), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(
      code === 'EADDRINUSE'
        ? `A run named ${name} is still going on. End it, or choose another --name.`
        : `Cannot make the socket ${path} (${code}). Set TMPDIR to another folder.`,
    );
  }
  server.on('error', () => {});
  return {
    name,
    announce(entry) {
      line = `${JSON.stringify(entry)}\n`;
      for (const socket of sockets) socket.write(line);
    },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** The names of this user's runs. */
export async function listRuns(): Promise<string[]> {
  const names = readdirSync(ownFolder()).sort();
  const sockets = await Promise.all(names.map((name) => connectIfRunning(socketPathOf(name))));
  for (const socket of sockets) socket?.destroy();
  return names.filter((_, index) => sockets[index]);
}

export async function connectToRun(name: string): Promise<RunConnection> {
  const socket = await connectIfRunning(socketPathOf(name));
  const hasEnded = new UsageError(`The run ${name} has just ended. Start it again.`);
  if (!socket) throw hasEnded;
  const ended = new Promise((resolve) => socket.on('close', resolve));
  const close = (): void => void socket.destroy();
  const line = await new Promise<string>((resolve, reject) => {
    createInterface(socket)
      .once('line', resolve)
      .on('error', () => {});
    ended.then(() => reject(hasEnded));
    wallClock.after(ANSWER_WITHIN_MS, () =>
      reject(new UsageError(`The run ${name} does not answer. If Ctrl-Z has stopped it, resume it with fg or bg.`)),
    );
  }).catch((error) => {
    close();
    throw error;
  });
  return { entry: JSON.parse(line), ended, close };
}
