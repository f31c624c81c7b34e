import { STEP_S } from '../../../../physics/maths.ts';

/** A second-order Butterworth low-pass filter for one sample a tick. It starts settled at its first sample. */
export class LowPass {
  readonly #gain: number;
  readonly #feedback1: number;
  readonly #feedback2: number;
  #state1 = Number.NaN;
  #state2 = 0;

  constructor(cutoffHz: number) {
    const warped = Math.tan(Math.PI * cutoffHz * STEP_S);
    const norm = 1 + Math.SQRT2 * warped + warped ** 2;
    this.#gain = warped ** 2 / norm;
    this.#feedback1 = (2 * (warped ** 2 - 1)) / norm;
    this.#feedback2 = (1 - Math.SQRT2 * warped + warped ** 2) / norm;
  }

  next(sample: number): number {
    const input = this.#gain * sample;
    if (Number.isNaN(this.#state1)) {
      this.#state1 = sample - input;
      this.#state2 = input - this.#feedback2 * sample;
    }
    const output = input + this.#state1;
    this.#state1 = 2 * input - this.#feedback1 * output + this.#state2;
    this.#state2 = input - this.#feedback2 * output;
    return output;
  }
}

/** The mean of the last three samples. It starts settled at its first sample. */
export class MeanOfThree {
  #previous = Number.NaN;
  #oldest = 0;

  next(sample: number): number {
    if (Number.isNaN(this.#previous)) this.#previous = this.#oldest = sample;
    const mean = (sample + this.#previous + this.#oldest) / 3;
    this.#oldest = this.#previous;
    this.#previous = sample;
    return mean;
  }
}
