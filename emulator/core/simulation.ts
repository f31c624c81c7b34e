import { STEP_MS } from '../../physics/maths.ts';
import type { Scenario } from '../../scenarios/runner/scenario.ts';
import type { RunOptions, ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import { resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { Flash } from '../firmware/board.ts';
import { applyPresets } from '../firmware/config/presets.ts';
import { ConfigStore } from '../firmware/config/store.ts';
import { FileTree } from '../firmware/file-tree.ts';
import { type Profile, profileOf } from '../firmware/profiles.ts';
import type { WorldRenderer } from '../optics/view.ts';
import { VisibleWorld } from '../optics/visible-world.ts';
import { CallbackQueue } from './callback-queue.ts';
import { type Body, Drone } from './drone.ts';
import type { Input, OutputTap } from './inputs.ts';
import type { SimulationSettings } from './options.ts';
import { SIMULATION_RULES } from './options.ts';
import { PhysicalWorld } from './physical-world.ts';
import { playScenario } from './play-scenario.ts';
import type { SimulationContext } from './simulation-context.ts';

/** Forgives the rounding in sums such as 0.1 * 50. */
const ROUNDING_MS = 1e-6;

/** @internal What a simulation needs from outside the core. */
export interface SimulationParts {
  world: World;
  pictures: WorldRenderer;
  /** Loads a scenario for `run`. It throws if the scenario needs other settings than the simulation was started with. */
  loadScenarioFor(source: string | ScenarioInput, drone: Drone): Scenario;
  /** Fills each drone's flash memory before its first boot. */
  restoreFlash?(flash: Flash, index: number): void;
}

/** A world, its drones and their clock. It opens no socket and reads no clock: the caller owns time. */
export class Simulation implements AsyncDisposable {
  readonly drones: readonly Drone[];
  /** The first. */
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
  /** Each puts a part of the flash back as it was at the start. */
  readonly #rewinds: (() => void)[] = [];
  #physicalWorld: PhysicalWorld;
  #run: ScenarioRun | undefined;
  #clientRate = 1;
  /** Time that was asked for but makes no whole tick yet. */
  #owedMs = 0;

  /** @internal */
  constructor(settings: SimulationSettings, { world, pictures, loadScenarioFor, restoreFlash }: SimulationParts) {
    const profile = profileOf(settings.firmware, settings.quirks);
    this.settings = settings;
    this.#profile = profile;
    this.pictures = pictures;
    this.#loadScenarioFor = loadScenarioFor;
    this.#visibleWorld = new VisibleWorld(world, pictures);
    this.#physicalWorld = new PhysicalWorld(world, profile, settings);
    const followImpairments = (): void => this.#followImpairments();
    this.#context = {
      clock: this.#clock,
      seed: settings.seed,
      world,
      outbox: new CallbackQueue(),
      tap: undefined,
      tapOutput: undefined,
      followImpairments,
    };
    this.drones = this.#bodies().map((body, index) => {
      const flash = { config: new ConfigStore(profile.keys), media: new FileTree() };
      flash.media.makeDirectory('/boxes');
      restoreFlash?.(flash, index);
      applyPresets(flash.config, profile, settings.set);
      this.#rewinds.push(flash.config.bookmark(), flash.media.bookmark());
      return new Drone(index + 1, this.#context, { profile, fittedHull: settings.hull, ...flash, ...body });
    });
    this.drone = this.drones[0];
  }

  get timeMs(): number {
    return this.#clock.nowMs;
  }

  /** With things where they are now. */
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
    this.#owedMs += durationMs;
    while (this.#owedMs >= STEP_MS - ROUNDING_MS) {
      this.#owedMs -= STEP_MS;
      // Listeners wait for the whole tick, so that whatever they do falls between two.
      this.#context.outbox.after(this.#tick);
      this.#context.outbox.after(this.#show);
    }
  }

  /** Starts a scenario from the present state: a built-in one by name, a file, or what a file would hold. */
  run(source: string | ScenarioInput, options: RunOptions = {}): ScenarioRun {
    if (this.closed.aborted) throw new UsageError('The emulator has been closed, so it cannot play a scenario.');
    const settings = resolveOptions(options, { expectations: SIMULATION_RULES.expectations });
    return this.play(this.#loadScenarioFor(source, this.drone), settings);
  }

  /** Puts the world and every drone back as they were at the start. Time goes on, and listeners stay. */
  reset(): void {
    this.#context.outbox.after(() => {
      this.#run?.finish('the simulation was reset');
      this.#context.tap?.({ kind: 'reset' });
      for (const rewind of this.#rewinds) rewind();
      this.#physicalWorld = new PhysicalWorld(this.#context.world, this.#profile, this.settings);
      this.#visibleWorld.removeDrones();
      for (const [index, body] of this.#bodies().entries()) this.drones[index].reset(body);
      this.#followImpairments();
    });
  }

  /** Fails the scenario and the waits that are still open, and ends the thread that a snapshot starts. */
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
    return this.#context.outbox.after(() => {
      this.#run = playScenario(scenario, this.drones, options, this.#run);
      return this.#run;
    });
  }

  /** @internal How much of each tick passes on the client's clock: less than 1 when the simulation runs fast. */
  setClientRate(rate: number): void {
    if (rate === this.#clientRate) return;
    this.#clientRate = rate;
    this.#context.tap?.({ kind: 'clientRate', rate });
  }

  /** @internal */
  tapInputs(listener: ((input: Input) => void) | undefined): void {
    this.#context.tap = listener;
  }

  /** @internal */
  tapOutputs(listener: OutputTap | undefined): void {
    this.#context.tapOutput = listener;
  }

  readonly #tick = (): void => {
    this.#clock.nowMs += STEP_MS;
    this.#clock.clientMs += STEP_MS * this.#clientRate;
    this.#physicalWorld.physics.step();
    for (const drone of this.drones) drone.tick();
  };

  readonly #show = (): void => {
    for (const drone of this.drones) drone.show();
  };

  #bodies(): Body[] {
    const optics = { model: this.#profile.model, distortion: this.settings.distortion };
    return this.#physicalWorld.quadrotors.map((quadrotor, index) => ({
      quadrotor,
      cameras: this.#visibleWorld.addDrone(optics, quadrotor, () => this.drones[index].leds),
    }));
  }

  #followImpairments(): void {
    this.#physicalWorld.follow(this.drones.map(({ impairments }) => impairments));
    if (this.#visibleWorld.world !== this.world) this.#visibleWorld.setWorld(this.world);
  }
}
