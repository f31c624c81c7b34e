import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { UsageError } from '../../../scenarios/support/usage-error.ts';
import type { ClientEnd } from '../client-end.ts';
import { candidatePaths, isExecutableFile } from '../namespaces/programs.ts';
import { batchFileLine, findOnWindows, isBatchFile } from './windows-command.ts';

/** What a command is started in. Each defaults to that of this process. */
export interface Surroundings {
  cwd?: string | undefined;
  env?: NodeJS.ProcessEnv | undefined;
}

/** Says why a program cannot be run, if it cannot. */
export function findObstacle(
  program: string,
  { cwd = '.', env = process.env }: Surroundings = {},
): (ClientEnd & { program: string }) | undefined {
  if (process.platform === 'win32') return findOnWindows(program, cwd, env) ? undefined : { kind: 'notFound', program };
  const places = candidatePaths(program, [], { cwd, env });
  if (places.some(isExecutableFile)) return undefined;
  return { kind: places.some(existsSync) ? 'notExecutable' : 'notFound', program };
}

/** Like `spawn`, but it also starts the batch files of Windows, such as npm and npx. */
export function startCommand([program, ...args]: string[], options: SpawnOptions & Surroundings): ChildProcess {
  const { cwd = '.', env = process.env } = options;
  const file = (process.platform === 'win32' && findOnWindows(program, cwd, env)) || program;
  try {
    if (process.platform !== 'win32' || !isBatchFile(file)) return spawn(file, args, options);
    const line = ['/d', '/s', '/c', `"${batchFileLine(file, args)}"`];
    return spawn(process.env.ComSpec ?? 'cmd.exe', line, { ...options, windowsVerbatimArguments: true });
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const { message } = error as Error;
    throw new UsageError(`${program} could not be started (${message}). Check that it runs by itself.`, {
      cause: error,
    });
  }
}

export function endOf(child: ChildProcess): Promise<ClientEnd> {
  return new Promise((resolve) => {
    child.on('exit', (code, signal) =>
      resolve(signal ? { kind: 'killed', signal } : { kind: 'exited', code: code ?? 1 }),
    );
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      if (child.pid !== undefined) return;
      resolve({ kind: code === 'ENOENT' ? 'notFound' : 'notExecutable', program: child.spawnfile });
    });
  });
}
