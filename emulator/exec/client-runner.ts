import type { ChildProcess } from 'node:child_process';
import { type AddressInfo, createServer } from 'node:net';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import { listenForHttp } from '../http/listen.ts';
import { DEFAULT_HOST } from '../live/options.ts';
import { privateHosts } from '../network/addresses.ts';
import { reportNoVerdict } from '../session/no-verdict.ts';
import type { RunAddresses, SessionOptions } from '../session/options.ts';
import { httpSettingsOf } from '../session/options.ts';
import { wallClock } from '../time/time-source.ts';
import { openRunAccess } from './access/run-access.ts';
import type { ClientEnd } from './client-end.ts';
import { endingOf } from './client-end.ts';
import { ClientOutput, keepsClientOutput } from './client-output.ts';
import { DroneProcess } from './drone-process.ts';
import { pathWithFfmpeg } from './ffmpeg-for-client.ts';
import { type FlightResult, withChanges } from './messages.ts';
import { listenInside } from './namespaces/listen-inside.ts';
import { watchForOutsideServers } from './namespaces/outside-servers.ts';
import type { Network } from './namespaces/private-network.ts';
import { openPrivateNetwork } from './namespaces/private-network.ts';
import type { ExecOptions } from './options.ts';
import { passOutputOn, readOutput } from './piped-output.ts';
import { ATTACHED_VARIABLE, isMember, type Membership, newMembership, RUN_VARIABLE } from './processes/membership.ts';
import { ProcessFamily } from './processes/process-family.ts';
import { networkOf } from './processes/process-list.ts';
import { startCommand } from './processes/start-command.ts';
import type { ClientHooks } from './supervise-client.ts';
import { superviseClient } from './supervise-client.ts';
import type { ClientAttachment } from './virtual-clock/launcher.ts';
import { Launcher } from './virtual-clock/launcher.ts';
import { assignProcessor } from './virtual-clock/processors.ts';

export interface FlightOptions extends ExecOptions {
  /**
   * At a `terminal`, the client shares this process's standard streams, and the run can be attached to even without a
   * name. When `captured`, nothing is printed, the client gets no input, and its output is piped for `onSpawn` to read.
   * A flight of a `batch` is captured, and serves no HTTP.
   */
  mode: 'terminal' | 'captured' | 'batch';
  /** Keeps a flight of a batch on the virtual clock to this processor, counting those that may be used from 0. */
  processor?: number;
}

export interface ExecHooks extends ClientHooks {
  /** Asked just before the client starts. If it names a signal, the run ends as if that had killed the client. */
  pendingSignal?(): NodeJS.Signals | undefined;
  /** Called when the drone listens, just before the client starts. `url` is the dashboard's, on this machine. */
  onReady?(addresses: RunAddresses & { url: string }): void;
  /** Gets a sentence for the user about something that does not end the run. */
  onWarning(message: string): void;
}

export interface FlownClient extends FlightResult {
  client: ClientEnd;
}

const AT_TERMINAL: ClientAttachment = { stdio: ['inherit', 'inherit', 'inherit'], detached: false };
const THROUGH_PIPES: ClientAttachment = { stdio: ['inherit', 'pipe', 'pipe'], detached: false };
const UNATTENDED: ClientAttachment = { stdio: ['ignore', 'pipe', 'pipe'], detached: process.platform !== 'win32' };

/** Linux answers on all of 127.0.0.0/8, so there each run can have an address of its own. */
const LOOPBACK: Network = { dronePrefix: [], clientPrefix: [], close: async () => {} };
const LOOPBACK_HOST = process.platform === 'linux' ? 'auto' : DEFAULT_HOST;

/** A network and a drone's process, in which clients fly one after another. Keeping them makes later flights much faster. */
export class ClientRunner {
  readonly #network: Network;
  readonly #host: string | string[];
  readonly #drone: DroneProcess;
  readonly #membership: Membership;
  #ffmpegPath: Promise<Record<string, string>> | undefined;

  private constructor(network: Network, host: string | string[]) {
    this.#network = network;
    this.#host = host;
    this.#drone = new DroneProcess(network.dronePrefix);
    this.#membership = newMembership(network.clientHolderPid);
  }

  static async open(options: Pick<ExecOptions, 'network' | 'drones' | 'scenario'>): Promise<ClientRunner> {
    if (options.network === 'loopback') return new ClientRunner(LOOPBACK, LOOPBACK_HOST);
    const hosts = privateHosts(await countDrones(options));
    return new ClientRunner(await openPrivateNetwork(hosts), hosts);
  }

  /** Whether the drone's process has died, so that nothing more can fly here. */
  get isBroken(): boolean {
    return this.#drone.hasExited;
  }

  async fly(options: FlightOptions, hooks: ExecHooks): Promise<FlownClient> {
    const { command, cwd, env = process.env, clock, timeoutMs, simulatedTimeoutMs, untilLanded, mode } = options;
    const session = sessionPartOf(options);
    const drone = this.#drone;
    const membership = this.#membership;
    const { clientPrefix, clientHolderPid } = this.#network;
    const pipesOutput = clock !== 'virtual' && keepsClientOutput(session);
    const attachment = { ...(mode !== 'terminal' ? UNATTENDED : pipesOutput ? THROUGH_PIPES : AT_TERMINAL), cwd };
    this.#ffmpegPath ??= pathWithFfmpeg(options);
    const fallbackName = mode === 'terminal' && clock !== 'virtual' ? String(process.pid) : undefined;
    const access = await openRunAccess({ ...options, fallbackName }, clientPrefix, hooks.onWarning);
    const launcher = clock === 'virtual' ? new Launcher(clientPrefix, drone.pid, attachment) : undefined;
    const stopWatching = clientHolderPid
      ? watchForOutsideServers(command, clientHolderPid, hooks.onWarning)
      : undefined;
    try {
      if (mode !== 'batch') await this.#listenForHttp(session);
      const virtualClock = launcher && { launcherPid: await launcher.ready(), timeoutMs: simulatedTimeoutMs };
      if (virtualClock && mode === 'batch' && drone.pid) assignProcessor(drone.pid, options.processor);
      const needs = await drone.start({
        options: { ...session, host: session.host ?? this.#host },
        virtualClock,
        ipCommands: session.host === undefined ? this.#network.ipCommands : undefined,
        addresses: access.addresses,
        isQuiet: mode !== 'terminal',
        isInPrivateNetwork: clientHolderPid !== undefined,
        untilLanded: untilLanded ?? false,
      });
      const networkId = networkOf(clientHolderPid ?? process.pid);
      access.announce({ command, prefix: clientPrefix, networkId, environment: needs.environment });
      if (needs.url) hooks.onReady?.({ ...access.addresses, url: needs.url });
      const environment = {
        ...withChanges(env, { ...needs.environment, [ATTACHED_VARIABLE]: null }),
        ...(await this.#ffmpegPath),
        ...('runId' in membership && { [RUN_VARIABLE]: membership.runId }),
      };
      let outputNoted: Promise<void> | undefined;
      const flyClient = (): Promise<ClientEnd> => {
        const child =
          launcher?.launch({ command, environment, filter: needs.filter ?? '' }) ??
          startCommand([...clientPrefix, ...command], { ...attachment, env: environment });
        if (pipesOutput && mode === 'terminal') passOutputOn(child);
        if (pipesOutput) outputNoted = this.#noteOutput(child, session.token);
        if (child.pid !== undefined) drone.killIfOrphaned(child.pid, membership);
        const family = new ProcessFamily(child, (pid) => isMember(pid, membership));
        return superviseClient(child, { ...hooks, drone, family, timeoutMs, simulatedTimeoutMs });
      };
      const signal = hooks.pendingSignal?.();
      const client: ClientEnd = signal ? { kind: 'killed', signal } : await flyClient();
      await outputNoted;
      const result = await drone.finish(endingOf(client));
      return { report: result?.report ?? reportNoVerdict(session), log: result?.log, client };
    } finally {
      stopWatching?.();
      launcher?.close();
      access.close();
    }
  }

  async close(): Promise<void> {
    await this.#drone.close();
    await this.#network.close();
  }

  async #noteOutput(client: ChildProcess, token: string | undefined): Promise<void> {
    const output = new ClientOutput(wallClock, token, (stream, text) => this.#drone.noteOutput(stream, text));
    await readOutput(client, (stream, bytes) => output.add(stream, bytes));
    output.end();
  }

  /** HTTP has one socket for a person on the host, and one with the same port number for the client. */
  async #listenForHttp(options: SessionOptions): Promise<void> {
    const { httpHost, httpPort } = httpSettingsOf(options);
    const outside = await listenForHttp(createServer(), { host: httpHost, port: httpPort ?? 0 });
    const { port } = outside.address() as AddressInfo;
    this.#drone.serveHttpOn(outside);
    if (this.#network !== LOOPBACK) this.#drone.serveHttpOn(await listenInside(this.#network.clientPrefix, port));
  }
}

function sessionPartOf(options: FlightOptions): SessionOptions {
  const { command, cwd, env, network, clock, timeoutMs, simulatedTimeoutMs, untilLanded, ...rest } = options;
  const { publish, name, mode, processor, ...session } = rest;
  return session;
}

/** The network is made before the emulator starts, and needs an address for each drone. */
async function countDrones({ drones, scenario }: SessionOptions): Promise<number> {
  if (drones === undefined && scenario !== undefined) {
    // The scenario reader is slow to load, and this process has no other use for it.
    drones = (await import('../../scenarios/files/load-scenario.ts')).loadScenario(scenario).drones;
  }
  return resolveOptions({ drones }, { drones: SIMULATION_RULES.drones }).drones;
}
