import type { Estimator } from './estimator.ts';
import { clamp, clampAbs, lagShare, STEP_S, uprightness } from './maths.ts';
import {
  BODY,
  CLIMB_LOOP,
  GRAVITY_MPS2,
  HOLD_LOOP,
  HULL_MASSES,
  type Hull,
  LANDING,
  ROTOR,
  ROTOR_LAYOUT,
  SAG,
  TILT_LOOP,
  YAW_LOOP,
} from './parameters.ts';
import { HOVER_PWM, MPS2_PER_PWM, pwmForLift } from './rotors.ts';

const TILT_LAG_SHARE = lagShare(TILT_LOOP.referenceLagS);
const YAW_LAG_SHARE = lagShare(YAW_LOOP.feedbackLagS);
const CLIMB_LAG_SHARE = lagShare(CLIMB_LOOP.referenceLagS);
const NM_PER_PWM = MPS2_PER_PWM * BODY.massKg * BODY.armM;
const MAX_TILT_PWM = 58;
const NEAR_LIFT_OFF_PWM = 0.95 * HOVER_PWM;
/** A running motor is never sent 0, which would stop it. */
const MIN_PWM = 1;
/** The most that a motor can be above the shared thrust while another is as far below it. */
const HALF_RANGE_PWM = (ROTOR.maximumPwm - MIN_PWM) / 2;
/** Thrust compensates for tilt only up to 60°. */
const MIN_TILT_COSINE = 0.5;

/** The control cascade: position → tilt → rates → motors, beside heading and altitude. */
export class ControlLoops {
  /** The hull whose mass and inertia set the gains. */
  assumedHull: Hull = 'indoor';
  readonly pwm = new Float64Array(4);
  /** `yawRad` is unwrapped, like the estimate's `unwrappedYawRad`. */
  readonly targets = {
    rollRad: 0,
    pitchRad: 0,
    yawRad: 0,
    yawRadPerS: 0,
    climbMps: 0,
    altitudeM: 0,
    forwardMps: 0,
    rightMps: 0,
  };
  /** The tilt that was asked for, before it is smoothed into `targets`. */
  readonly demands = { rollRad: 0, pitchRad: 0 };
  /** `thrustPwm` is what all motors share, and includes `feedForwardPwm`, the part that carries the weight. */
  readonly outputs = { thrustPwm: 0, feedForwardPwm: 0, rollPwm: 0, pitchPwm: 0, yawPwm: 0 };
  /** Roll, pitch and yaw are in rad/s, and the others in m/s². */
  readonly integrals = { roll: 0, pitch: 0, yaw: 0, climb: 0, x: 0, y: 0 };

  private readonly estimate: Estimator;
  private readonly anchor = { xM: 0, yM: 0 };
  private filteredYawRadPerS = 0;
  /** Whether the motors could not give the thrust that was last asked for. */
  private thrustSaturated = false;
  /** The height recently lost because the motors were saturated. */
  private sagM = 0;
  /** While this counts down, the altitude integral is frozen: the error then comes from momentum, not from weight. */
  private settlingS = 0;

  constructor(estimate: Estimator) {
    this.estimate = estimate;
  }

  /** Stops the motors and resets the targets, demands, outputs and integrals. */
  stop(): void {
    this.pwm.fill(0);
    this.filteredYawRadPerS = this.sagM = 0;
    const records: Record<string, number>[] = [this.targets, this.demands, this.outputs, this.integrals];
    for (const record of records) for (const key of Object.keys(record)) record[key] = 0;
  }

  anchorPosition(forwardM = 0, rightM = 0): void {
    const { position, heading } = this.estimate;
    this.anchor.xM = position.x + heading.x * forwardM + heading.y * rightM;
    this.anchor.yM = position.y + heading.y * forwardM - heading.x * rightM;
  }

  anchorHeading(): void {
    this.targets.yawRad = this.estimate.unwrappedYawRad;
  }

  anchorAltitude(): void {
    this.targets.altitudeM = this.estimate.altitudeM;
    this.targets.climbMps = this.estimate.climbMps;
    this.settlingS = CLIMB_LOOP.settlingS;
  }

  /** Tilts against the motion. The effort grows with `elapsedS`, so that the last of the speed is removed too. */
  brake(tiltLimitRad: number, elapsedS = 0): void {
    const { forwardMps, rightMps } = this.estimate;
    const { brakingMps2, stoppedMps } = HOLD_LOOP;
    const share = (brakingMps2 * elapsedS) / Math.max(Math.hypot(forwardMps, rightMps), stoppedMps);
    this.anchorPosition();
    this.trackVelocity(-share * forwardMps, -share * rightMps, tiltLimitRad);
  }

  /** Tilts towards the anchor, the position to hold. The integral compensates for wind or a bad trim. */
  hold(tiltLimitRad: number): void {
    const { position, heading, forwardMps, rightMps } = this.estimate;
    const { integrals } = this;
    const { maximumErrorM, integralPerS2, positionPerS } = HOLD_LOOP;
    const xMps = positionPerS * clampAbs(this.anchor.xM - position.x, maximumErrorM);
    const yMps = positionPerS * clampAbs(this.anchor.yM - position.y, maximumErrorM);
    // Integrate the speed error, because a position error would wind the integral up on the way to a distant target.
    const errorXMps = xMps - heading.x * forwardMps - heading.y * rightMps;
    const errorYMps = yMps - heading.y * forwardMps + heading.x * rightMps;
    integrals.x = clampAbs(integrals.x + integralPerS2 * errorXMps * STEP_S, GRAVITY_MPS2 * tiltLimitRad);
    integrals.y = clampAbs(integrals.y + integralPerS2 * errorYMps * STEP_S, GRAVITY_MPS2 * tiltLimitRad);
    this.trackVelocity(heading.x * xMps + heading.y * yMps, heading.y * xMps - heading.x * yMps, tiltLimitRad);
  }

  tilt(rollRad: number, pitchRad: number): void {
    const { targets, demands, outputs, integrals } = this;
    const { attitude, rateRadPerS: rate } = this.estimate;
    const { anglePerS, integralPerS2, maximumIntegralRadPerS } = TILT_LOOP;
    demands.rollRad = this.authority * rollRad;
    demands.pitchRad = this.authority * pitchRad;
    targets.rollRad += (demands.rollRad - targets.rollRad) * TILT_LAG_SHARE;
    targets.pitchRad += (demands.pitchRad - targets.pitchRad) * TILT_LAG_SHARE;
    const rollError = targets.rollRad - attitude.rollRad;
    const pitchError = targets.pitchRad - attitude.pitchRad;
    // On the ground the drone cannot remove a tilt error, so the integral would grow until it tipped over.
    if (outputs.thrustPwm > NEAR_LIFT_OFF_PWM || !this.estimate.nearSurface) {
      integrals.roll = clampAbs(integrals.roll + integralPerS2 * rollError * STEP_S, maximumIntegralRadPerS);
      integrals.pitch = clampAbs(integrals.pitch + integralPerS2 * pitchError * STEP_S, maximumIntegralRadPerS);
    }
    // The integral mostly balances drag, whose direction is fixed in the world, so rotate it as the drone yaws.
    integrals.roll += integrals.pitch * rate.z * STEP_S;
    integrals.pitch -= integrals.roll * rate.z * STEP_S;
    // Turning about the vertical while tilted shows on the roll and pitch gyros too.
    const rollRate = anglePerS * rollError + integrals.roll - attitude.pitchRad * rate.z;
    const pitchRate = anglePerS * pitchError + integrals.pitch + attitude.rollRad * rate.z;
    const { x, y } = HULL_MASSES[this.assumedHull].inertiaKgM2;
    outputs.rollPwm = clampAbs((x * TILT_LOOP.rollRatePerS * (rollRate - rate.x)) / NM_PER_PWM, MAX_TILT_PWM);
    outputs.pitchPwm = clampAbs((y * TILT_LOOP.pitchRatePerS * (pitchRate - rate.y)) / NM_PER_PWM, MAX_TILT_PWM);
  }

  /** Moves the target heading at this rate and tracks it, so that the drone turns by exactly the angle asked for. */
  turn(yawRadPerS: number): void {
    const { targets, integrals } = this;
    const { maximumErrorRad, integralPerS2, headingPerS, pwmPerRadPerS, maximumPwm, rateGain } = YAW_LOOP;
    const restRad = this.restingYawRad();
    const errorRad = clampAbs(targets.yawRad + yawRadPerS * STEP_S - restRad, maximumErrorRad);
    targets.yawRad = restRad + errorRad;
    targets.yawRadPerS = yawRadPerS;
    integrals.yaw = clampAbs(integrals.yaw + integralPerS2 * errorRad * STEP_S, maximumPwm / pwmPerRadPerS);
    this.driveYaw(yawRadPerS / rateGain + headingPerS * errorRad + integrals.yaw);
  }

  /**
   * Controls the yaw rate alone, as the yaw stick does. With no heading feedback, drag and uneven motors leave an
   * error.
   */
  turnByRate(yawRadPerS: number): void {
    this.targets.yawRad = this.restingYawRad();
    this.targets.yawRadPerS = yawRadPerS;
    this.driveYaw(yawRadPerS);
  }

  /** Moves the target altitude at this rate and tracks it. */
  climb(climbMps: number): void {
    const { targets, integrals, estimate } = this;
    const { responseS, maximumErrorM, integralPerS3, maximumIntegralMps2, altitudePerS } = CLIMB_LOOP;
    targets.climbMps += (climbMps - targets.climbMps) * CLIMB_LAG_SHARE;
    const errorM = clampAbs(targets.altitudeM + targets.climbMps * STEP_S - estimate.altitudeM, maximumErrorM);
    targets.altitudeM = estimate.altitudeM + errorM;
    if (this.settlingS > 0) this.settlingS -= STEP_S;
    else integrals.climb = clampAbs(integrals.climb + integralPerS3 * errorM * STEP_S, maximumIntegralMps2);
    this.lift((targets.climbMps + altitudePerS * errorM - estimate.climbMps) / responseS);
  }

  /** Holds the landing's rate of descent with a high gain, and without a target altitude. */
  descend(): void {
    const { targets, estimate } = this;
    targets.climbMps = -LANDING.descentMps;
    targets.altitudeM = estimate.altitudeM;
    this.lift((targets.climbMps - estimate.climbMps) / LANDING.responseS);
  }

  /** Mixes the outputs into four motor commands. When the motors saturate, tilt has priority, then yaw, then thrust. */
  mix(): void {
    const { rollPwm, pitchPwm, thrustPwm, yawPwm } = this.outputs;
    const tiltPwm = Math.abs(rollPwm) + Math.abs(pitchPwm);
    const reservedYawPwm = Math.min(Math.abs(yawPwm), this.authority * YAW_LOOP.reservedPwm);
    const reservedPwm = Math.min(tiltPwm + reservedYawPwm, HALF_RANGE_PWM);
    const sharedPwm = clamp(thrustPwm, MIN_PWM + reservedPwm, ROTOR.maximumPwm - reservedPwm);
    const sparePwm = Math.min(ROTOR.maximumPwm - sharedPwm, sharedPwm - MIN_PWM) - tiltPwm;
    const turnPwm = clampAbs(yawPwm, Math.max(sparePwm, 0));
    this.thrustSaturated = sharedPwm < thrustPwm;
    for (let index = 0; index < 4; index++) {
      const { front, left, clockwise } = ROTOR_LAYOUT[index];
      const pwm = sharedPwm + left * rollPwm + front * pitchPwm - clockwise * turnPwm;
      this.pwm[index] = clamp(pwm, MIN_PWM, ROTOR.maximumPwm);
    }
  }

  private trackVelocity(forwardMps: number, rightMps: number, tiltLimitRad: number): void {
    const { estimate, integrals, targets } = this;
    const { x, y } = estimate.heading;
    targets.forwardMps = forwardMps;
    targets.rightMps = rightMps;
    const forward = HOLD_LOOP.speedPerS * (forwardMps - estimate.forwardMps) + x * integrals.x + y * integrals.y;
    const right = HOLD_LOOP.speedPerS * (rightMps - estimate.rightMps) + y * integrals.x - x * integrals.y;
    this.tilt(clampAbs(right / GRAVITY_MPS2, tiltLimitRad), clampAbs(-forward / GRAVITY_MPS2, tiltLimitRad));
  }

  /**
   * The fraction of the tilt and yaw demands that is allowed. Both cost lift, so both shrink as the drone loses height.
   */
  private get authority(): number {
    return 1 - this.sagM / SAG.levelAtM;
  }

  /**
   * The heading at which the drone would settle if the turn stopped now. Using it as feedback keeps the loop from
   * speeding up to make up for its own lag.
   */
  private restingYawRad(): number {
    return this.estimate.unwrappedYawRad + YAW_LOOP.responseS * this.estimate.rateRadPerS.z;
  }

  private driveYaw(yawRadPerS: number): void {
    const inertiaShare = HULL_MASSES[this.assumedHull].inertiaKgM2.z / BODY.inertiaKgM2.z;
    this.filteredYawRadPerS += (this.estimate.rateRadPerS.z - this.filteredYawRadPerS) * YAW_LAG_SHARE;
    const pwm = inertiaShare * YAW_LOOP.pwmPerRadPerS * (yawRadPerS - this.filteredYawRadPerS);
    this.outputs.yawPwm = clampAbs(pwm, YAW_LOOP.maximumPwm);
  }

  private lift(upMps2: number): void {
    const sinkMps = Math.min(this.targets.climbMps, 0) - this.estimate.climbMps;
    const growthM = this.thrustSaturated ? sinkMps * STEP_S : -SAG.recoveryMps * STEP_S;
    this.sagM = clamp(this.sagM + growthM, 0, SAG.maximumM);
    const { massKg } = HULL_MASSES[this.assumedHull];
    const upright = Math.max(MIN_TILT_COSINE, uprightness(this.estimate.attitude));
    const liftMps2 = GRAVITY_MPS2 + clampAbs(upMps2 + this.integrals.climb, CLIMB_LOOP.maximumAccelerationMps2);
    this.outputs.feedForwardPwm = pwmForLift(GRAVITY_MPS2 / upright, massKg);
    this.outputs.thrustPwm = Math.min(pwmForLift(liftMps2 / upright, massKg), ROTOR.maximumPwm);
  }
}
