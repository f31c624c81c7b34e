import { STEP_MS } from '../../physics/maths.ts';
import type { Scenario } from '../../scenarios/runner/scenario.ts';
import type { RunOptions, ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { Flash } from '../firmware/board.ts';
import { applyPresets } from '../firmware/config/presets.ts';
import { newFlash, writeVersionFile } from '../firmware/flash.ts';
import { type Profile, profileOf } from '../firmware/profiles.ts';
import { loadConfigFile } from '../firmware/shell/config-file.ts';
import type { WorldRenderer } from '../optics/view.ts';
import { VisibleWorld } from '../optics/visible-world.ts';
import { CallbackQueue } from './callback-queue.ts';
import { type Airframe, Drone } from './drone.ts';
import { SIMULATION_RULES, type SimulationSettings } from './options.ts';
import { PhysicalWorld } from './physical-world.ts';
import { playScenario } from './play-scenario.ts';
import type { SimulationContext } from './simulation-context.ts';
import type { Tap } from './taps.ts';

/** A tolerance for floating-point error, so that 50 advances of 0.1 ms make one whole tick. */
const ROUNDING_MS = 1e-6;
const TICK = { kind: 'tick' } as const;

/** @internal What a simulation needs from outside the core. */
export interface SimulationParts {
  world: World;
  pictures: WorldRenderer;
  /** Loads a scenario for `run`. It throws if the scenario needs other settings than the simulation was started with. */
  loadScenarioFor(source: string | ScenarioInput, drone: Drone): Scenario;
  /** Fills each drone's flash memory before its first boot. */
  restoreFlash?(flash: Flash, index: number): void;
}

/** A world, its drones and their clock. It opens no socket and reads no real clock: time passes only in `advance`. */
export class Simulation implements AsyncDisposable {
  readonly drones: readonly Drone[];
  /** The first drone. */
  readonly drone: Drone;
  /** @internal */
  readonly settings: SimulationSettings;
  /** @internal */
  readonly pictures: WorldRenderer;
  readonly #visibleWorld: VisibleWorld;
  readonly #loadScenarioFor: SimulationParts['loadScenarioFor'];
  readonly #closing = new AbortController();
  /** @internal */
  readonly closed = this.#closing.signal;
  readonly #profile: Profile;
  readonly #context: SimulationContext;
  readonly #clock = { nowMs: 0, clientMs: 0 };
  /** Each function restores a part of a drone's flash memory to its initial contents. */
  readonly #flashRestorers: (() => void)[] = [];
  readonly #taps = new Set<Tap>();
  #physicalWorld: PhysicalWorld;
  #run: ScenarioRun | undefined;
  #clientRate = 1;
  /** Time passed to `advance` that does not yet add up to a whole tick. */
  #pendingMs = 0;

  /** @internal */
  constructor(settings: SimulationSettings, { world, pictures, loadScenarioFor, restoreFlash }: SimulationParts) {
    const profile = profileOf(settings.firmware, settings.quirks);
    this.settings = settings;
    this.#profile = profile;
    this.pictures = pictures;
    this.#loadScenarioFor = loadScenarioFor;
    this.#visibleWorld = new VisibleWorld(world, pictures);
    this.#physicalWorld = new PhysicalWorld(world, profile, settings);
    const applyWorldImpairments = (): void => this.#applyWorldImpairments();
    this.#context = {
      clock: this.#clock,
      seed: settings.seed,
      world,
      callbacks: new CallbackQueue(),
      disturbance: { lastMs: -Infinity },
      tap: undefined,
      applyWorldImpairments,
    };
    this.drones = this.#createAirframes().map((airframe, index) => {
      const flash = newFlash(profile);
      restoreFlash?.(flash, index);
      const ignoredEdits = loadConfigFile(flash, profile);
      applyPresets(flash.config, profile, settings.set);
      writeVersionFile(flash);
      this.#flashRestorers.push(...Object.values(flash).map((part) => part.checkpoint()));
      const drone = new Drone(index + 1, this.#context, { profile, fittedHull: settings.hull, ...flash, ...airframe });
      for (const cause of ignoredEdits) drone.io.addFinding('config-file-ignored', cause, cause);
      return drone;
    });
    this.drone = this.drones[0];
    if (settings.hovering) this.#startHovering();
  }

  get timeMs(): number {
    return this.#clock.nowMs;
  }

  /** The world, with its objects at their current positions. */
  get world(): World {
    return this.#physicalWorld.world;
  }

  /** The latest scenario that was started, whether or not it has ended. */
  get scenario(): ScenarioRun | undefined {
    return this.#run;
  }

  /** Runs every 5 ms tick that falls due. What is left over counts towards the next call. */
  advance(durationMs: number): void {
    if (!(Number.isFinite(durationMs) && durationMs >= 0)) {
      throw new UsageError(`Time cannot advance by ${durationMs}. Give a number of milliseconds, 0 or more.`);
    }
    this.#pendingMs += durationMs;
    while (this.#pendingMs >= STEP_MS - ROUNDING_MS) {
      this.#pendingMs -= STEP_MS;
      // Listeners are called only after the whole tick, so that whatever they do happens between two ticks.
      this.#context.callbacks.batch(this.#tick);
      this.#context.callbacks.batch(this.#notifyObservers);
    }
  }

  /**
   * Starts a scenario from the current state. `source` is a built-in scenario's name, a file's path or a scenario
   * object.
   */
  run(source: string | ScenarioInput, options: RunOptions = {}): ScenarioRun {
    if (this.closed.aborted) throw new UsageError('The emulator has been closed, so it cannot play a scenario.');
    const settings = resolveOptions(options, { expectations: SIMULATION_RULES.expectations });
    return this.play(this.#loadScenarioFor(source, this.drone), settings);
  }

  /** Restores the world and every drone to their initial state. The clock is not reset, and listeners are kept. */
  reset(): void {
    this.resetTo({});
  }

  /** @internal Like `reset`, but `hovering` replaces the option of that name for this one start. */
  resetTo({ hovering }: { hovering?: boolean }): void {
    this.#context.callbacks.batch(() => {
      this.#run?.finish('the simulation was reset');
      this.#context.tap?.({ kind: 'reset', hovering });
      this.#context.disturbance.lastMs = -Infinity;
      for (const restore of this.#flashRestorers) restore();
      this.#physicalWorld = new PhysicalWorld(this.#context.world, this.#profile, this.settings);
      this.#visibleWorld.removeDrones();
      for (const [index, airframe] of this.#createAirframes().entries()) this.drones[index].reset(airframe);
      this.#applyWorldImpairments();
      if (hovering ?? this.settings.hovering) this.#startHovering();
    });
  }

  /**
   * Fails the running scenario and the pending `waitFor` calls, and stops the rendering thread if a snapshot started
   * it.
   */
  close(): Promise<void> {
    this.#closing.abort('closed');
    this.#run?.finish('the emulator was closed');
    for (const drone of this.drones) drone.close();
    return this.pictures.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  play(scenario: Scenario, options: RunOptions): ScenarioRun {
    return this.#context.callbacks.batch(() => {
      this.#run = playScenario(scenario, this.drones, options, this.#run);
      return this.#run;
    });
  }

  /**
   * @internal Sets the share of each tick that passes on the client's clock. It is below 1 when the simulation runs
   * faster than real time.
   */
  setClientRate(rate: number): void {
    if (rate === this.#clientRate) return;
    this.#clientRate = rate;
    this.#context.tap?.({ kind: 'clientRate', rate });
  }

  /** @internal Tells `tap` of all that enters and leaves the simulation, until the function that it gives is called. */
  tap(tap: Tap): () => void {
    this.#taps.add(tap);
    this.#context.tap ??= (entry) => {
      for (const each of this.#taps) each(entry);
    };
    return () => void this.#taps.delete(tap);
  }

  readonly #tick = (): void => {
    for (const drone of this.drones) drone.io.shell.beforeTick();
    this.#clock.nowMs += STEP_MS;
    this.#clock.clientMs += STEP_MS * this.#clientRate;
    this.#physicalWorld.physics.step();
    for (const drone of this.drones) drone.tick();
    this.#context.tap?.(TICK);
  };

  readonly #notifyObservers = (): void => {
    for (const drone of this.drones) drone.notifyObservers();
  };

  #startHovering(): void {
    for (const drone of this.drones) drone.takeOffUnasked();
    this.#physicalWorld.finishTakeOffs();
  }

  #createAirframes(): Airframe[] {
    const optics = { model: this.#profile.model, distortion: this.settings.distortion };
    return this.#physicalWorld.quadrotors.map((quadrotor, index) => ({
      quadrotor,
      cameras: this.#visibleWorld.addDrone(optics, quadrotor, () => this.drones[index].leds),
    }));
  }

  #applyWorldImpairments(): void {
    this.#physicalWorld.applyImpairments(this.drones.map(({ impairments }) => impairments));
    if (this.#visibleWorld.world !== this.world) this.#visibleWorld.setWorld(this.world);
  }
}
