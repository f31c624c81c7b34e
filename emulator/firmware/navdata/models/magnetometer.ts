import { clamp, wrapAngle } from '../../../../physics/maths.ts';
import { SENSORS } from '../../../../physics/parameters.ts';
import { ScaledRandom } from '../../../../physics/random.ts';
import { isMeasuring } from '../../../../physics/sensor-errors.ts';
import { isAloft } from '../reported-motion.ts';
import { type Model, type ModelSource, quantised } from './models.ts';

/** This scale comes from a captured full-mode packet of a 2.0. The logs have -3.52. */
const MILLI_GAUSS_PER_LSB = -3.4;
/** Four real units report 344 to 387 mG, which is the strength of the whole field rather than of its level part. */
export const RADIUS_MILLI_GAUSS = 1000 * Math.hypot(SENSORS.magnetometer.northGauss, SENSORS.magnetometer.downGauss);
// These are from the logs of one unit. The noise is on top of what the autopilot sees.
const PERIOD_STEPS = 2;
const NOISE_MILLI_GAUSS = 9;
const STATISTICS = { periodSteps: 10, samples: 32 };

/** The magnetometer's readings, and what the firmware works out from them. Vectors are forward, right, down. */
export class Magnetometer implements Model {
  readonly countsLsb = [0, 0, 0];
  readonly rawMilliGauss = [0, 0, 0];
  /** Calibrating by a turn on the spot cannot measure the vertical offset, and real drones leave it uncorrected. */
  readonly offsetMilliGauss = [0, 0, 0];
  readonly rectifiedMilliGauss = [0, 0, 0];
  /** Neither heading wraps. From the start of a landing to the next lift-off, the first is held and the second is 0. */
  compassHeadingRad = 0;
  gyroHeadingRad = 0;
  /** The running mean and variance of the rectified level field's excess over the radius. */
  errorMeanMilliGauss = 0;
  errorVarianceMilliGauss2 = 0;

  readonly #source: ModelSource;
  readonly #random: ScaledRandom;
  #liftOffGyroYawRad = 0;
  #steps = 0;
  #samples = 0;

  constructor(source: ModelSource) {
    this.#source = source;
    this.#random = new ScaledRandom(source.quadrotor.noise, 'magnetometer chip');
  }

  step(): void {
    const { quadrotor } = this.#source;
    const { sensors, estimate, autopilot } = quadrotor;
    const steps = this.#steps++;
    const tracksHeading = isAloft(quadrotor) && autopilot.mode !== 'landing';
    if (!tracksHeading) this.#liftOffGyroYawRad = estimate.gyroYawRad;
    this.gyroHeadingRad = estimate.gyroYawRad - this.#liftOffGyroYawRad;
    if (steps % PERIOD_STEPS !== 0) return;

    const found = estimate.compass.offsetGauss;
    const factory = this.#source.calibration.magnetoOffsetMilliGauss;
    this.offsetMilliGauss[0] = factory[0] + found.x * 1000;
    this.offsetMilliGauss[1] = factory[1] + found.y * 1000;
    this.#read(0, sensors.magneticGauss.x * 1000 + factory[0]);
    this.#read(1, sensors.magneticGauss.y * 1000 + factory[1]);
    this.#read(2, sensors.magneticGauss.z * 1000 + factory[2]);
    if (tracksHeading && sensors.responding.magnetometer) this.#findHeading();
    if (steps % STATISTICS.periodSteps === 0) this.#updateStatistics();
  }

  #read(axis: number, milliGauss: number): void {
    const measuring = isMeasuring(this.#source.quadrotor.sensors.faults.magnetometer);
    const exactLsb = (milliGauss + this.#random.error(measuring ? NOISE_MILLI_GAUSS : 0)) / MILLI_GAUSS_PER_LSB;
    const lsb = clamp(quantised(exactLsb, 1, this.#random), -32_768, 32_767);
    this.countsLsb[axis] = Math.round(lsb);
    this.rawMilliGauss[axis] = lsb * MILLI_GAUSS_PER_LSB;
    this.rectifiedMilliGauss[axis] = this.rawMilliGauss[axis] - this.offsetMilliGauss[axis];
  }

  #findHeading(): void {
    const { attitude, trim, unwrappedYawRad } = this.#source.quadrotor.estimate;
    const rollRad = attitude.rollRad + trim.rollRad;
    const pitchRad = attitude.pitchRad + trim.pitchRad;
    const field = this.rectifiedMilliGauss;
    const down = field[2] - this.#source.calibration.magnetoOffsetMilliGauss[2];
    const sinRoll = Math.sin(rollRad);
    const cosRoll = Math.cos(rollRad);
    const forward = field[0] * Math.cos(pitchRad) + (field[1] * sinRoll + down * cosRoll) * Math.sin(pitchRad);
    const right = field[1] * cosRoll - down * sinRoll;
    this.compassHeadingRad = unwrappedYawRad + wrapAngle(Math.atan2(-right, forward) - attitude.yawRad);
  }

  #updateStatistics(): void {
    const field = this.rectifiedMilliGauss;
    const gap = Math.sqrt(field[0] ** 2 + field[1] ** 2) - RADIUS_MILLI_GAUSS - this.errorMeanMilliGauss;
    this.#samples = Math.min(this.#samples + 1, STATISTICS.samples);
    const share = 1 / this.#samples;
    this.errorMeanMilliGauss += share * gap;
    this.errorVarianceMilliGauss2 = (1 - share) * (this.errorVarianceMilliGauss2 + share * gap ** 2);
  }
}
