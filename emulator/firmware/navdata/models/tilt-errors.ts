import { clampAbs, lagShare, STEP_S, wrapAngle } from '../../../../physics/maths.ts';
import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import { Accelerometers } from './accelerometers.ts';
import type { Model, ModelSource } from './models.ts';

/** Regression on the logs gives 1 to 25 s. */
const TRIM_SHARE = lagShare(4);
/** Regression gives 0.015 to 0.019 in each of eight flights. */
const GYRO_OFFSET_PER_S2 = 0.018;
/** A real filter feeds its offset back, which keeps it small. This one only watches, and so must forget. Assumed. */
const FORGETTING_SHARE = lagShare(60);
/** A flip or a collision says nothing about a bias. Assumed. */
const MAX_ERROR_RAD = 0.3;

/** What the attitude filter has learnt about one axis since the motors started. */
class LearntErrors {
  trimRad = 0;
  gyroOffsetRadPerS = 0;

  /** `gapRad` is the accelerometers' tilt less the estimated one. */
  learn(gapRad: number): void {
    const errorRad = clampAbs(wrapAngle(gapRad - this.trimRad), MAX_ERROR_RAD);
    this.trimRad += TRIM_SHARE * errorRad;
    this.gyroOffsetRadPerS -= GYRO_OFFSET_PER_S2 * errorRad * STEP_S + FORGETTING_SHARE * this.gyroOffsetRadPerS;
  }

  forget(): void {
    this.trimRad = this.gyroOffsetRadPerS = 0;
  }
}

/**
 * In flight, a real drone keeps adjusting its trims and the offsets of its roll and pitch gyros, by the gap between the
 * tilt that the accelerometers show and the tilt that it estimates. So both swing a little whenever it accelerates.
 */
export class TiltErrors implements Model {
  readonly roll = new LearntErrors();
  readonly pitch = new LearntErrors();
  readonly #quadrotor: Quadrotor;
  readonly #accelerometers: Accelerometers;

  constructor({ quadrotor, models }: ModelSource) {
    this.#quadrotor = quadrotor;
    this.#accelerometers = models.use(Accelerometers);
  }

  step(): void {
    const { autopilot, estimate, noise } = this.#quadrotor;
    const { tilt, offset } = this.#accelerometers;
    // Perfect sensors leave nothing to learn.
    if (autopilot.mode === 'off' || noise.scale === 0) {
      this.roll.forget();
      this.pitch.forget();
      return;
    }
    this.roll.learn(tilt.rollRad - offset.rollRad - estimate.trim.rollRad - estimate.attitude.rollRad);
    this.pitch.learn(tilt.pitchRad - offset.pitchRad - estimate.trim.pitchRad - estimate.attitude.pitchRad);
  }
}
