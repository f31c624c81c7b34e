import { lagShare } from '../../../../physics/maths.ts';
import { ScaledRandom } from '../../../../physics/random.ts';
import type { FirmwareStatus } from '../status.ts';
import type { Model, ModelSource } from './models.ts';

/** The logs show 35 to 52 °C, and a rise of 0.015 °C/s at the low end. That the board is warm at boot is assumed. */
const AT_BOOT_DEG_C = [36, 42] as const;
const SETTLED_DEG_C = [46, 52] as const;
const WARMING_MS = 600_000;
/** The scale and the noise are fitted to the logs. */
const GYRO = { lsbAtZeroDegC: 42_300, lsbPerDegC: 298, noiseLsb: 14 };
/** In the logs this smooth value moves by about 0.0005 °C a tick. The noise and the lag behind that are assumed. */
const ACCELEROMETER = { noiseDegC: 0.25, share: lagShare(2) };

/** The navigation board warms up after each boot. Each of its chips has a thermometer. */
export class Temperature implements Model {
  boardDegC = 0;
  accelerometerDegC = Number.NaN;
  gyroLsb = 0;
  readonly #random: ScaledRandom;
  readonly #atBootDegC: number;
  readonly #settledDegC: number;

  constructor({ quadrotor }: ModelSource) {
    this.#random = new ScaledRandom(quadrotor.noise, 'temperature');
    this.#atBootDegC = this.#random.within(AT_BOOT_DEG_C);
    this.#settledDegC = this.#random.within(SETTLED_DEG_C);
  }

  step({ uptimeMs }: FirmwareStatus): void {
    const degC = this.#settledDegC + (this.#atBootDegC - this.#settledDegC) * Math.exp(-uptimeMs / WARMING_MS);
    this.boardDegC = degC;
    this.gyroLsb = Math.round(GYRO.lsbAtZeroDegC + GYRO.lsbPerDegC * degC + this.#random.error(GYRO.noiseLsb));
    if (Number.isNaN(this.accelerometerDegC)) this.accelerometerDegC = degC;
    const readingDegC = degC + this.#random.error(ACCELEROMETER.noiseDegC);
    this.accelerometerDegC += ACCELEROMETER.share * (readingDegC - this.accelerometerDegC);
  }
}
