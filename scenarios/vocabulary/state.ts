import type { Attitude, Vector } from '../../physics/geometry.ts';
import type { LedColour } from '../../protocol/leds.ts';
import type { StateBit } from '../../protocol/navdata/state.ts';

export const FLIGHT_STATES = ['landed', 'takingOff', 'hovering', 'flying', 'landing', 'flipping', 'emergency'] as const;
export type FlightState = (typeof FLIGHT_STATES)[number];

/** `none` until the first datagram; `watchdog` after 250 ms without a command; `lost` after 2 s of silence. */
export const LINK_STATES = ['none', 'connected', 'watchdog', 'lost'] as const;
export type LinkState = (typeof LINK_STATES)[number];

export const NAVDATA_MODES = ['bootstrap', 'demo', 'full'] as const;
export type NavdataMode = (typeof NAVDATA_MODES)[number];

export const STREAMS = ['navdata', 'video'] as const;

export const EMERGENCY_CAUSES = ['user', 'tilt', 'cutout', 'motor', 'battery'] as const;
export type EmergencyCause = (typeof EMERGENCY_CAUSES)[number];

/** A drone's true state at one instant, as opposed to what its sensors measure. */
export interface DroneState {
  /** Simulated time since the start. */
  timeMs: number;
  flight: FlightState;
  /** The position of the point between the feet, in metres: x is ahead of a drone at its start, y to its left, z up. */
  position: Vector;
  /** In metres per second, along the same axes. */
  velocity: Vector;
  attitude: Attitude;
  /** The battery's charge, in percent. */
  battery: number;
  /** The cause of the latched emergency, if there is one. */
  emergency: EmergencyCause | null;
  /** Whether it has hit something hard since it last took off. */
  crashed: boolean;
  hull: 'indoor' | 'outdoor';
  /** False while it reboots, and once its battery is flat. */
  powered: boolean;
  /** The colours of the LEDs: front left, front right, rear right, rear left. */
  leds: LedColour[];
  link: LinkState;
  navdata: NavdataMode;
  /** The configuration key whose ACK was withheld, until it is written again and gets one. */
  unacknowledged: string | null;
  /** The streams that the drone is sending to a client. */
  streaming: (typeof STREAMS)[number][];
  /** The bits of the navdata state word that are set. */
  bits: StateBit[];
}
