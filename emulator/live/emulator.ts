import { join } from 'node:path';
import type { RunOptions, ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import type { NoticeCode } from '../../scenarios/vocabulary/events.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { assembleSimulation } from '../assembly/assemble-simulation.ts';
import type { Drone } from '../core/drone.ts';
import type { Simulation } from '../core/simulation.ts';
import { explainUnavailableHost, hostsOf } from '../network/addresses.ts';
import type { Ports } from '../services/open-services.ts';
import type { TimeSource } from '../time/time-source.ts';
import { SAMPLE_MS, TraceBuilder, type TraceLimits } from '../trace/trace-builder.ts';
import { type Annotation, followSimulation, type TraceListener } from '../trace/trace-entry.ts';
import { DroneServer, type Endpoint } from './drone-server.ts';
import { LiveClock } from './live-clock.ts';
import type { EmulatorSettings } from './options.ts';
import { READING_SAMPLE_MS, ReadingMonitor } from './reading-monitor.ts';
import { StateFolder } from './state-folder.ts';

/** Drones on real sockets, in real time. `host`, `ports` and `drone` are those of the first. */
export class Emulator implements Endpoint, AsyncDisposable {
  readonly clock: LiveClock;
  /** @internal */
  readonly simulation: Simulation;
  /** @internal The clock that clients run on. Every time-out that a client can notice uses it. */
  readonly time: TimeSource;
  /** @internal Gives a process in the client's network, where the queues of its sockets can be seen. */
  clientPid: () => number | undefined = () => undefined;
  /** @internal Why the recording stopped before the end, if it did. */
  recordingFailure: string | undefined;
  /** @internal The recorder and the report page's data, which get the client's output and the verdict. */
  readonly annotationListeners: TraceListener[] = [];
  readonly #settings: EmulatorSettings;
  readonly #hosts: string[];
  readonly #servers: DroneServer[];
  readonly #stateFolders: StateFolder[];
  readonly #endpoints: Endpoint[] = [];
  readonly #closers: (() => unknown)[] = [];
  readonly #clientStoppers: (() => unknown)[] = [];
  #trace: TraceBuilder | undefined;
  #url: string | undefined;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(settings: EmulatorSettings, time: TimeSource) {
    const { stateDir } = settings;
    this.#settings = settings;
    this.time = time;
    this.#hosts = hostsOf(settings.host, settings.drones, settings.portOffset);
    this.#stateFolders = this.#hosts.flatMap((_, index) =>
      stateDir === undefined ? [] : new StateFolder(index === 0 ? stateDir : join(stateDir, `drone-${index + 1}`)),
    );
    this.simulation = assembleSimulation(settings, {
      restoreFlash: (flash, index) => this.#stateFolders[index]?.load(flash),
    });
    const { pictures } = this.simulation;
    this.#servers = this.drones.map(
      (drone, index) =>
        new DroneServer(drone, {
          host: this.#hosts[index],
          time,
          pictures,
          ffmpegPath: settings.ffmpeg,
          clientPid: () => this.clientPid(),
        }),
    );
    this.clock = new LiveClock(this.simulation, time, () => {
      for (const server of this.#servers) server.sendWhatIsDue();
    });
    if (!time.isVirtual) this.#tellIfLagHasNoEffect();
  }

  /** The address to give to a client. */
  get host(): string {
    return this.#endpoints[0].host;
  }

  get ports(): Ports {
    return this.#endpoints[0].ports;
  }

  /** The URL of the HTTP API and the dashboard, if they are served. */
  get url(): string | undefined {
    return this.#url;
  }

  /** @internal */
  set url(url: string | undefined) {
    this.#url = url;
  }

  get drone(): Drone {
    return this.simulation.drone;
  }

  get drones(): readonly Drone[] {
    return this.simulation.drones;
  }

  /** The address and ports of each drone. */
  get endpoints(): readonly Endpoint[] {
    return this.#endpoints;
  }

  /** The world, with its objects at their current positions. */
  get world(): World {
    return this.simulation.world;
  }

  /** The latest scenario that was started, whether or not it has ended. */
  get scenario(): ScenarioRun | undefined {
    return this.simulation.scenario;
  }

  /**
   * Starts a scenario from the present state.
   * `source` is a built-in scenario's name, a file's path or a scenario object.
   */
  readonly run = (source: string | ScenarioInput, options?: RunOptions): ScenarioRun =>
    this.simulation.run(source, options);

  /** Puts the world and every drone back as they were at the start. Time goes on, and sockets and listeners stay. */
  readonly reset = (): void => this.simulation.reset();

  /** Resolves once every socket is closed and every thread and process has ended. It is safe to call more than once. */
  readonly close = (): Promise<void> => {
    this.#closing ??= this.#close();
    return this.#closing;
  };

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  get isClosing(): boolean {
    return this.#closing !== undefined;
  }

  /** @internal Resolves once all ports listen. */
  async listen(): Promise<void> {
    const notices = new Set<string>();
    for (const [index, server] of this.#servers.entries()) {
      try {
        this.#endpoints.push(await server.listen(this.#settings.portOffset, (text) => notices.add(text)));
      } catch (error) {
        throw explainUnavailableHost(error as Error, this.#hosts, index);
      }
    }
    for (const message of notices) this.notice(message);
    for (const folder of this.#stateFolders) folder.watch(this.notice);
    const monitors = this.drones.map((drone) => new ReadingMonitor(drone));
    this.onClose(
      this.time.every(READING_SAMPLE_MS, () => {
        for (const monitor of monitors) {
          if (this.clock.paused) monitor.forget();
          else monitor.sample(this.clientPid());
        }
      }),
    );
  }

  /** @internal Reports a message about the emulator or its host machine, as a notice event of the first drone. */
  readonly notice = (message: string, code?: NoticeCode): void =>
    this.drone.io.report({ type: 'notice', message, ...(code && { code }) });

  /** @internal Gives what has happened since the first call, for a report page. Only that call's limits count. */
  keepTrace(limits: TraceLimits): TraceBuilder {
    if (!this.#trace) {
      this.#trace = new TraceBuilder(this.simulation, limits);
      followSimulation(this.simulation, SAMPLE_MS, this.#trace.add);
      this.annotationListeners.push(this.#trace.add);
    }
    return this.#trace;
  }

  /** @internal Adds a line of the client's output, or the verdict, to the recording and the report page. */
  annotate(annotation: Annotation): void {
    for (const listener of this.annotationListeners) listener(this.simulation.timeMs, annotation);
  }

  /** @internal Makes a drone's ports listen on another address. `endpoints` keeps the first one. */
  moveSockets(drone: Drone, host: string): Promise<void> {
    return this.#servers[drone.number - 1].moveTo(host);
  }

  /** @internal */
  onClose(closer: () => unknown): void {
    this.#closers.push(closer);
  }

  /** @internal `stop` runs before the ports close, so that a client in this process sees no broken connection. */
  beforeClose(stop: () => unknown): void {
    this.#clientStoppers.push(stop);
  }

  #tellIfLagHasNoEffect(): void {
    for (const drone of this.drones) {
      drone.on('fault', ({ active, action }) => {
        if (!active || action.clientLag === undefined) return;
        this.notice('The fault clientLag has no effect on the real clock. Use exec --clock virtual.');
      });
    }
  }

  /** A step that fails must not keep the later ones from saving the state folder and the recording. */
  async #close(): Promise<void> {
    this.clock.stop();
    const steps = [
      this.#clientStoppers,
      this.#servers.map((server) => () => server.close()),
      this.#stateFolders.map((folder) => () => folder.close()),
      [() => this.simulation.close()],
      this.#closers,
    ];
    const results: PromiseSettledResult<unknown>[] = [];
    for (const step of steps) results.push(...(await Promise.allSettled(step.map(async (close) => close()))));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }
}
