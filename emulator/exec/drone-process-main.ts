// The program that runs on the drone's side of the network, one flight after another. `DroneProcess` is the other end
// of its channel.

import type { Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { closeEarlyConnections } from '../http/listen.ts';
import type { Ending } from './client-end.ts';
import type { DroneSideFlight } from './drone-side-flight.ts';
import { startFlight } from './drone-side-flight.ts';
import type { FlightRequest, FromDrone, StopReason, ToDrone } from './messages.ts';
import { MultiplexerFolder } from './namespaces/outside-servers.ts';
import { neverBlockingStderr } from './never-blocking-output.ts';
import { isMember, type Membership } from './processes/membership.ts';
import { ProcessFamily, signalIfRunning } from './processes/process-family.ts';
import { VirtualClockUnavailable } from './virtual-clock/errors.ts';

const EXEC_KILLED: Ending = { reason: 'exec was killed', command: { status: 'failed', message: 'exec was killed.' } };

/** For the next flight. */
const listeners: Server[] = [];
let flight: Promise<DroneSideFlight | undefined> | undefined;
let client: { pid: number; membership: Membership } | undefined;
const stderr = neverBlockingStderr();
/** This process outlives `exec` even if that is killed, so it is the one to keep the folder. */
const multiplexerFolder = new MultiplexerFolder();
let onSignalled = (): void => {};

const send = (message: FromDrone): Promise<unknown> =>
  new Promise((resolve) => process.send?.(message, undefined, undefined, resolve));

/** Passes a `UsageError` on, or prints it if nobody is left to take it. Any other error is a bug, and ends the process. */
async function refuse(error: unknown): Promise<undefined> {
  if (!(error instanceof UsageError)) throw error;
  const clockReason = error instanceof VirtualClockUnavailable ? error.reason : undefined;
  if (process.connected) await send({ type: 'refused', message: error.message, clockReason });
  else console.error(`ardrone-emulator: ${error.message}`);
}

function stopClient(why: StopReason): Promise<void> {
  send({ type: 'stopClient', why });
  return new Promise((resolve) => {
    onSignalled = resolve;
  });
}

async function start(request: FlightRequest): Promise<DroneSideFlight> {
  const started = await startFlight(request, {
    listeners,
    stderr,
    multiplexerFolder,
    stopClient,
    clientPid: () => client?.pid,
  });
  listeners.length = 0;
  await send({ type: 'ready', ...started.needs });
  started.run();
  return started;
}

async function finish(ending: Ending): Promise<void> {
  const finishing = flight;
  flight = client = undefined;
  onSignalled();
  const result = await (await finishing)?.finish(ending).catch(refuse);
  if (result) await send({ type: 'finished', ...result });
}

process.on('message', async (message: ToDrone, listener) => {
  switch (message.type) {
    case 'listener':
      listeners.push(closeEarlyConnections(listener as Server));
      break;
    case 'start':
      flight = start(message).catch(refuse);
      break;
    case 'signalled':
      onSignalled();
      break;
    case 'killIfOrphaned':
      client = message;
      break;
    case 'output':
      (await flight)?.noteOutput(message.stream, message.text);
      break;
    case 'endScenario':
      (await flight)?.endScenario(message.reason);
      break;
    case 'finish':
      finish(message.ending);
      break;
    case 'close':
      stderr.write('', () => process.connected && process.disconnect());
  }
});

// A flight is still going on only if the other process was killed, or has failed.
process.on('disconnect', async () => {
  if (client) {
    const { pid, membership } = client;
    const first = { pid, exitCode: null, signalCode: null, kill: () => signalIfRunning(pid, 'SIGKILL') };
    new ProcessFamily(first, (each) => isMember(each, membership)).signalAll('SIGKILL');
  }
  (await flight)?.endScenario(EXEC_KILLED.reason);
  await finish(EXEC_KILLED);
  for (const listener of listeners) listener.close();
});

process.on('exit', () => multiplexerFolder.remove());
