import type { Attitude, Vector } from '../../physics/geometry.ts';
import type { LedColour } from '../../protocol/leds.ts';
import type { StateBit } from '../../protocol/navdata/state.ts';

export const FLIGHT_STATES = ['landed', 'takingOff', 'hovering', 'flying', 'landing', 'flipping', 'emergency'] as const;
export type FlightState = (typeof FLIGHT_STATES)[number];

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
  /** What the drone is doing. */
  flight: FlightState;
  /** `{ x, y, z }` of the point between the feet, in metres. At the start, x is ahead, y is to the left and z is up. */
  position: Vector;
  /** In metres per second, along the same axes. */
  velocity: Vector;
  /** `rollRad`, `pitchRad` and `yawRad`. Roll right, nose up and a clockwise turn are positive. */
  attitude: Attitude;
  /** The battery's charge, in percent. */
  battery: number;
  /** The cause of the current emergency, or `null`. */
  emergency: EmergencyCause | null;
  /** Whether it has hit something hard since it last took off. */
  crashed: boolean;
  /** The hull that is fitted: `indoor` or `outdoor`. */
  hull: 'indoor' | 'outdoor';
  /** False while it reboots, and once its battery is flat. */
  powered: boolean;
  /** The colours of the LEDs: front left, front right, rear right, rear left. */
  leds: LedColour[];
  /** `none` until the first datagram, then `connected`, `watchdog` after 250 ms without a command, or `lost` after 2 s. */
  link: LinkState;
  /** The mode of navdata. */
  navdata: NavdataMode;
  /** The configuration key that `withholdAck` left unacknowledged, or `null` once the client has written it again. */
  unacknowledged: string | null;
  /** The streams that the drone is sending to a client. */
  streaming: (typeof STREAMS)[number][];
  /** The names of the state bits that are set. */
  bits: StateBit[];
}
