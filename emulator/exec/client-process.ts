import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { wallClock } from '../time/time-source.ts';
import type { ClientEnd } from './client-end.ts';
import { describeLimit, endingOf } from './client-end.ts';
import type { DroneProcess } from './drone-process.ts';
import { GRACE_MS } from './messages.ts';
import { candidatePaths, isExecutableFile } from './namespaces/programs.ts';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** How the caller of `exec` follows the client. */
export interface ClientHooks {
  /** Gets the client's process as soon as it exists, for example to pass signals on to it. */
  onSpawn?(client: ChildProcess): void;
  /** Gets a sentence for the user that says why `exec` is stopping the client, or cannot start it. */
  onProblem?(message: string): void;
}

interface ClientSetup extends ClientHooks {
  drone: DroneProcess;
  timeoutMs: number | undefined;
  simulatedTimeoutMs: number | undefined;
}

/** Says why a program cannot be run, if it cannot. Windows finds programs by rules of its own, so there it is just tried. */
export function findObstacle(program: string): (ClientEnd & { program: string }) | undefined {
  const places = candidatePaths(program);
  if (process.platform === 'win32' || places.some(isExecutableFile)) return undefined;
  return { kind: places.some(existsSync) ? 'notExecutable' : 'notFound', program };
}

function endOf(child: ChildProcess): Promise<ClientEnd> {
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

/** Follows the client to its end. It is stopped early if the emulator ends, the scenario fails or the time runs out. */
export async function superviseClient(
  child: ChildProcess,
  { drone, timeoutMs, simulatedTimeoutMs = 0, onSpawn, onProblem }: ClientSetup,
): Promise<ClientEnd> {
  const ended = endOf(child);
  onSpawn?.(child);
  if (child.pid !== undefined) drone.killIfOrphaned(child.pid);

  // A client that is told to stop has not failed by itself, so `end` replaces its exit code.
  let stopped: { end: ClientEnd | undefined } | undefined;
  const stop = (why: string, end?: ClientEnd): void => {
    if (stopped || !child.kill('SIGTERM')) return;
    stopped = { end };
    onProblem?.(`${why}, so the command is told to stop.`);
    wallClock.after(GRACE_MS, () => child.kill('SIGKILL'));
  };
  const timeOut = (limitMs: number, clock: 'real' | 'simulated'): void => {
    const end = { kind: 'timedOut', limitMs, clock } as const;
    stop(`The time limit of ${describeLimit(end)} is reached`, end);
    drone.endScenario(endingOf(end).reason);
  };
  drone.onStopRequest = (why) => {
    if (why === 'scenarioFailed') stop('The scenario has failed', { kind: 'scenarioFailed' });
    else if (why === 'simulatedTimeUp') timeOut(simulatedTimeoutMs, 'simulated');
    else if (why === 'scenarioOver') stop('The scenario is over', { kind: 'scenarioOver' });
    // A client may wait for ever for a drone that has gone.
    else if (why === 'emulatorEnded') stop('The emulator has ended');
    else child.kill('SIGKILL');
  };
  if (drone.hasExited) drone.onStopRequest('emulatorEnded');
  const cancelTimeout = timeoutMs
    ? wallClock.after(Math.min(timeoutMs, LONGEST_TIMER_MS), () => timeOut(timeoutMs, 'real'))
    : undefined;

  const own = await ended;
  cancelTimeout?.();
  drone.onStopRequest = undefined;
  return stopped?.end ?? own;
}
