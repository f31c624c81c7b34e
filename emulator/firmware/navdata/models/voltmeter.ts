import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import { ScaledRandom } from '../../../../physics/random.ts';
import { type Model, type ModelSource, quantised } from './models.ts';

// All from the logs. The ripple is that of the motors in hover.
const PERIOD_STEPS = 2;
const RESOLUTION_MILLI_V = 13.54;
const NOISE_MILLI_V = 10;
const RIPPLE_MILLI_V = 16;

/** Measures the battery's voltage. */
export class Voltmeter implements Model {
  milliV = 0;
  readonly #quadrotor: Quadrotor;
  readonly #random: ScaledRandom;
  #steps = 0;

  constructor({ quadrotor }: ModelSource) {
    this.#quadrotor = quadrotor;
    this.#random = new ScaledRandom(quadrotor.noise, 'voltmeter');
  }

  step(): void {
    if (this.#steps++ % PERIOD_STEPS !== 0) return;
    const { battery, rotors, noise } = this.#quadrotor;
    const errorMilliV = this.#random.error(NOISE_MILLI_V + RIPPLE_MILLI_V * rotors.speedRatio);
    this.milliV = Math.max(Math.round(quantised(battery.voltageV * 1000 + errorMilliV, RESOLUTION_MILLI_V, noise)), 0);
  }
}
