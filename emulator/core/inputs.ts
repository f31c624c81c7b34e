import type { Action } from '../../scenarios/vocabulary/actions.ts';
import type { Peer } from '../firmware/board.ts';

/** All that can enter a simulation between two ticks. The same settings and the same inputs give the same flight. */
export type Input =
  | { kind: 'datagram'; drone: number; port: number; text: string; from: Peer }
  | { kind: 'action'; drone: number; action: Action }
  /** How much of each tick passes on the client's clock, which the watchdogs go by. */
  | { kind: 'clientRate'; rate: number }
  | { kind: 'reset' };

/** Told of each datagram for a client at the moment that it leaves the air, before any listener can answer or alter it. */
export type OutputTap = (drone: number, port: number, data: Uint8Array, to: Peer) => void;
