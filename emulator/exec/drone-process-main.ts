// The program that `exec` runs on the drone's side of the network. `DroneProcess` is the other end of its channel.

import type { Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { closeEarlyConnections } from '../http/listen.ts';
import { reachableAddress } from '../network/addresses.ts';
import type { SessionOptions } from '../session/options.ts';
import { runUntilSettled } from '../session/run-until-settled.ts';
import { type Session, startSession } from '../session/session.ts';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import type { Ending } from './client-end.ts';
import type { FromDrone, StopReason, ToDrone, VirtualClockRequest } from './messages.ts';
import { GRACE_MS } from './messages.ts';
import type { VirtualClock } from './virtual-clock/virtual-clock.ts';

const EXEC_KILLED: Ending = { reason: 'exec was killed', command: { status: 'failed', message: 'exec was killed.' } };

const listeners: Server[] = [];
let session: Promise<Session | undefined> | undefined;
let clientPid: number | undefined;
let virtualClock: VirtualClock | undefined;
let onSignalled = (): void => {};
let isFinishing = false;

const send = (message: FromDrone): Promise<unknown> =>
  new Promise((resolve) => process.send?.(message, undefined, undefined, resolve));

/** Passes a `UsageError` on to `exec`, or prints it if `exec` has gone. Any other error is a bug, and ends the process. */
async function refuse(error: unknown): Promise<undefined> {
  if (!(error instanceof UsageError)) throw error;
  if (process.connected) await send({ type: 'refused', message: error.message });
  else console.error(`ardrone-emulator: ${error.message}`);
}

/** Only `exec` can signal the client, so time is held until it has. */
function stopClient(time: TimeSource, why: StopReason): void {
  const signalled = new Promise<void>((resolve) => {
    onSignalled = resolve;
  });
  send({ type: 'stopClient', why });
  time.takeTime(0, signalled);
  if (time.isVirtual && why !== 'graceOver') time.after(GRACE_MS, () => stopClient(time, 'graceOver'));
}

async function start(options: SessionOptions, request: VirtualClockRequest | undefined): Promise<Session> {
  virtualClock = request && new (await import('./virtual-clock/virtual-clock.ts')).VirtualClock(request.launcherPid);
  const time = virtualClock?.time ?? wallClock;
  const started = await startSession(options, { purpose: 'exec', output: process.stderr, listeners, time });
  const hosts = started.emulator.endpoints.map(({ host }) => reachableAddress(host));
  const environment = {
    DEFAULT_DRONE_IP: hosts[0],
    ARDRONE_HOST: hosts[0],
    ARDRONE_HOSTS: hosts.join(),
    ARDRONE_EMULATOR_URL: started.urls.at(-1),
    ARDRONE_EMULATOR_TOKEN: options.token,
  };
  await send({ type: 'ready', environment, filter: virtualClock?.filter.toString('base64') });
  // A step that fails must stop the client at that very moment of virtual time.
  started.emulator.drone.on('step', () => time.noteOutput());
  started.failed.then(() => stopClient(time, 'scenarioFailed'));
  if (request?.timeoutMs) time.after(request.timeoutMs, () => stopClient(time, 'simulatedTimeUp'));
  virtualClock?.run(started.emulator);
  started.run?.done.then(({ status }) => {
    // Many clients never end by themselves, and without this notice the emulator would seem to hang.
    if (status !== 'passed' || clientPid === undefined || options.expectations === false) return;
    started.emulator.notice('every step has passed; waiting for the command to end');
  });
  return started;
}

async function endSession({ reason, command }: Ending): Promise<void> {
  const started = await session;
  onSignalled();
  await virtualClock?.finish();
  if (!started) {
    for (const listener of listeners) listener.close();
    return;
  }
  await runUntilSettled(started.emulator, started.run);
  await send({ type: 'finished', report: await started.finish(reason, command) });
}

async function finish(ending = EXEC_KILLED): Promise<void> {
  if (isFinishing) return;
  isFinishing = true;
  clientPid = undefined;
  await endSession(ending).catch(refuse);
  if (process.connected) process.disconnect();
}

process.on('message', async (message: ToDrone, listener) => {
  switch (message.type) {
    case 'listener':
      listeners.push(closeEarlyConnections(listener as Server));
      break;
    case 'start':
      session = start(message.options, message.virtualClock).catch(refuse);
      break;
    case 'signalled':
      onSignalled();
      break;
    case 'killIfOrphaned':
      clientPid = message.pid;
      break;
    case 'endScenario':
      (await session)?.run?.finish(message.reason);
      break;
    case 'finish':
      finish(message.ending);
  }
});

// The channel closes before `finish` only when `exec` is killed.
process.on('disconnect', () => {
  try {
    if (clientPid !== undefined) process.kill(clientPid, 'SIGKILL');
  } catch {
    // The client has gone already.
  }
  finish();
});
