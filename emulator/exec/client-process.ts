import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { complain } from '../cli/exit-status.ts';
import type { SignalRelay } from '../cli/signal-relay.ts';
import type { DroneProcess, Ending } from './drone-process.ts';
import { isProgram, placesOf } from './namespaces/programs.ts';

/** From SIGTERM to SIGKILL: time for a handler to land the drone. */
const GRACE_MS = 5000;
/** A longer timer would fire at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const NOT_EXECUTABLE = 126;
const NOT_FOUND = 127;
/** On Windows, npm and npx are scripts that only its shell can run. */
const SHELL = process.platform === 'win32' ? 'cmd /c' : 'sh -c';

/** `status` is that of `exec`, unless it is 0. */
export type CommandEnd = Ending & { status: number };

export interface Supervision {
  drone: DroneProcess;
  signals: SignalRelay;
  environment: NodeJS.ProcessEnv;
  timeoutMs: number | undefined;
}

const failure = (status: number, reason: string, message = `T${reason.slice(1)}.`): CommandEnd => ({
  status,
  reason,
  command: { status: 'failed', message },
});

export const killedBy = (signal: NodeJS.Signals): CommandEnd =>
  failure(128 + constants.signals[signal], `the command was ended by ${signal}`);

function endOf(status: number | null, signal: NodeJS.Signals | null): CommandEnd {
  if (signal) return killedBy(signal);
  if (status !== 0) return failure(status ?? 1, `the command failed with status ${status}`);
  return { status, reason: 'the command ended', command: { status: 'passed' } };
}

/** Windows has rules of its own for finding a program, so there the attempt decides. */
export function obstacleTo(program: string): { status: number; message: string } | undefined {
  const places = placesOf(program);
  if (process.platform === 'win32' || places.some(isProgram)) return undefined;
  return cannotRun(program, places.some(existsSync));
}

function cannotRun(program: string, exists: boolean): { status: number; message: string } {
  const message = exists
    ? `${program} is not executable. Give it permission with chmod +x, or put its interpreter before it.`
    : `${program} was not found. Check its spelling and PATH; for a shell command, use ${SHELL}.`;
  return { status: exists ? NOT_EXECUTABLE : NOT_FOUND, message };
}

function exitOf(child: ChildProcess): Promise<CommandEnd> {
  return new Promise((resolve) => {
    child.on('exit', (status, signal) => resolve(endOf(status, signal)));
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      if (child.pid !== undefined) return;
      const { status, message } = cannotRun(child.spawnfile, code !== 'ENOENT');
      resolve(failure(status, 'the command could not be run', message));
    });
  });
}

/** Runs the command to its end, and stops it if there is no point in going on. */
export async function runCommand(
  [program, ...args]: string[],
  { drone, signals, environment, timeoutMs }: Supervision,
): Promise<CommandEnd> {
  const child = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...environment } });
  const exited = exitOf(child);
  signals.relayTo(child);
  if (child.pid !== undefined) drone.guard(child.pid);

  // The status of a command that we stop is no failure of its own, so `end` stands in for it.
  let stopped: { end: CommandEnd | undefined } | undefined;
  const stop = (why: string, end?: CommandEnd): void => {
    if (stopped || !child.kill('SIGTERM')) return;
    stopped = { end };
    complain(`${why}, so the command is told to stop.`);
    setTimeout(() => child.kill('SIGKILL'), GRACE_MS).unref();
  };
  // A client may wait for ever for a drone that has gone.
  drone.ended.then(() => stop('The emulator has ended'));
  drone.failed.then(() =>
    stop('The scenario has failed', { status: 1, reason: 'it had failed', command: { status: 'skipped' } }),
  );
  const timeUp = (limit: string): void => {
    const reason = `the time limit of ${limit} was reached`;
    const message = `The command did not end within ${limit}. Make it exit when it is done, or raise --timeout.`;
    stop(`The time limit of ${limit} is reached`, failure(1, reason, message));
    drone.halt(reason);
  };
  const timer = timeoutMs && setTimeout(timeUp, Math.min(timeoutMs, LONGEST_TIMER_MS), `${timeoutMs / 1000} s`);

  const own = await exited;
  clearTimeout(timer);
  return stopped?.end ?? own;
}
