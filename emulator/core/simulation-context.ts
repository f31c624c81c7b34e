import type { World } from '../../scenarios/world-model/schema.ts';
import type { Clock } from '../firmware/board.ts';
import type { CallbackQueue } from './callback-queue.ts';
import type { Disturbance } from './crash-blame.ts';
import type { Input, OutputTap } from './inputs.ts';

/** What the drones of one simulation share. */
export interface SimulationContext {
  readonly clock: Clock;
  readonly seed: number;
  /** The world as it was loaded, before any `move` action. */
  readonly world: World;
  readonly callbacks: CallbackQueue;
  readonly disturbance: Disturbance;
  /** Is called with each input, so that it can be recorded. */
  tapInput: ((input: Input) => void) | undefined;
  tapOutput: OutputTap | undefined;
  /** Updates the wind and the positions of objects to match the faults of all drones. */
  applyWorldImpairments(): void;
}
