import { ControlLoops } from './control-loops.ts';
import type { Estimator } from './estimator.ts';
import type { Manoeuvre } from './manoeuvre.ts';
import { clamp, clampAbs, STEP_S, TURN_RAD } from './maths.ts';
import { type Mode, TRANSITIONS, type Trigger } from './modes.ts';
import {
  CLIMB_LOOP,
  COMPASS_SPIN_RAD_PER_S,
  DEFAULT_LIMITS,
  HOLD_LOOP,
  type Hull,
  LANDING,
  REVERSING_MPS,
  ROTOR,
  TAKE_OFF,
  YAW_LOOP,
} from './parameters.ts';

export interface Limits {
  tiltRad: number;
  climbMps: number;
  yawRadPerS: number;
  ceilingM: number;
  floorM: number;
}

/** Each stick runs from -1 to 1. Positive is right, nose up (backward), climb and clockwise. */
export interface Sticks {
  /** Whether roll and pitch are used. Otherwise the drone holds its position; gaz and yaw apply either way. */
  steer: boolean;
  roll: number;
  pitch: number;
  gaz: number;
  yaw: number;
}

/** A point to hover over, relative to the drone's present position and heading. */
interface HoverTarget {
  forwardM: number;
  rightM: number;
  /** The clockwise turn to the heading to hold there, if one is wanted. */
  turnRad: number | undefined;
  descendM: number;
}

/** A value out of range counts as full stick, and NaN as a centred stick. */
const deflection = (stick: number): number => clampAbs(stick, 1) || 0;

/** Chooses the setpoints of the control loops. It reads only the state estimate, never the true state. */
export class Autopilot {
  readonly limits: Limits = { ...DEFAULT_LIMITS };
  readonly sticks: Sticks = { steer: false, roll: 0, pitch: 0, gaz: 0, yaw: 0 };
  readonly targets: Readonly<ControlLoops['targets']>;
  readonly demands: Readonly<ControlLoops['demands']>;
  readonly outputs: Readonly<ControlLoops['outputs']>;
  readonly integrals: Readonly<ControlLoops['integrals']>;
  readonly pwm: Float64Array;

  private readonly estimate: Estimator;
  private readonly loops: ControlLoops;
  private readonly hoverHeightM: number;
  private currentMode: Mode = 'off';
  private currentManoeuvre: Manoeuvre | undefined;
  private modeS = 0;
  private supportedS = 0;
  /** True until the drone has slowed down enough to hold a position. */
  private needsBraking = false;
  /** The heading that a hover target asks for. Moving the yaw stick cancels it. */
  private goalYawRad: number | undefined;
  /** The altitude that a take-off or a hover target asks for. Moving the gaz stick cancels it. */
  private goalM = 0;
  private seekingGoal = false;

  constructor(estimate: Estimator, hoverHeightM: number) {
    this.estimate = estimate;
    this.hoverHeightM = hoverHeightM;
    this.loops = new ControlLoops(estimate);
    this.targets = this.loops.targets;
    this.demands = this.loops.demands;
    this.outputs = this.loops.outputs;
    this.integrals = this.loops.integrals;
    this.pwm = this.loops.pwm;
  }

  /** The hull that the control loops are tuned for, which may differ from the one that is fitted. */
  get assumedHull(): Hull {
    return this.loops.assumedHull;
  }

  set assumedHull(hull: Hull) {
    this.loops.assumedHull = hull;
  }

  get mode(): Mode {
    return this.currentMode;
  }

  get manoeuvre(): Manoeuvre | undefined {
    return this.currentManoeuvre;
  }

  /** Whether the sticks and the target tilt both oppose the motion of a drone that is still moving fast. */
  get reversing(): boolean {
    if (this.currentMode !== 'steering') return false;
    const { forwardMps, rightMps } = this.estimate;
    const { rollRad, pitchRad } = this.targets;
    const opposes = (speedMps: number, stick: number, tiltRad: number): boolean =>
      Math.abs(speedMps) > REVERSING_MPS && stick * speedMps < 0 && tiltRad * speedMps < 0;
    return opposes(rightMps, this.sticks.roll, rollRad) || opposes(-forwardMps, this.sticks.pitch, pitchRad);
  }

  /** Starts a take-off. During a landing, it aborts the landing. */
  takeOff(): void {
    this.trigger('takeOff');
  }

  land(): void {
    // A landing cannot start during a flip, when the drone may be upside down.
    if (!this.currentManoeuvre?.flips) this.trigger('land');
  }

  cutMotors(): void {
    this.trigger('cut');
  }

  /** Takes the present tilt to be level, whether or not it is. */
  flatTrim(): void {
    this.estimate.flatTrim();
  }

  /** Turns once on the spot to calibrate the compass. Ignored unless the mode is steering, braking or holding. */
  calibrateCompass(): void {
    this.trigger('calibrate');
  }

  /** Starts a manoeuvre. Ignored unless the mode is steering, braking, holding or performing. */
  perform(manoeuvre: Manoeuvre): void {
    this.trigger('perform');
    if (this.currentMode === 'performing') this.currentManoeuvre = manoeuvre;
  }

  /** Makes the present position, altitude and heading the ones to keep. */
  holdHere(): void {
    if (this.currentMode === 'off') return;
    this.loops.anchorPosition();
    this.loops.anchorAltitude();
    this.loops.anchorHeading();
  }

  /** Moves the position to hold. Ignored unless the mode is holding. */
  holdOver({ forwardM, rightM, turnRad, descendM }: HoverTarget): void {
    if (this.currentMode !== 'holding') return;
    const { unwrappedYawRad, altitudeM } = this.estimate;
    this.loops.anchorPosition(forwardM, rightM);
    this.goalYawRad =
      turnRad === undefined ? undefined : unwrappedYawRad + Math.atan2(Math.sin(turnRad), Math.cos(turnRad));
    if (descendM === 0) return;
    this.goalM = altitudeM - descendM;
    this.seekingGoal = true;
  }

  step(): void {
    const { steer, release } = TRANSITIONS[this.currentMode];
    this.enter(this.sticks.steer ? steer : release);
    if (this.isDone()) this.trigger('done');
    if (this.currentMode === 'off') return;
    this.modeS += STEP_S;
    if (this.currentMode === 'spinningUp') this.spinUp();
    else if (!this.currentManoeuvre) this.fly();
    else if (!this.currentManoeuvre.step(this.loops, this.estimate, this.modeS)) this.trigger('done');
  }

  private trigger(trigger: Trigger): void {
    this.enter(TRANSITIONS[this.currentMode][trigger]);
  }

  private enter(mode: Mode | undefined): void {
    if (mode === undefined) return;
    this.currentMode = mode;
    this.modeS = this.supportedS = 0;
    this.seekingGoal = mode === 'climbing';
    this.goalYawRad = this.currentManoeuvre = undefined;
    if (mode === 'steering' || mode === 'performing') this.needsBraking = true;
    if (mode === 'off') this.loops.stop();
    if (mode === 'spinningUp') this.needsBraking = false;
    if (mode === 'spinningUp') this.holdHere();
    if (mode === 'climbing') this.loops.anchorAltitude();
    if (mode === 'climbing') this.goalM = Math.max(this.hoverHeightM, this.targets.altitudeM);
  }

  private isDone(): boolean {
    const { estimate, modeS } = this;
    switch (this.currentMode) {
      case 'spinningUp':
        return modeS > TAKE_OFF.idleS && estimate.altitudeM > TAKE_OFF.liftOffM;
      case 'climbing':
        return modeS >= TAKE_OFF.climbS;
      case 'braking':
        return !this.needsBraking;
      case 'calibrating':
        return modeS >= TURN_RAD / COMPASS_SPIN_RAD_PER_S;
      case 'landing':
        // Touch-down is detected by acceleration rather than altitude, so that a landing on furniture works too.
        return this.supportedS > (estimate.nearSurface ? 0 : LANDING.unconfirmedS);
      default:
        return false;
    }
  }

  private spinUp(): void {
    const { loops } = this;
    const { outputs } = loops;
    if (this.modeS <= TAKE_OFF.idleS) {
      outputs.thrustPwm = TAKE_OFF.idlePwm;
      this.holdHere();
    } else {
      const pwmPerS = outputs.thrustPwm < TAKE_OFF.slowFromPwm ? TAKE_OFF.rampPwmPerS : TAKE_OFF.slowPwmPerS;
      outputs.thrustPwm = Math.min(outputs.thrustPwm + pwmPerS * STEP_S, ROTOR.maximumPwm);
      loops.tilt(0, 0);
      loops.turn(0);
    }
    outputs.feedForwardPwm = outputs.thrustPwm;
    loops.mix();
  }

  private fly(): void {
    const { loops, sticks, limits, currentMode: mode } = this;
    if (mode === 'steering') {
      loops.anchorPosition();
      loops.targets.forwardMps = loops.targets.rightMps = 0;
      loops.tilt(deflection(sticks.roll) * limits.tiltRad, deflection(sticks.pitch) * limits.tiltRad);
    } else if (this.needsBraking) this.brake();
    else loops.hold(limits.tiltRad);
    this.yaw();
    if (mode === 'landing') loops.descend();
    else loops.climb(this.wantedClimbMps());
    loops.mix();
    this.supportedS = this.estimate.supportMps2 > LANDING.supportMps2 ? this.supportedS + STEP_S : 0;
  }

  private brake(): void {
    const { forwardMps, rightMps } = this.estimate;
    this.loops.brake(this.limits.tiltRad, this.modeS);
    this.needsBraking =
      Math.hypot(forwardMps, rightMps) >= HOLD_LOOP.stoppedMps && this.modeS < HOLD_LOOP.brakeTimeoutS;
  }

  private yaw(): void {
    const { loops, limits } = this;
    const stick = deflection(this.sticks.yaw);
    if (stick !== 0) this.goalYawRad = undefined;
    const toGoalRad = this.goalYawRad === undefined ? 0 : this.goalYawRad - this.targets.yawRad;
    if (this.currentMode === 'calibrating') loops.turn(COMPASS_SPIN_RAD_PER_S);
    else if (stick !== 0) loops.turnByRate(stick * limits.yawRadPerS);
    else loops.turn(clampAbs(YAW_LOOP.headingPerS * toGoalRad, limits.yawRadPerS));
  }

  private wantedClimbMps(): number {
    const { ceilingM, floorM, climbMps } = this.limits;
    const { altitudeM } = this.targets;
    const gaz = deflection(this.sticks.gaz);
    if (gaz !== 0) this.seekingGoal = false;
    if (this.seekingGoal) {
      return clampAbs(TAKE_OFF.approachPerS * (clamp(this.goalM, floorM, ceilingM) - altitudeM), TAKE_OFF.climbMps);
    }
    const { approachPerS, lookAheadS, stickGain } = CLIMB_LOOP;
    // The drone overshoots a target that stops. So, when the stick drives it towards the floor or ceiling limit, its
    // predicted altitude is checked against that limit as well as its target.
    const aheadM = this.estimate.altitudeM + lookAheadS * this.estimate.climbMps;
    const fastestMps = stickGain * climbMps;
    const allowedMps = clamp(
      gaz * fastestMps,
      approachPerS * (floorM - (gaz < 0 ? Math.min(altitudeM, aheadM) : altitudeM)),
      approachPerS * (ceilingM - (gaz > 0 ? Math.max(altitudeM, aheadM) : altitudeM)),
    );
    return clampAbs(allowedMps, fastestMps);
  }
}
