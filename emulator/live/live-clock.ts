import { STEP_MS } from '../../physics/maths.ts';
import { checkOptionNames, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Simulation } from '../core/simulation.ts';
import type { TimeSource } from '../time/time-source.ts';
import { EMULATOR_RULES } from './options.ts';
import { pace } from './pacer.ts';

export interface StepOptions {
  /**
   * Whether the drone's watchdogs count the step as time without commands. By default they do not, because almost no
   * real time passes for the client.
   */
  watchdogs?: boolean;
}

/** A step blocks the event loop, so it is limited to what can be simulated in a few seconds. */
const LONGEST_STEP_MS = 3_600_000;

/**
 * Caps the watchdog time that one tick counts for in slow motion. A tick must stay well below the watchdog's 250 ms, or
 * it would trip whatever the client sent.
 */
const MAX_CLIENT_RATE = 10;

/** Simulated time, tied to the wall clock at some speed, or paused and stepped. */
export class LiveClock {
  readonly #simulation: Simulation;
  readonly #time: TimeSource;
  readonly #afterAdvance: () => void;
  #speed = 1;
  #stopPacing: (() => void) | undefined;
  #stopped = false;

  /** @internal The clock starts paused. */
  constructor(simulation: Simulation, time: TimeSource, afterAdvance: () => void) {
    this.#simulation = simulation;
    this.#time = time;
    this.#afterAdvance = afterAdvance;
  }

  get timeMs(): number {
    return this.#simulation.timeMs;
  }

  /** Simulated seconds for each real one. The watchdogs stay on real time, because the client does. */
  get speed(): number {
    return this.#speed;
  }

  set speed(speed: number) {
    this.#speed = resolveOptions({ speed }, { speed: EMULATOR_RULES.speed }).speed;
  }

  get paused(): boolean {
    return this.#stopPacing === undefined;
  }

  /** Stops simulated time. The drone still accepts commands, but sends no navdata or video. */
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
    // Advance one tick at a time, because an event listener may pause the clock.
    for (let leftMs = wallMs * this.#speed; leftMs > 0 && !this.paused; leftMs -= STEP_MS) {
      this.#simulation.advance(Math.min(leftMs, STEP_MS));
    }
    this.#afterAdvance();
  }
}
