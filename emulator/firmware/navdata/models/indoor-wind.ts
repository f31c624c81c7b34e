import { Vec3 } from 'cannon-es';
import { clampAbs, lagShare } from '../../../../physics/maths.ts';
import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import { isAloft } from '../reported-motion.ts';
import type { Model, ModelSource } from './models.ts';

/** In the logs the estimate takes 10 to 20 s to settle. */
const SHARE = lagShare(10);
/** Limits the airspeed, so that a collision is not mistaken for drag. */
const MAX_AIRSPEED_MPS = 5;

/**
 * Real drones estimate the wind indoors too, slowly, and do nothing about it. As outdoors, it is the ground speed less
 * the airspeed that drag shows, so the accelerometers' bias passes for a breeze of about 0.1 m/s.
 */
export class IndoorWind implements Model {
  /** Along the world's x and y. */
  readonly velocityMps = new Vec3();
  readonly #quadrotor: Quadrotor;

  constructor({ quadrotor }: ModelSource) {
    this.#quadrotor = quadrotor;
  }

  step(): void {
    const { sensors, estimate } = this.#quadrotor;
    const { velocityMps: wind } = this;
    if (!isAloft(this.#quadrotor)) wind.setZero();
    else if (sensors.flowTracks && !estimate.nearSurface) {
      const { heading } = estimate;
      const dragPerS = estimate.wind.hoverDragPerS;
      const forwardMps = estimate.forwardMps + clampAbs(sensors.accelMps2.x / dragPerS, MAX_AIRSPEED_MPS);
      const rightMps = estimate.rightMps + clampAbs(sensors.accelMps2.y / dragPerS, MAX_AIRSPEED_MPS);
      wind.x += SHARE * (heading.x * forwardMps + heading.y * rightMps - wind.x);
      wind.y += SHARE * (heading.y * forwardMps - heading.x * rightMps - wind.y);
    }
  }
}
