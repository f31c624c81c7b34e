import { type AddressInfo, createServer } from 'node:net';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { complain } from '../cli/exit-status.ts';
import { type ExecFlags, httpSettings, numeric } from '../cli/flags.ts';
import { reportNoVerdict } from '../cli/reporting.ts';
import { SignalRelay } from '../cli/signal-relay.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import { listenForHttp } from '../http/listen.ts';
import { DEFAULT_HOST } from '../live/options.ts';
import { privateHosts } from '../network/addresses.ts';
import { killedBy, obstacleTo, runCommand } from './client-process.ts';
import { DroneProcess } from './drone-process.ts';
import { listenInside } from './namespaces/listening.ts';
import { type Network, openPrivateNetwork } from './namespaces/private-network.ts';

/** Runs a command beside a drone, and gives the exit status: the command's if it failed, else the emulator's. */
export async function exec(flags: ExecFlags, command: string[]): Promise<number> {
  checkCall(flags, command);
  const timeoutMs = await timeoutOf(flags);
  const http = httpSettings(flags);
  const obstacle = obstacleTo(command[0]);
  if (obstacle) {
    complain(obstacle.message);
    reportNoVerdict(flags, obstacle.message);
    return obstacle.status;
  }

  const isPrivate = flags.network !== 'loopback';
  const signals = new SignalRelay();
  let network: Network | undefined;
  let drone: DroneProcess | undefined;
  try {
    network = isPrivate ? await openPrivateNetwork(privateHosts(await dronesOf(flags))) : loopbackNetwork(flags.host);
    drone = new DroneProcess(network.dronePrefix);
    // One socket for a person on the host, and one with the same port number for the command.
    const outside = await listenForHttp(createServer(), { host: http.host, port: http.port ?? 0 });
    const { port } = outside.address() as AddressInfo;
    drone.hand(outside);
    if (isPrivate) drone.hand(await listenInside(network.clientPrefix, port));
    const environment = await drone.start({ ...flags, host: network.droneAddress });
    const end = signals.early
      ? killedBy(signals.early)
      : await runCommand([...network.clientPrefix, ...command], { drone, signals, environment, timeoutMs });
    const droneStatus = await drone.finish(end);
    return end.status || droneStatus;
  } finally {
    await drone?.finish();
    signals.close();
    await network?.close();
  }
}

// Here and below, the modules that read amounts and files are slow to load, and most calls do not need them.
async function timeoutOf({ timeout }: ExecFlags): Promise<number | undefined> {
  if (timeout === undefined) return undefined;
  const [{ checkValue }, { duration }] = await Promise.all([
    import('../../scenarios/support/check-value.ts'),
    import('../../scenarios/vocabulary/quantities.ts'),
  ]);
  const aboveZero = duration.refine((timeoutMs) => timeoutMs > 0, 'Give a time above 0, or leave it out.');
  return checkValue(timeout, aboveZero, '--timeout');
}

/** The network is made before the emulator starts, and needs an address for each. */
async function dronesOf({ drones, scenario }: ExecFlags): Promise<number> {
  let count = numeric(drones);
  if (count === undefined && scenario !== undefined) {
    count = (await import('../../scenarios/files/load-scenario.ts')).loadScenario(scenario).drones;
  }
  return resolveOptions({ drones: count as number }, { drones: SIMULATION_RULES.drones }).drones;
}

function checkCall(flags: ExecFlags, command: string[]): void {
  if (!command[0]) {
    throw new UsageError('There is no command to run. Put it after --, as in: ardrone-emulator exec -- node fly.js');
  }
  const { network = 'private' } = flags;
  if (network === 'loopback') return;
  if (network !== 'private') throw new UsageError(`The network cannot be "${network}". Use private or loopback.`);
  for (const name of ['host', 'port-offset'] as const) {
    if (flags[name] === undefined) continue;
    throw new UsageError(
      `--${name} makes no sense in the private network, where the drone is always 192.168.1.1 on its real ports. ` +
        'Leave it out, or add --network loopback.',
    );
  }
}

/** Linux answers on all of 127.0.0.0/8, so each run can have an address of its own. */
function loopbackNetwork(host: string | undefined): Network {
  return {
    droneAddress: host ?? (process.platform === 'linux' ? 'auto' : DEFAULT_HOST),
    dronePrefix: [],
    clientPrefix: [],
    close: async () => {},
  };
}
