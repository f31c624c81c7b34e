// No log of a real flip is known. The three phases are the SDK's (control_states.h); every number is assumed.

import type { ControlLoops } from '../control-loops.ts';
import type { Estimator } from '../estimator.ts';
import type { Manoeuvre } from '../manoeuvre.ts';
import { clampAbs, RAD_PER_DEG, STEP_S, TURN_RAD, uprightness, wrapAngle } from '../maths.ts';
import { ROTOR } from '../parameters.ts';

interface FlipDirection {
  axis: 'roll' | 'pitch';
  /** 1 is right side down first, or nose up first. */
  sign: 1 | -1;
}

export const FLIPS = {
  flipAhead: { axis: 'pitch', sign: -1 },
  flipBehind: { axis: 'pitch', sign: 1 },
  flipLeft: { axis: 'roll', sign: -1 },
  flipRight: { axis: 'roll', sign: 1 },
} satisfies Record<string, FlipDirection>;

const PHASES = { impulse: 0, rotation: 1, recovery: 2 } as const;

/** The drone brakes before a flip if it is faster than `maximumMps`, because drag torque would push it off its axis. */
const SLOW_DOWN = { maximumMps: 2.5, tiltRad: 20 * RAD_PER_DEG, timeoutS: 2 } as const;
/**
 * Each phase ends when the estimate reaches its goal. `timeoutS` ends it if the drone is obstructed, as by a ceiling.
 */
const IMPULSE = {
  climbMps: 1,
  /** Extra climb rate per m/s of ground speed. At speed, part of the thrust goes into resisting drag torque. */
  climbPerSpeed: 0.12,
  timeoutS: 0.6,
} as const;
const ROTATION = {
  maximumRadPerS: 1100 * RAD_PER_DEG,
  /** The angular deceleration that the heavier hull can reach in pitch, less a margin for drag. */
  brakingRadPerS2: 95,
  /** How far ahead the angle is predicted, to allow for motor lag. */
  leadS: 0.04,
  anglePerS: 22,
  pwmPerRadPerS: 30,
  /** The limit for roll and pitch together: half the motors' range, less what the mixer reserves for yaw. */
  maximumPwm: 117,
  /** These three gains and limits keep the drone from rotating about the other two axes. */
  steadyPwmPerRadPerS: 25,
  steadyPerS: 8,
  maximumSteadyPwm: 40,
  /** Full thrust returns within this angle of level, where it brakes the fall more than it pushes sideways. */
  fullThrustRad: 50 * RAD_PER_DEG,
  levelRad: 10 * RAD_PER_DEG,
  stillRadPerS: 2,
  timeoutS: 1.2,
} as const;
const RECOVERY = {
  tiltRad: 15 * RAD_PER_DEG,
  approachPerS: 4,
  climbMps: 1,
  nearM: 0.08,
  stillMps: 0.3,
  timeoutS: 1.5,
} as const;

/** The estimated height of the feet above whatever is below them. */
export const clearanceM = ({ altitudeM, height }: Estimator): number => altitudeM - height.terrainM;

/** Flies a flip: climbs, rotates once by the gyros, stops the fall and returns to the starting altitude. */
export class Flip implements Manoeuvre {
  readonly flips = true;
  phase: number = PHASES.impulse;

  private readonly direction: FlipDirection;
  private startM: number | undefined;
  private phaseS = 0;
  private remainingRad = TURN_RAD;
  /** The errors of attitude about the two body axes that should not rotate: the other level axis, and z. */
  private acrossErrorRad = 0;
  private yawErrorRad = 0;

  constructor(direction: FlipDirection) {
    this.direction = direction;
  }

  step(loops: ControlLoops, estimate: Estimator, elapsedS: number): boolean {
    if (this.startM === undefined && elapsedS < SLOW_DOWN.timeoutS && speedMps(estimate) > SLOW_DOWN.maximumMps) {
      slowDown(loops);
      return true;
    }
    this.startM ??= estimate.altitudeM;
    this.phaseS += STEP_S;
    let done: boolean;
    if (this.phase === PHASES.impulse) done = this.launch(loops, estimate);
    else if (this.phase === PHASES.rotation) done = this.rotate(loops, estimate);
    else done = this.recover(loops, estimate, this.startM);
    loops.mix();
    if (!done) return true;
    if (this.phase === PHASES.recovery) return false;
    this.phase++;
    this.phaseS = 0;
    return true;
  }

  /** Builds up the climb rate that the drone will lose while its rotors do not point up. */
  private launch(loops: ControlLoops, estimate: Estimator): boolean {
    const { attitude, climbMps } = estimate;
    const { axis, sign } = this.direction;
    loops.tilt(0, 0);
    loops.turn(0);
    loops.outputs.thrustPwm = ROTOR.maximumPwm;
    this.remainingRad = TURN_RAD - sign * (axis === 'roll' ? attitude.rollRad : attitude.pitchRad);
    this.acrossErrorRad = axis === 'roll' ? attitude.pitchRad : attitude.rollRad;
    const launchMps = IMPULSE.climbMps + IMPULSE.climbPerSpeed * speedMps(estimate);
    return climbMps >= launchMps || this.phaseS >= IMPULSE.timeoutS;
  }

  /** Integrates the gyro to measure the rotation, because Euler angles are discontinuous during a flip. */
  private rotate({ outputs }: ControlLoops, { rateRadPerS: rate }: Estimator): boolean {
    const { axis, sign } = this.direction;
    const [radPerS, acrossRadPerS] = axis === 'roll' ? [sign * rate.x, rate.y] : [sign * rate.y, rate.x];
    this.remainingRad -= radPerS * STEP_S;
    const aheadRad = this.remainingRad - ROTATION.leadS * radPerS;
    const stoppableRadPerS = Math.sqrt(2 * ROTATION.brakingRadPerS2 * Math.abs(aheadRad));
    const wantedRadPerS = clampAbs(ROTATION.anglePerS * aheadRad, Math.min(stoppableRadPerS, ROTATION.maximumRadPerS));
    // An error that is fixed in world axes moves between these two body axes as the body rotates.
    const turnRad = (axis === 'roll' ? rate.x : -rate.y) * STEP_S;
    this.acrossErrorRad += acrossRadPerS * STEP_S + this.yawErrorRad * turnRad;
    this.yawErrorRad += rate.z * STEP_S - this.acrossErrorRad * turnRad;
    const acrossPwm = steadyPwm(acrossRadPerS + ROTATION.steadyPerS * this.acrossErrorRad);
    const sparePwm = ROTATION.maximumPwm - Math.abs(acrossPwm);
    const alongPwm = sign * clampAbs(ROTATION.pwmPerRadPerS * (wantedRadPerS - radPerS), sparePwm);
    outputs.rollPwm = axis === 'roll' ? alongPwm : acrossPwm;
    outputs.pitchPwm = axis === 'roll' ? acrossPwm : alongPwm;
    outputs.yawPwm = steadyPwm(rate.z);
    // The mixer adds whatever thrust the torque needs.
    outputs.thrustPwm = Math.cos(this.remainingRad) > Math.cos(ROTATION.fullThrustRad) ? ROTOR.maximumPwm : 0;
    const level = Math.abs(this.remainingRad) < ROTATION.levelRad && Math.abs(radPerS) < ROTATION.stillRadPerS;
    return level || this.phaseS >= ROTATION.timeoutS;
  }

  private recover(loops: ControlLoops, estimate: Estimator, startM: number): boolean {
    const { attitude, altitudeM, climbMps, unwrappedYawRad } = estimate;
    // After a collision the drone may still be upside down. End the flip, so that the tilt triggers an emergency.
    if (uprightness(attitude) < 0) return true;
    // A flip in pitch can add a whole turn to the unwrapped heading, so move the target to the nearest turn.
    loops.targets.yawRad = unwrappedYawRad + wrapAngle(loops.targets.yawRad - unwrappedYawRad);
    // Stay level until the fall has stopped, and only then brake.
    loops.brake(climbMps < -RECOVERY.stillMps ? 0 : RECOVERY.tiltRad);
    loops.turn(0);
    loops.climb(clampAbs(RECOVERY.approachPerS * (startM - loops.targets.altitudeM), RECOVERY.climbMps));
    const back = Math.abs(altitudeM - startM) < RECOVERY.nearM && Math.abs(climbMps) < RECOVERY.stillMps;
    return back || this.phaseS >= RECOVERY.timeoutS;
  }
}

const steadyPwm = (radPerS: number): number =>
  clampAbs(-ROTATION.steadyPwmPerRadPerS * radPerS, ROTATION.maximumSteadyPwm);

const speedMps = ({ forwardMps, rightMps }: Estimator): number => Math.hypot(forwardMps, rightMps);

function slowDown(loops: ControlLoops): void {
  loops.brake(SLOW_DOWN.tiltRad);
  loops.turn(0);
  loops.climb(0);
  loops.mix();
}
