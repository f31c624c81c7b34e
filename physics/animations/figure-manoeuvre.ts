import type { Limits } from '../autopilot.ts';
import type { ControlLoops } from '../control-loops.ts';
import type { Estimator } from '../estimator.ts';
import type { Manoeuvre } from '../manoeuvre.ts';
import { clamp, clampAbs } from '../maths.ts';
import { HOLD_LOOP } from '../parameters.ts';
import type { Figure } from './figures.ts';
import { clearanceM } from './flip.ts';

/** The longest animation, so that no command disables the sticks for ever. Assumed: six times the longest default. */
const MAX_DURATION_S = 30;
/** An animation that descends stops at this height, where the sonar can still measure. */
const MIN_CLEARANCE_M = 0.35;
const RISE_PER_S = 8;
const MAX_RISE_MPS = 1;

/**
 * Flies an animation through the normal control loops. It obeys the altitude limits, but not the tilt and rate limits.
 */
export class FigureManoeuvre implements Manoeuvre {
  readonly flips = false;
  readonly phase = 0;

  private readonly figure: Figure;
  private readonly limits: Readonly<Limits>;
  private durationS: number;
  private startM: number | undefined;
  private stopped = false;

  constructor(figure: Figure, durationS: number, limits: Readonly<Limits>) {
    this.figure = figure;
    this.durationS = Math.min(durationS, MAX_DURATION_S);
    this.limits = limits;
  }

  /** Ends the animation at the next step. */
  abandon(): void {
    this.durationS = 0;
  }

  step(loops: ControlLoops, estimate: Estimator, elapsedS: number): boolean {
    if (elapsedS > this.durationS) return false;
    const { rollRad, pitchRad, yawRadPerS = 0, riseM = 0 } = this.figure(elapsedS, this.durationS);
    if (rollRad === undefined && pitchRad === undefined) this.holdPosition(loops, estimate);
    else loops.tilt(rollRad ?? 0, pitchRad ?? 0);
    loops.turn(yawRadPerS);
    this.rise(loops, estimate, riseM);
    loops.mix();
    return true;
  }

  /** Brakes, and then holds the spot where it came to rest. */
  private holdPosition(loops: ControlLoops, { forwardMps, rightMps }: Estimator): void {
    if (this.stopped) loops.hold(this.limits.tiltRad);
    else loops.brake(this.limits.tiltRad);
    this.stopped ||= Math.hypot(forwardMps, rightMps) < HOLD_LOOP.stoppedMps;
  }

  private rise(loops: ControlLoops, estimate: Estimator, riseM: number): void {
    this.startM ??= loops.targets.altitudeM;
    const { startM, limits } = this;
    const lowestM = Math.max(limits.floorM, estimate.altitudeM - clearanceM(estimate) + MIN_CLEARANCE_M);
    const wantedM = clamp(startM + riseM, Math.min(lowestM, startM), Math.max(limits.ceilingM, startM));
    loops.climb(clampAbs(RISE_PER_S * (wantedM - loops.targets.altitudeM), MAX_RISE_MPS));
  }
}
