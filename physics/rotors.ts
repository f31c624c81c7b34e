import { lagShare, STEP_S } from './maths.ts';
import { BODY, GRAVITY_MPS2, ROTOR, ROTOR_LAYOUT, TURBULENCE } from './parameters.ts';
import type { Noise, Random } from './random.ts';

const LAG_SHARE = lagShare(ROTOR.lagS);
const TURBULENCE_DECAY = 1 - lagShare(TURBULENCE.timeConstantS, TURBULENCE.periodSteps * STEP_S);
const TURBULENCE_GAIN = Math.sqrt(1 - TURBULENCE_DECAY ** 2);
const TURBULENCE_SIZES = [TURBULENCE.liftShare, TURBULENCE.rollShare, TURBULENCE.pitchShare, TURBULENCE.swirlRad];
const SQUARE = ROTOR.installedThrust * ROTOR.thrust.square;
const LINEAR = ROTOR.installedThrust * ROTOR.thrust.linear;

const speedAt = (pwm: number): number => (pwm > 0 ? ROTOR.baseRadPerS + ROTOR.radPerSPerPwm * pwm : 0);
const thrustAt = (radPerS: number): number => Math.max(0, (SQUARE * radPerS + LINEAR) * radPerS);
const speedFor = (thrustN: number): number =>
  thrustN > 0 ? (Math.sqrt(LINEAR * LINEAR + 4 * SQUARE * thrustN) - LINEAR) / (2 * SQUARE) : 0;

/** The acceleration that four healthy rotors give this mass at this motor command. */
export function liftMps2At(pwm: number, massKg: number = BODY.massKg): number {
  return (4 * thrustAt(speedAt(pwm))) / massKg;
}

/** The inverse of {@link liftMps2At}. */
export function pwmForLift(liftMps2: number, massKg: number = BODY.massKg): number {
  return (speedFor((liftMps2 * massKg) / 4) - ROTOR.baseRadPerS) / ROTOR.radPerSPerPwm;
}

export const HOVER_PWM = pwmForLift(GRAVITY_MPS2);
/** The acceleration that one more count on all four motors gives in hover. */
export const MPS2_PER_PWM = liftMps2At(HOVER_PWM + 0.5) - liftMps2At(HOVER_PWM - 0.5);
export const HOVER_RAD_PER_S = speedAt(HOVER_PWM);

/** Four motors and propellers: commands go in, and thrust, torques and current come out. */
export class Rotors {
  thrustN = 0;
  /** The torque about the body axes x, y and z. */
  readonly torqueNm = new Float64Array(3);
  readonly currentA = new Float64Array(4);
  totalCurrentA = 0;
  /** The mean rotor speed relative to hover: 0 when stopped, 1 in hover. */
  speedRatio = 0;
  readonly speedsRadPerS = new Float64Array(4);
  /**
   * The fraction of its thrust that each motor can still give: 1 is healthy and 0 is dead. A weak motor turns slower.
   */
  readonly power = new Float64Array(4).fill(1);

  private readonly strength: Float64Array;
  private readonly skewRad: Float64Array;
  /** In the order of `TURBULENCE_SIZES`. */
  private readonly turbulence = new Float64Array(4);
  private readonly random: Random;
  private readonly noiseScale: number;
  private steps = 0;

  constructor(noise: Noise) {
    const build = noise.stream('rotors');
    this.strength = Float64Array.from(ROTOR_LAYOUT, () => 1 + noise.scale * ROTOR.thrustSpread * build.gaussian());
    this.skewRad = Float64Array.from(ROTOR_LAYOUT, () => noise.scale * ROTOR.skewRad * build.gaussian());
    this.random = noise.stream('turbulence');
    this.noiseScale = noise.scale;
  }

  step(pwm: Float64Array, voltageV: number): void {
    if (this.steps++ % TURBULENCE.periodSteps === 0) this.updateTurbulence();
    const { torqueNm, turbulence } = this;
    torqueNm[0] = torqueNm[1] = torqueNm[2] = 0;
    this.thrustN = this.totalCurrentA = this.speedRatio = 0;
    for (let index = 0; index < 4; index++) {
      const { front, left, clockwise } = ROTOR_LAYOUT[index];
      const power = this.power[index];
      const askedRadPerS = speedAt(pwm[index]);
      const drivenRadPerS = power === 1 ? askedRadPerS : speedFor(power * thrustAt(askedRadPerS));
      const powered = drivenRadPerS > 0;
      const change = (drivenRadPerS - this.speedsRadPerS[index]) * LAG_SHARE;
      // Left to decay for ever, the speed would reach the subnormal numbers, which are slow.
      const radPerS = powered || this.speedsRadPerS[index] > 1 ? this.speedsRadPerS[index] + change : 0;
      this.speedsRadPerS[index] = radPerS;

      const washShare = turbulence[0] + left * turbulence[1] + front * turbulence[2];
      const thrustN = thrustAt(radPerS) * (this.strength[index] + washShare);
      const airTorqueNm = Math.max(0, (ROTOR.torque.square * radPerS + ROTOR.torque.linear) * radPerS);
      this.thrustN += thrustN;
      torqueNm[0] += left * BODY.armM * thrustN;
      torqueNm[1] -= front * BODY.armM * thrustN;
      torqueNm[2] += clockwise * (airTorqueNm + (ROTOR.inertiaKgM2 * change) / STEP_S);
      torqueNm[2] += (this.skewRad[index] + turbulence[3]) * Math.SQRT2 * BODY.armM * thrustN;
      this.currentA[index] = powered ? (airTorqueNm * radPerS) / (ROTOR.efficiency * voltageV) : 0;
      this.totalCurrentA += this.currentA[index];
      this.speedRatio += radPerS / (4 * HOVER_RAD_PER_S);
    }
  }

  private updateTurbulence(): void {
    for (let index = 0; index < 4; index++) {
      const fresh = this.noiseScale * TURBULENCE_SIZES[index] * this.random.gaussian();
      this.turbulence[index] = TURBULENCE_DECAY * this.turbulence[index] + TURBULENCE_GAIN * fresh;
    }
  }
}
