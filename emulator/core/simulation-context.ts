import type { World } from '../../scenarios/world-model/schema.ts';
import type { Clock } from '../firmware/board.ts';
import type { CallbackQueue } from './callback-queue.ts';
import type { Disturbance } from './crash-blame.ts';
import type { Tap } from './taps.ts';

/** What the drones of one simulation share. */
export interface SimulationContext {
  readonly clock: Clock;
  readonly seed: number;
  /** The world as it was loaded, before any `move` action. */
  readonly world: World;
  readonly callbacks: CallbackQueue;
  readonly disturbance: Disturbance;
  /** Tells every tap. It is missing until there is one, so that no entry is made. */
  tap: Tap | undefined;
  /** Updates the wind and the positions of objects to match the faults of all drones. */
  applyWorldImpairments(): void;
}
