import { type ChildProcess, spawn } from 'node:child_process';
import { type AddressInfo, createServer } from 'node:net';
import type { Report } from '../../scenarios/reports/report.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import { listenForHttp } from '../http/listen.ts';
import { DEFAULT_HOST } from '../live/options.ts';
import { privateHosts } from '../network/addresses.ts';
import { reportNoVerdict } from '../session/no-verdict.ts';
import type { SessionOptions } from '../session/options.ts';
import { httpSettingsOf } from '../session/options.ts';
import type { ClientEnd } from './client-end.ts';
import { endingOf, whyNotRun } from './client-end.ts';
import type { ClientHooks } from './client-process.ts';
import { findObstacle, superviseClient } from './client-process.ts';
import { DroneProcess } from './drone-process.ts';
import type { ClientNeeds } from './messages.ts';
import { listenInside } from './namespaces/listen-inside.ts';
import type { Network } from './namespaces/private-network.ts';
import { openPrivateNetwork } from './namespaces/private-network.ts';
import { checkPlatform, Launcher } from './virtual-clock/launcher.ts';

export interface ExecOptions extends SessionOptions {
  /** The client's program and its arguments. */
  command: string[];
  /** `private`, the default, has the drone at 192.168.1.1 and nothing else. `loopback` is the machine's own network. */
  network?: 'private' | 'loopback';
  /** The client is stopped, and the run fails, after this much real time. */
  timeoutMs?: number;
  /** On the `virtual` clock, the client sees only simulated time, which jumps ahead whenever the client sleeps. */
  clock?: 'real' | 'virtual';
  /** Like `timeoutMs`, in simulated time. It needs the virtual clock. */
  simulatedTimeoutMs?: number;
}

export interface ExecHooks extends ClientHooks {
  /** Asked just before the client starts. If it names a signal, the run ends as if that had killed the client. */
  pendingSignal?(): NodeJS.Signals | undefined;
}

export interface ExecResult {
  report: Report;
  client: ClientEnd;
}

/** Runs a client beside an emulator, and judges the flight. It touches neither signals nor this process's exit status. */
export async function exec(options: ExecOptions, hooks: ExecHooks = {}): Promise<ExecResult> {
  checkOptions(options);
  checkClock(options);
  const { command, network: networkKind, clock, timeoutMs, simulatedTimeoutMs, ...session } = options;
  const { httpHost, httpPort } = httpSettingsOf(session);
  const obstacle = findObstacle(command[0]);
  if (obstacle) {
    hooks.onProblem?.(whyNotRun(obstacle));
    return { report: reportNoVerdict(session, whyNotRun(obstacle)), client: obstacle };
  }

  const isPrivate = networkKind !== 'loopback';
  const hosts = isPrivate ? privateHosts(await countDrones(session)) : [];
  const network = isPrivate ? await openPrivateNetwork(hosts) : loopbackNetwork();
  let drone: DroneProcess | undefined;
  let launcher: Launcher | undefined;
  try {
    drone = new DroneProcess(network.dronePrefix);
    launcher = clock === 'virtual' ? new Launcher(network.clientPrefix, drone.pid) : undefined;
    // HTTP has one socket for a person on the host, and one with the same port number for the client.
    const outside = await listenForHttp(createServer(), { host: httpHost, port: httpPort ?? 0 });
    const { port } = outside.address() as AddressInfo;
    drone.serveHttpOn(outside);
    if (isPrivate) drone.serveHttpOn(await listenInside(network.clientPrefix, port));
    const needs = await drone.start(
      { ...session, host: session.host ?? (isPrivate ? hosts : network.droneAddress) },
      launcher && { launcherPid: await launcher.ready(), timeoutMs: simulatedTimeoutMs },
    );
    const signal = hooks.pendingSignal?.();
    const client: ClientEnd = signal
      ? { kind: 'killed', signal }
      : await superviseClient(startClient(command, needs, network, launcher), {
          ...hooks,
          drone,
          timeoutMs,
          simulatedTimeoutMs,
        });
    const report = await drone.finish(endingOf(client));
    return { report: report ?? reportNoVerdict(session), client };
  } finally {
    launcher?.close();
    await drone?.close();
    await network.close();
  }
}

function startClient(
  command: string[],
  needs: ClientNeeds,
  network: Network,
  launcher: Launcher | undefined,
): ChildProcess {
  const environment = { ...process.env, ...needs.environment };
  if (launcher) return launcher.launch({ command, environment, filter: needs.filter ?? '' });
  const [program, ...args] = [...network.clientPrefix, ...command];
  return spawn(program, args, { stdio: 'inherit', env: environment });
}

/** The network is made before the emulator starts, and needs an address for each drone. */
async function countDrones({ drones, scenario }: SessionOptions): Promise<number> {
  if (drones === undefined && scenario !== undefined) {
    // The scenario reader is slow to load, and this process has no other use for it.
    drones = (await import('../../scenarios/files/load-scenario.ts')).loadScenario(scenario).drones;
  }
  return resolveOptions({ drones }, { drones: SIMULATION_RULES.drones }).drones;
}

function checkClock({ clock = 'real', simulatedTimeoutMs }: ExecOptions): void {
  if (clock === 'virtual') checkPlatform();
  else if (clock !== 'real') throw new UsageError(`The clock cannot be "${clock}". Use real or virtual.`);
  else if (simulatedTimeoutMs !== undefined) {
    throw new UsageError('--simulated-timeout needs the virtual clock. Add --clock virtual, or use --timeout.');
  }
}

function checkOptions({ command, network = 'private', host, portOffset }: ExecOptions): void {
  if (!command[0]) {
    throw new UsageError('There is no command to run. Put it after --, as in: ardrone-emulator exec -- node fly.js');
  }
  if (network === 'loopback') return;
  if (network !== 'private') throw new UsageError(`The network cannot be "${network}". Use private or loopback.`);
  for (const [flag, value] of Object.entries({ '--host': host, '--port-offset': portOffset })) {
    if (value === undefined) continue;
    throw new UsageError(
      `${flag} makes no sense in the private network, where the drone is always 192.168.1.1 on its real ports. ` +
        'Leave it out, or add --network loopback.',
    );
  }
}

/** Linux answers on all of 127.0.0.0/8, so there each run can have an address of its own. */
function loopbackNetwork(): Network {
  return {
    droneAddress: process.platform === 'linux' ? 'auto' : DEFAULT_HOST,
    dronePrefix: [],
    clientPrefix: [],
    close: async () => {},
  };
}
