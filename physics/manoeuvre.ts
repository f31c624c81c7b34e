import type { ControlLoops } from './control-loops.ts';
import type { Estimator } from './estimator.ts';

/** A programmed movement, such as a flight animation, that overrides the sticks while it runs. */
export interface Manoeuvre {
  /** Whether the manoeuvre turns the drone over. If so, tilt must not trigger an emergency. */
  readonly flips: boolean;
  /** The phase of a flip, counted from 0. Navdata reports it as the minor control state. */
  readonly phase: number;
  /** Drives the control loops for one step, up to and including `mix`. Returns false once the manoeuvre is over. */
  step(loops: ControlLoops, estimate: Estimator, elapsedS: number): boolean;
}
