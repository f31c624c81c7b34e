// The program that runs on the drone's side of the network, one flight after another. `DroneProcess` is the other end
// of its channel.

import type { Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { closeEarlyConnections } from '../http/listen.ts';
import type { Ending } from './client-end.ts';
import type { DroneSideFlight } from './drone-side-flight.ts';
import { startFlight } from './drone-side-flight.ts';
import type { FlightRequest, FromDrone, StopReason, ToDrone } from './messages.ts';
import { VirtualClockUnavailable } from './virtual-clock/errors.ts';

const EXEC_KILLED: Ending = { reason: 'exec was killed', command: { status: 'failed', message: 'exec was killed.' } };

/** For the next flight. */
const listeners: Server[] = [];
let flight: Promise<DroneSideFlight | undefined> | undefined;
let clientPid: number | undefined;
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
  const started = await startFlight(request, { listeners, stopClient, clientPid: () => clientPid });
  listeners.length = 0;
  await send({ type: 'ready', ...started.needs });
  started.run();
  return started;
}

async function finish(ending: Ending): Promise<void> {
  const finishing = flight;
  flight = clientPid = undefined;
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
      clientPid = message.pid;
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
      process.disconnect();
  }
});

// A flight is still going on only if the other process was killed, or has failed.
process.on('disconnect', async () => {
  try {
    if (clientPid !== undefined) process.kill(clientPid, 'SIGKILL');
  } catch {
    // The client has gone already.
  }
  (await flight)?.endScenario(EXEC_KILLED.reason);
  await finish(EXEC_KILLED);
  for (const listener of listeners) listener.close();
});
