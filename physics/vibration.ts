import { Vec3 } from 'cannon-es';
import { STEP_S, TURN_RAD } from './maths.ts';
import { ROTOR_LAYOUT, VIBRATION } from './parameters.ts';
import { type Noise, ScaledRandom } from './random.ts';
import { HOVER_RAD_PER_S, type Rotors } from './rotors.ts';

/**
 * What the inertial sensors feel of unbalanced rotors: one sine wave for each, at its rate of turn. In hover that is
 * 62 Hz, so two samples 5 ms apart have a correlation of -0.37; real logs show -0.3 to -0.5. The flight is not affected.
 */
export class Vibration {
  /** Both have x forward, y right and z down. */
  readonly accelMps2 = new Vec3();
  readonly gyroRadPerS = new Vec3();

  /** Scaled so that the sum of the four waves has the unit's factor as its standard deviation. */
  private readonly imbalances: Float64Array;
  private readonly anglesRad: Float64Array;
  private readonly speedsRadPerS: Float64Array;

  constructor({ quadrotor: { noise, rotors } }: { quadrotor: { noise: Noise; rotors: Rotors } }) {
    this.speedsRadPerS = rotors.speedsRadPerS;
    const unit = new ScaledRandom(noise, 'imbalance');
    const [least, most] = VIBRATION.unitFactor;
    const factor = noise.scale * Math.exp(unit.within([Math.log(least), Math.log(most)]));
    const shares = Float64Array.from(ROTOR_LAYOUT, () => unit.within(VIBRATION.rotorFactor));
    this.imbalances = shares.map((share) => (factor * Math.SQRT2 * share) / Math.hypot(...shares));
    this.anglesRad = Float64Array.from(ROTOR_LAYOUT, () => unit.within([0, TURN_RAD]));
  }

  step(): void {
    const { accelMps2: accel, gyroRadPerS: gyro, anglesRad, speedsRadPerS } = this;
    accel.setZero();
    gyro.setZero();
    for (let index = 0; index < 4; index++) {
      const { front, left, clockwise } = ROTOR_LAYOUT[index];
      anglesRad[index] += speedsRadPerS[index] * STEP_S;
      if (anglesRad[index] > Math.PI) anglesRad[index] -= TURN_RAD;
      // At idle, with 0.6 of the hover's rotor speed, the logs show about a fifth of its vibration.
      const ratio = speedsRadPerS[index] / HOVER_RAD_PER_S;
      const size = this.imbalances[index] * ratio * ratio * ratio;
      const forward = size * Math.cos(anglesRad[index]);
      const right = size * clockwise * Math.sin(anglesRad[index]);
      accel.x += VIBRATION.levelMps2 * forward;
      accel.y += VIBRATION.levelMps2 * right;
      accel.z += VIBRATION.verticalMps2 * front * forward;
      // A rate lags the torque that causes it by a quarter of a turn.
      gyro.x -= VIBRATION.radPerS * clockwise * forward;
      gyro.y -= VIBRATION.radPerS * clockwise * right;
      gyro.z += VIBRATION.radPerS * clockwise * Math.SQRT1_2 * (left * right - front * forward);
    }
  }
}
