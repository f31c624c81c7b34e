import { type Random, seededRandom } from '../../physics/random.ts';
import { CLEAR, type Conditions } from './byte-queue.ts';

/** What the connections of one TCP port have to pass. They read it, and `followTcpFaults` keeps it up to date. */
export interface TcpLink {
  readonly nowMs: () => number;
  readonly random: Random;
  /** Of each write, which a cut leaves whole. */
  readonly headerBytes: number;
  up: Conditions;
  down: Conditions;
  /** Whether every connection is reset, or cut, as it comes. */
  resets: boolean;
  cuts: boolean;
}

export const clearLink = (parts: Partial<TcpLink> = {}): TcpLink => ({
  nowMs: () => 0,
  random: seededRandom(0, 'tcp'),
  headerBytes: 0,
  up: CLEAR,
  down: CLEAR,
  resets: false,
  cuts: false,
  ...parts,
});
