import type { Action } from '../../scenarios/vocabulary/actions.ts';
import type { Peer } from '../firmware/board.ts';

/**
 * Every kind of input that a simulation can take between two ticks. The same settings and inputs give the same flight.
 */
export type Input =
  | { kind: 'datagram'; drone: number; port: number; text: string; from: Peer }
  | { kind: 'action'; drone: number; action: Action }
  /** The share of each tick that passes on the client's clock, which the watchdogs use. */
  | { kind: 'clientRate'; rate: number }
  | { kind: 'reset' };

/** Is called with each datagram for a client, after the link faults and before any listener can answer or alter it. */
export type OutputTap = (drone: number, port: number, data: Uint8Array, to: Peer) => void;
