import { STEP_MS } from '../../physics/maths.ts';
import { checkOptionNames, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Simulation } from '../core/simulation.ts';
import type { TimeSource } from '../time/time-source.ts';
import { EMULATOR_RULES } from './options.ts';
import { pace } from './pacer.ts';

export interface StepOptions {
  /** Whether the step counts as silence from the client. By default it does not, since it takes none of the client's time. */
  watchdogs?: boolean;
}

/** A step holds up the process, so it is kept to what takes a few seconds. */
const LONGEST_STEP_MS = 3_600_000;

/** In slow motion, a single tick must stay well short of the watchdog's 250 ms, or no client could feed it. */
const MAX_CLIENT_RATE = 10;

/** Simulated time, tied to the wall clock at some speed, or paused and stepped. */
export class LiveClock {
  readonly #simulation: Simulation;
  readonly #time: TimeSource;
  readonly #afterAdvance: () => void;
  #speed = 1;
  #stopPacing: (() => void) | undefined;
  #stopped = false;

  /** @internal It starts paused. */
  constructor(simulation: Simulation, time: TimeSource, afterAdvance: () => void) {
    this.#simulation = simulation;
    this.#time = time;
    this.#afterAdvance = afterAdvance;
  }

  get timeMs(): number {
    return this.#simulation.timeMs;
  }

  /** Simulated seconds for each real one. The watchdogs keep to the wall clock, as the client does. */
  get speed(): number {
    return this.#speed;
  }

  set speed(speed: number) {
    this.#speed = resolveOptions({ speed }, { speed: EMULATOR_RULES.speed }).speed;
  }

  get paused(): boolean {
    return this.#stopPacing === undefined;
  }

  /** Commands are still accepted, and nothing is sent. */
  pause(): void {
    this.#stopPacing?.();
    this.#stopPacing = undefined;
  }

  resume(): void {
    if (this.#stopped) return;
    this.#stopPacing ??= pace(this.#time, (wallMs) => this.#run(wallMs));
  }

  /** Pauses, and lets this much simulated time pass at once. */
  step(durationMs: number, options: StepOptions = {}): void {
    checkOptionNames(options, ['watchdogs']);
    if (this.#stopped) throw new UsageError('The emulator has been closed, so its time cannot be stepped.');
    if (!(typeof durationMs === 'number' && durationMs >= 0 && durationMs <= LONGEST_STEP_MS)) {
      throw new UsageError(
        `A step cannot be ${durationMs}. Give a number of milliseconds from 0 to ${LONGEST_STEP_MS}.`,
      );
    }
    this.pause();
    this.#simulation.setClientRate(options.watchdogs ? 1 : 0);
    this.#simulation.advance(durationMs);
    this.#afterAdvance();
  }

  /** @internal */
  stop(): void {
    this.pause();
    this.#stopped = true;
  }

  #run(wallMs: number): void {
    this.#simulation.setClientRate(Math.min(1 / this.#speed, MAX_CLIENT_RATE));
    // Tick by tick, since a listener may pause.
    for (let leftMs = wallMs * this.#speed; leftMs > 0 && !this.paused; leftMs -= STEP_MS) {
      this.#simulation.advance(Math.min(leftMs, STEP_MS));
    }
    this.#afterAdvance();
  }
}
