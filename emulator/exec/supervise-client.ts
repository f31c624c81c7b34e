import type { ChildProcess } from 'node:child_process';
import { wallClock } from '../time/time-source.ts';
import type { ClientEnd } from './client-end.ts';
import { describeLimit, endingOf } from './client-end.ts';
import type { DroneProcess } from './drone-process.ts';
import { GRACE_MS } from './messages.ts';
import type { ProcessFamily } from './processes/process-family.ts';
import { endOf } from './processes/start-command.ts';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const LOOK_PERIOD_MS = 50;

export interface RunningClient {
  process: ChildProcess;
  family: ProcessFamily;
  /** To be called for each signal that the caller passes on. A client that outlasts SIGINT or SIGTERM is then ended. */
  noteSignal(signal: NodeJS.Signals): void;
}

/** How the caller of `exec` follows the client. */
export interface ClientHooks {
  /** Stops the client, whose own exit code then does not count. */
  signal?: AbortSignal;
  /** Gets the client as soon as it exists, for example to pass signals on to it. */
  onSpawn?(client: RunningClient): void;
  /** Gets a sentence for the user that says why `exec` is stopping the client, or cannot start it. */
  onProblem?(message: string): void;
}

interface ClientSetup extends ClientHooks {
  drone: DroneProcess;
  family: ProcessFamily;
  timeoutMs: number | undefined;
  simulatedTimeoutMs: number | undefined;
}

const outlasted = (signal: NodeJS.Signals): string => `${signal} did not end every process within ${GRACE_MS / 1000} s`;

/**
 * Follows the client to its end. It is stopped early if the emulator ends, the scenario fails or the time runs out. Once
 * it has been asked to end, all its processes are waited for, since any of them may be landing the drone.
 */
export async function superviseClient(
  child: ChildProcess,
  { drone, family, timeoutMs, simulatedTimeoutMs = 0, signal, onSpawn, onProblem }: ClientSetup,
): Promise<ClientEnd> {
  const ended = endOf(child);
  const cancellations: (() => void)[] = [];
  const after = (delayMs: number, callback: () => void): void =>
    void cancellations.push(wallClock.after(delayMs, callback));
  const sent = new Set<NodeJS.Signals>();
  // A client that is told to stop has not failed by itself, so this replaces its exit code.
  let imposedEnd: ClientEnd | undefined;
  let isOver = false;

  const kill = (): void => {
    if (sent.has('SIGKILL')) return;
    sent.add('SIGKILL');
    if (family.isAnyRunning) onProblem?.(`${outlasted('SIGTERM')}, so the command is killed.`);
    family.signalAll('SIGKILL');
  };
  const noteSignal = (name: NodeJS.Signals): void => {
    if (isOver || sent.has(name) || (name !== 'SIGINT' && name !== 'SIGTERM')) return;
    sent.add(name);
    after(GRACE_MS, name === 'SIGTERM' ? kill : () => stop(outlasted(name)));
  };
  const stop = (why: string, end?: ClientEnd): void => {
    if (sent.has('SIGTERM') || (sent.size === 0 && !family.isFirstRunning)) return;
    imposedEnd = end;
    noteSignal('SIGTERM');
    family.signalAll('SIGTERM');
    onProblem?.(`${why}, so the command is told to stop.`);
  };
  const timeOut = (limitMs: number, clock: 'real' | 'simulated'): void => {
    const end = { kind: 'timedOut', limitMs, clock } as const;
    stop(`The time limit of ${describeLimit(end)} is reached`, end);
    drone.endScenario(endingOf(end).reason);
  };
  const abort = (): void => stop('The run was aborted', { kind: 'aborted' });

  onSpawn?.({ process: child, family, noteSignal });
  drone.onStopRequest = (why) => {
    if (why === 'scenarioFailed') stop('The scenario has failed', { kind: why });
    else if (why === 'simulatedTimeUp') timeOut(simulatedTimeoutMs, 'simulated');
    else if (why === 'scenarioOver') stop('The scenario is over', { kind: why });
    else if (why === 'landed') stop('The flight is over', { kind: why });
    // A client may wait for ever for a drone that has gone.
    else if (why === 'emulatorEnded') stop('The emulator has ended');
    else kill();
  };
  if (drone.hasExited) drone.onStopRequest('emulatorEnded');
  if (timeoutMs) after(Math.min(timeoutMs, LONGEST_TIMER_MS), () => timeOut(timeoutMs, 'real'));
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);

  const ownEnd = await ended;
  while (sent.size > 0 && !sent.has('SIGKILL') && family.isAnyRunning) {
    await Promise.race([drone.exited, new Promise<void>((resolve) => after(LOOK_PERIOD_MS, resolve))]);
    if (!drone.hasExited) continue;
    // There is no drone left to land.
    family.signalAll('SIGKILL');
    break;
  }
  isOver = true;
  for (const cancel of cancellations) cancel();
  signal?.removeEventListener('abort', abort);
  drone.onStopRequest = undefined;
  return imposedEnd ?? ownEnd;
}
