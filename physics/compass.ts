import { type Quaternion, Vec3 } from 'cannon-es';
import { clampAbs, lagShare, STEP_S } from './maths.ts';
import { ESTIMATOR, SENSORS } from './parameters.ts';

const { northGauss, periodSteps } = SENSORS.magnetometer;
const FIELD_ERROR_SHARE = lagShare(ESTIMATOR.compassErrorLagS, periodSteps * STEP_S);
/**
 * Rejects a partial turn: the mean of the heading vectors has length 0 after a full turn, and this after three
 * quarters.
 */
const MAX_MEAN_HEADING = 0.3;

const field = new Vec3();

/**
 * Finds the magnetometer's horizontal hard-iron offset during a turn on the spot. In complex numbers, reading = offset
 * + field × e^(iψ), and least squares gives both unknowns from three sums.
 */
class HardIronFit {
  private count = 0;
  private readonly reading = new Vec3();
  private readonly turn = new Vec3();
  private readonly turnedBack = new Vec3();

  add(forwardGauss: number, leftGauss: number, yawRad: number): void {
    const cos = Math.cos(yawRad);
    const sin = Math.sin(yawRad);
    this.count++;
    this.reading.x += forwardGauss;
    this.reading.y += leftGauss;
    this.turn.x += cos;
    this.turn.y += sin;
    this.turnedBack.x += forwardGauss * cos + leftGauss * sin;
    this.turnedBack.y += leftGauss * cos - forwardGauss * sin;
  }

  /**
   * The offset, with x forward and y left. Undefined if the turn was cut short or the readings did not turn with the
   * drone.
   */
  offsetGauss(): { x: number; y: number } | undefined {
    const [reading, turn, back] = [this.reading, this.turn, this.turnedBack].map((sum) => sum.scale(1 / this.count));
    if (!(turn.length() < MAX_MEAN_HEADING)) return undefined;
    const spread = 1 - turn.lengthSquared();
    const x = (back.x - reading.x * turn.x - reading.y * turn.y) / spread;
    const y = (back.y - reading.y * turn.x + reading.x * turn.y) / spread;
    if (Math.abs(Math.hypot(x, y) - northGauss) > northGauss / 2) return undefined;
    return { x: reading.x - x * turn.x + y * turn.y, y: reading.y - x * turn.y - y * turn.x };
  }
}

/** Compares the magnetometer's readings with the estimated attitude, and calibrates the magnetometer. */
export class Compass {
  /** The offset that calibration has found in addition to the factory's: x forward, y right. */
  readonly offsetGauss = new Vec3();
  /** The clockwise angle from the estimated heading to the magnetic heading. */
  errorRad = 0;
  /** The rate of turn about the world's z axis that corrects the estimate. */
  correctionRadPerS = 0;
  /** The low-pass filtered error of the horizontal field, as a fraction of the expected field. */
  fieldErrorRatio = 0;

  private fit: HardIronFit | undefined;

  /** Set this during a turn on the spot. The new offset applies when it is cleared. */
  set calibrating(calibrating: boolean) {
    if (calibrating) {
      this.fit ??= new HardIronFit();
      return;
    }
    const found = this.fit?.offsetGauss();
    this.fit = undefined;
    if (!found) return;
    this.offsetGauss.x += found.x;
    this.offsetGauss.y -= found.y;
  }

  /** The heading that a reading shows, given a rotation with the right tilt and a yaw of 0. */
  headingRad(readingGauss: Vec3, tilt: Quaternion): number {
    this.toWorld(readingGauss, tilt);
    return Math.atan2(field.y, field.x);
  }

  /** Takes a reading. `heading` is the level unit vector of `rotation`. `gyroYawRad` comes from the gyro alone. */
  update(readingGauss: Vec3, rotation: Quaternion, heading: Vec3, gyroYawRad: number): void {
    this.toWorld(readingGauss, rotation);
    const { x, y } = field;
    this.errorRad = Math.atan2(y, x);
    this.correctionRadPerS = -ESTIMATOR.compassRadPerS * clampAbs(y / northGauss, 1);
    this.fieldErrorRatio +=
      (Math.min(Math.sqrt((x - northGauss) ** 2 + y * y) / northGauss, 1) - this.fieldErrorRatio) * FIELD_ERROR_SHARE;
    // Flushed to 0, since endless decay would reach the subnormal numbers, which are slow.
    if (this.fieldErrorRatio < 1e-9) this.fieldErrorRatio = 0;
    this.fit?.add(heading.x * x + heading.y * y, heading.x * y - heading.y * x, gyroYawRad);
  }

  /** Clears the correction. Call it instead of `update` when the magnetometer gives no reading. */
  clearCorrection(): void {
    this.errorRad = this.correctionRadPerS = 0;
  }

  private toWorld({ x, y, z }: Vec3, rotation: Quaternion): void {
    field.set(x - this.offsetGauss.x, this.offsetGauss.y - y, -z);
    rotation.vmult(field, field);
  }
}
