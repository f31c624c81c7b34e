import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import { reportedHeightM } from '../reported-motion.ts';
import type { FirmwareStatus } from '../status.ts';
import type { Model, ModelSource } from './models.ts';

/** The drone's estimates at the moment when the bottom camera took its last picture. */
export class LastPicture implements Model {
  rollRad = 0;
  pitchRad = 0;
  yawRad = 0;
  heightM = 0;
  clockMs = Number.NaN;
  readonly #quadrotor: Quadrotor;

  constructor({ quadrotor }: ModelSource) {
    this.#quadrotor = quadrotor;
  }

  step({ clockMs }: FirmwareStatus): void {
    const { sensors, estimate } = this.#quadrotor;
    if (!sensors.fresh.flow && !Number.isNaN(this.clockMs)) return;
    this.rollRad = estimate.attitude.rollRad;
    this.pitchRad = estimate.attitude.pitchRad;
    this.yawRad = estimate.attitude.yawRad;
    this.heightM = reportedHeightM(this.#quadrotor);
    this.clockMs = clockMs;
  }
}
