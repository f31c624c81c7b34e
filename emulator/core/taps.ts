import type { Action } from '../../scenarios/vocabulary/actions.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Peer } from '../firmware/board.ts';
import type { ShellInput } from './shell-access.ts';

/**
 * Every kind of input that a simulation can take between two ticks. The same settings and inputs give the same flight.
 */
export type Input =
  | { kind: 'datagram'; drone: number; port: number; text: string; from: Peer }
  | { kind: 'action'; drone: number; action: Action }
  | { kind: 'shell'; drone: number; input: ShellInput }
  /** The share of each tick that passes on the client's clock, which the watchdogs use. */
  | { kind: 'clientRate'; rate: number }
  /** `hovering` is given only where it replaces the simulation's own option. */
  | { kind: 'reset'; hovering?: boolean };

/** What a simulation makes of its inputs. */
export type Outcome =
  /** A navdata packet has reached the client's `port`, after the link faults. `data` is valid only during the call. */
  | { kind: 'packet'; drone: number; port: number; data: Uint8Array }
  /**
   * A datagram of commands has reached the firmware. `age` is the number of such datagrams that were sent after it, and
   * `fates` has a letter for each of its lines.
   */
  | { kind: 'arrival'; drone: number; age: number; fates: string }
  | { kind: 'event'; drone: number; event: DroneEvent };

/** Is called at once, before any listener can answer or alter what it is told of. It must not act on the simulation. */
export type Tap = (entry: Input | Outcome | { kind: 'tick' }) => void;
