import type { Server } from 'node:net';
import { Writable } from 'node:stream';
import { reachableAddress } from '../network/addresses.ts';
import { warnIfLeftInAir } from '../session/left-in-air.ts';
import { runUntilSettled } from '../session/run-until-settled.ts';
import { startSession } from '../session/session.ts';
import { wallClock } from '../time/time-source.ts';
import { whenFlightIsOver } from './after-landing.ts';
import type { Ending } from './client-end.ts';
import { ClientOutput, keepsClientOutput, type OutputStream } from './client-output.ts';
import type { ClientNeeds, EnvironmentChanges, FlightRequest, FlightResult, StopReason } from './messages.ts';
import { GRACE_MS } from './messages.ts';
import { MovingDrones } from './namespaces/moving-drones.ts';
import type { MultiplexerFolder } from './namespaces/outside-servers.ts';
import type { VirtualClock } from './virtual-clock/virtual-clock.ts';

const STILL_RUNNING =
  'The drone is back on the ground, and exec is waiting for the command to end. Ctrl-C ends it now. To end here every time, add --until-landed.';

/** One flight, as the drone's process sees it: a session, and the clock that it runs on. */
export interface DroneSideFlight {
  needs: ClientNeeds;
  /** To be called once `needs` has been sent. */
  run(): void;
  noteOutput(stream: OutputStream, text: string): void;
  endScenario(reason: string): void;
  finish(ending: Ending): Promise<FlightResult>;
}

export interface FlightHost {
  listeners: Server[];
  /** Standard error, which never keeps this process waiting. */
  stderr: Writable;
  multiplexerFolder: MultiplexerFolder;
  /** Only the other process can signal the client. This asks it to, and resolves when it has. */
  stopClient(why: StopReason): Promise<void>;
  /** It is missing before the client has started, and after it has ended. */
  clientPid(): number | undefined;
}

export async function startFlight(
  { options, virtualClock: request, ipCommands, isQuiet, isInPrivateNetwork, untilLanded, addresses }: FlightRequest,
  host: FlightHost,
): Promise<DroneSideFlight> {
  const virtualClock: VirtualClock | undefined =
    request && new (await import('./virtual-clock/virtual-clock.ts')).VirtualClock(request.launcherPid);
  const time = virtualClock?.time ?? wallClock;
  // Waiting for a reader takes no virtual time, and it keeps our lines in order with the client's.
  const stderr = (): Writable => (time.isVirtual ? process.stderr : host.stderr);
  const output = isQuiet ? new Writable({ write: (_, __, done) => done() }) : stderr();
  const session = await startSession(options, {
    purpose: 'exec',
    output,
    listeners: host.listeners,
    time,
    addresses,
  }).catch(async (error) => {
    await virtualClock?.finish();
    throw error;
  });
  const { emulator, run } = session;
  if (ipCommands) new MovingDrones(emulator, ipCommands).start();
  let isFinishing = false;
  /** Whether `exec` has stopped the client, which then had no say in where the drone is left. */
  let wasStopped = false;
  // The launcher is known before virtual time starts, so the first sample does not depend on a message's arrival.
  emulator.clientPid = () => request?.launcherPid ?? host.clientPid();

  const stopClient = (why: StopReason): void => {
    if (isFinishing) return;
    wasStopped = true;
    virtualClock?.waitForEveryProcess();
    time.takeTime(0, host.stopClient(why));
    if (time.isVirtual && why !== 'graceOver') time.after(GRACE_MS, () => stopClient('graceOver'));
  };

  const noteOutput = (stream: OutputStream, text: string): void => emulator.annotate({ kind: 'output', stream, text });
  const tracedOutput =
    virtualClock && keepsClientOutput(options) ? new ClientOutput(time, options.token, noteOutput) : undefined;

  const hosts = emulator.endpoints.map((endpoint) => reachableAddress(endpoint.host));
  const environment: EnvironmentChanges = {
    DEFAULT_DRONE_IP: hosts[0],
    ARDRONE_HOST: hosts[0],
    ARDRONE_HOSTS: hosts.join(),
    ARDRONE_EMULATOR_URL: session.urls.at(-1) ?? null,
    ARDRONE_EMULATOR_TOKEN: options.token ?? null,
    ...(isInPrivateNetwork && host.multiplexerFolder.environment),
    // Python keeps back what it prints to a pipe until it exits, and every line would get that time.
    ...(keepsClientOutput(options) && { PYTHONUNBUFFERED: process.env.PYTHONUNBUFFERED ?? '1' }),
  };
  return {
    needs: { environment, url: emulator.url, filter: virtualClock?.filter.toString('base64') },
    run() {
      // A scenario that ends must stop the client at that very moment of virtual time.
      emulator.drone.on('step', () => time.noteOutput());
      if (run) emulator.drone.observe(() => run.hasReachedUntil && time.noteOutput());
      session.decided.then(stopClient);
      if (request?.timeoutMs) time.after(request.timeoutMs, () => stopClient('simulatedTimeUp'));
      if (untilLanded) whenFlightIsOver(emulator, run, () => stopClient('landed'));
      else if (!isQuiet)
        whenFlightIsOver(emulator, run, () => isFinishing || wasStopped || emulator.notice(STILL_RUNNING));
      virtualClock?.run(emulator, tracedOutput);
      run?.done.then(({ status }) => {
        // Many clients never end by themselves, and without this notice the emulator would seem to hang.
        if (status !== 'passed' || !host.clientPid() || run.hasReachedUntil || options.expectations === false) return;
        emulator.notice('every step has passed; waiting for the command to end');
      });
    },
    noteOutput,
    endScenario(reason) {
      wasStopped = true;
      run?.finish(reason);
    },
    async finish({ reason, command }) {
      isFinishing = true;
      await virtualClock?.finish();
      tracedOutput?.end();
      if (!wasStopped) run?.noteClientExit(command.status === 'passed' ? 'exited' : 'failed');
      await runUntilSettled(emulator, run);
      if (!wasStopped && command.status !== 'skipped') emulator.drones.forEach(warnIfLeftInAir);
      return { report: await session.finish(reason, command), log: run?.flightLog };
    },
  };
}
