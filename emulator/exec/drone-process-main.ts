// The program that `exec` runs on the drone's side of the network. exec-drone.ts is the other end of its channel.
import type { Server } from 'node:net';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { exitWith } from '../cli/exit-status.ts';
import type { EmulatorFlags } from '../cli/flags.ts';
import { turningAway } from '../http/listen.ts';
import { reachable } from '../network/addresses.ts';
import { runUntilSettled } from '../session/run-until-settled.ts';
import { type Session, startSession } from '../session/session.ts';
import type { Ending, FromDrone, ToDrone } from './drone-process.ts';

const listeners: Server[] = [];
let session: Promise<Session | undefined> | undefined;
let commandPid: number | undefined;
let ending: Ending = { reason: 'exec was killed', command: { status: 'failed', message: 'exec was killed.' } };

const send = (message: FromDrone): void => void process.send?.(message, undefined, undefined, () => {});

async function start(flags: EmulatorFlags): Promise<Session | undefined> {
  try {
    const started = await startSession(flags, { purpose: 'exec', output: process.stderr, listeners });
    const hosts = started.emulator.endpoints.map(({ host }) => reachable(host));
    const environment = {
      DEFAULT_DRONE_IP: hosts[0],
      ARDRONE_HOST: hosts[0],
      ARDRONE_HOSTS: hosts.join(),
      ARDRONE_EMULATOR_URL: started.urls.at(-1),
      ARDRONE_EMULATOR_TOKEN: flags.token,
    };
    send({ type: 'ready', environment });
    started.failed.then(() => send({ type: 'failed' }));
    started.run?.done.then(({ status }) => {
      // Many clients never end by themselves, which would look like our fault.
      if (status !== 'passed' || commandPid === undefined || flags['no-expectations']) return;
      started.emulator.notice('every step has passed; waiting for the command to end');
    });
    return started;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    send({ type: 'refused', message: error.message });
    return undefined;
  }
}

async function finish(): Promise<number | undefined> {
  const started = await session;
  if (started) await runUntilSettled(started.emulator, started.run);
  else for (const listener of listeners) listener.close();
  return started?.finish(ending.reason, ending.command);
}

process.on('message', async (message: ToDrone, listener) => {
  switch (message.type) {
    case 'listener':
      listeners.push(turningAway(listener as Server));
      break;
    case 'start':
      session = start(message.flags);
      break;
    case 'guard':
      commandPid = message.pid;
      break;
    case 'halt':
      (await session)?.run?.finish(message.reason);
      break;
    case 'finish':
      commandPid = undefined;
      ending = message.ending ?? ending;
      process.disconnect();
  }
});

// The channel also closes when `exec` is killed.
process.on('disconnect', () => {
  try {
    if (commandPid !== undefined) process.kill(commandPid, 'SIGKILL');
  } catch {
    // It has gone already.
  }
  exitWith(finish());
});
