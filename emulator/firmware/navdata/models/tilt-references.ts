import { lagShare } from '../../../../physics/maths.ts';
import type { Mode } from '../../../../physics/modes.ts';
import { GRAVITY_MPS2, HOLD_LOOP, TILT_LOOP } from '../../../../physics/parameters.ts';
import type { Quadrotor } from '../../../../physics/quadrotor.ts';
import type { FirmwareStatus } from '../status.ts';
import type { Model, ModelSource } from './models.ts';

/** In the logs, the expected tilt follows the reference by about this lag. */
const EXPECTED_TILT_SHARE = lagShare(0.12);
const SPEED_GAIN_RAD_PER_MPS = HOLD_LOOP.speedPerS / GRAVITY_MPS2;

/** Who sets the tilt in each mode: nobody, the loop that holds the position, or the client. */
const TILT_SOURCES: Record<Mode, 'none' | 'hold' | 'client'> = {
  off: 'none',
  spinningUp: 'none',
  climbing: 'hold',
  steering: 'client',
  braking: 'hold',
  holding: 'hold',
  calibrating: 'hold',
  performing: 'client',
  landing: 'hold',
};

/** The terms of the roll loop or the pitch loop. These sums hold in every real packet in flight. */
class Axis {
  /** While the drone holds its position, this is `speedTermRad + positionTermRad`. */
  referenceRad = 0;
  speedTermRad = 0;
  positionTermRad = 0;
  /** The rate asked of the inner loop: gain × (reference − angle) + integral. */
  rateRadPerS = 0;
  integralRadPerS = 0;
  /** The tilt that the firmware expects the client's command to give. */
  expectedRad = 0;
  #takeOffIntegralRadPerS = 0;
  #lastSpeedMps = 0;

  /** `speedMps` is positive if a positive tilt would slow it. */
  follow(mode: Mode, demandRad: number, angleRad: number, speedMps: number, integralRadPerS: number): void {
    const source = TILT_SOURCES[mode];
    // The autopilot worked out its demand from the speed of the tick before.
    this.positionTermRad = source === 'hold' ? demandRad - SPEED_GAIN_RAD_PER_MPS * this.#lastSpeedMps : 0;
    this.speedTermRad = source === 'hold' ? SPEED_GAIN_RAD_PER_MPS * speedMps : 0;
    this.#lastSpeedMps = speedMps;
    const referenceRad = source === 'hold' ? this.positionTermRad + this.speedTermRad : demandRad;
    this.referenceRad = referenceRad;
    // A real drone starts this integral after the take-off. What ours has gathered by then is not shown.
    if (source === 'none' || mode === 'climbing') this.#takeOffIntegralRadPerS = integralRadPerS;
    this.integralRadPerS = integralRadPerS - this.#takeOffIntegralRadPerS;
    this.rateRadPerS = mode === 'off' ? 0 : TILT_LOOP.anglePerS * (referenceRad - angleRad) + this.integralRadPerS;
    if (source !== 'client' && mode !== 'landing') this.expectedRad = 0;
    else this.expectedRad += EXPECTED_TILT_SHARE * (referenceRad - this.expectedRad);
  }
}

/** The autopilot's tilt loops, in the terms in which a real drone reports them. */
export class TiltReferences implements Model {
  readonly roll = new Axis();
  readonly pitch = new Axis();
  source: (typeof TILT_SOURCES)[Mode] = 'none';
  /** When a command last came while the client was steering. */
  steeredClockMs: number | undefined;
  readonly #quadrotor: Quadrotor;
  #commandSequence = 0;

  constructor({ quadrotor }: ModelSource) {
    this.#quadrotor = quadrotor;
  }

  get speedGainRadPerMps(): number {
    return this.source === 'hold' ? SPEED_GAIN_RAD_PER_MPS : 0;
  }

  step(status: FirmwareStatus): void {
    const { mode, demands, targets, integrals, sticks } = this.#quadrotor.autopilot;
    const { attitude, forwardMps, rightMps } = this.#quadrotor.estimate;
    this.source = TILT_SOURCES[mode];
    // A real drone smooths only the client's tilt.
    const holds = this.source === 'hold';
    this.roll.follow(mode, holds ? demands.rollRad : targets.rollRad, attitude.rollRad, -rightMps, integrals.roll);
    this.pitch.follow(
      mode,
      holds ? demands.pitchRad : targets.pitchRad,
      attitude.pitchRad,
      forwardMps,
      integrals.pitch,
    );
    if (sticks.steer && status.commandSequence !== this.#commandSequence) this.steeredClockMs = status.clockMs;
    this.#commandSequence = status.commandSequence;
  }
}
