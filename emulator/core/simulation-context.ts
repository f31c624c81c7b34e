import type { World } from '../../scenarios/world-model/schema.ts';
import type { Clock } from '../firmware/board.ts';
import type { CallbackQueue } from './callback-queue.ts';
import type { Input, OutputTap } from './inputs.ts';

/** What the drones of one simulation share. */
export interface SimulationContext {
  readonly clock: Clock;
  readonly seed: number;
  /** As it was loaded, with nothing moved. */
  readonly world: World;
  readonly outbox: CallbackQueue;
  /** Told of each input, for a recording. */
  tap: ((input: Input) => void) | undefined;
  tapOutput: OutputTap | undefined;
  /** Brings the wind, and the places of things, in line with the faults of all drones. */
  followImpairments(): void;
}
