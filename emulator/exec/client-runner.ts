import { type ChildProcess, spawn } from 'node:child_process';
import { type AddressInfo, createServer } from 'node:net';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import { listenForHttp } from '../http/listen.ts';
import { DEFAULT_HOST } from '../live/options.ts';
import { privateHosts } from '../network/addresses.ts';
import { reportNoVerdict } from '../session/no-verdict.ts';
import type { SessionOptions } from '../session/options.ts';
import { httpSettingsOf } from '../session/options.ts';
import { wallClock } from '../time/time-source.ts';
import type { ClientEnd } from './client-end.ts';
import { endingOf } from './client-end.ts';
import { ClientOutput, keepsClientOutput } from './client-output.ts';
import type { ClientHooks } from './client-process.ts';
import { superviseClient } from './client-process.ts';
import { DroneProcess } from './drone-process.ts';
import type { FlightResult } from './messages.ts';
import { listenInside } from './namespaces/listen-inside.ts';
import type { Network } from './namespaces/private-network.ts';
import { openPrivateNetwork } from './namespaces/private-network.ts';
import { passOutputOn, readOutput } from './piped-output.ts';
import type { ClientAttachment } from './virtual-clock/launcher.ts';
import { Launcher } from './virtual-clock/launcher.ts';
import { assignProcessor } from './virtual-clock/processors.ts';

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
  /** Nothing is printed and no HTTP is served. The client gets no input, and its output is piped for `onSpawn` to read. */
  unattended?: boolean;
  /** Keeps a flight on the virtual clock to this processor, counting those that may be used from 0. */
  processor?: number;
}

export interface ExecHooks extends ClientHooks {
  /** Asked just before the client starts. If it names a signal, the run ends as if that had killed the client. */
  pendingSignal?(): NodeJS.Signals | undefined;
}

export interface ExecResult extends FlightResult {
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

  private constructor(network: Network, host: string | string[]) {
    this.#network = network;
    this.#host = host;
    this.#drone = new DroneProcess(network.dronePrefix);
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

  async fly(options: ExecOptions, hooks: ExecHooks = {}): Promise<ExecResult> {
    const {
      command,
      network,
      clock,
      timeoutMs,
      simulatedTimeoutMs,
      unattended = false,
      processor,
      ...session
    } = options;
    const drone = this.#drone;
    const pipesOutput = clock !== 'virtual' && keepsClientOutput(session);
    const attachment = unattended ? UNATTENDED : pipesOutput ? THROUGH_PIPES : AT_TERMINAL;
    const launcher = clock === 'virtual' ? new Launcher(this.#network.clientPrefix, drone.pid, attachment) : undefined;
    try {
      if (!unattended) await this.#listenForHttp(session);
      const virtualClock = launcher && { launcherPid: await launcher.ready(), timeoutMs: simulatedTimeoutMs };
      if (virtualClock && unattended && drone.pid) assignProcessor(drone.pid, processor);
      const needs = await drone.start({
        options: { ...session, host: session.host ?? this.#host },
        virtualClock,
        isQuiet: unattended,
      });
      const environment = { ...process.env, ...needs.environment };
      let outputNoted: Promise<void> | undefined;
      const start = (): ChildProcess => {
        if (launcher) return launcher.launch({ command, environment, filter: needs.filter ?? '' });
        const [program, ...args] = [...this.#network.clientPrefix, ...command];
        const child = spawn(program, args, { ...attachment, env: environment });
        if (attachment === THROUGH_PIPES) passOutputOn(child);
        if (pipesOutput) outputNoted = this.#noteOutput(child, session.token);
        return child;
      };
      const signal = hooks.pendingSignal?.();
      const client: ClientEnd = signal
        ? { kind: 'killed', signal }
        : await superviseClient(start(), { ...hooks, drone, timeoutMs, simulatedTimeoutMs });
      await outputNoted;
      const result = await drone.finish(endingOf(client));
      return { report: result?.report ?? reportNoVerdict(session), log: result?.log, client };
    } finally {
      launcher?.close();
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

/** The network is made before the emulator starts, and needs an address for each drone. */
async function countDrones({ drones, scenario }: SessionOptions): Promise<number> {
  if (drones === undefined && scenario !== undefined) {
    // The scenario reader is slow to load, and this process has no other use for it.
    drones = (await import('../../scenarios/files/load-scenario.ts')).loadScenario(scenario).drones;
  }
  return resolveOptions({ drones }, { drones: SIMULATION_RULES.drones }).drones;
}
