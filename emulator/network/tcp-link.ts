import { type Random, seededRandom } from '../../physics/random.ts';
import { type LinkConditions, NO_FAULTS } from './byte-queue.ts';

/** The current faults of one TCP port. Its connections read this, and `followTcpFaults` keeps it up to date. */
export interface TcpLink {
  readonly nowMs: () => number;
  readonly random: Random;
  /** The size of the header that starts each write. A cut falls after it. */
  readonly headerBytes: number;
  up: LinkConditions;
  down: LinkConditions;
  /** Whether every new connection is reset at once, and whether every connection is cut in its next write. */
  resets: boolean;
  cuts: boolean;
}

export const faultFreeLink = (parts: Partial<TcpLink> = {}): TcpLink => ({
  nowMs: () => 0,
  random: seededRandom(0, 'tcp'),
  headerBytes: 0,
  up: NO_FAULTS,
  down: NO_FAULTS,
  resets: false,
  cuts: false,
  ...parts,
});
