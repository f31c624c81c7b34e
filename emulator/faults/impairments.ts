import type { Vector } from '../../physics/geometry.ts';
import type { Quadrotor } from '../../physics/quadrotor.ts';
import type { SensorFaults } from '../../physics/sensor-errors.ts';
import type { ParsedAction } from '../../scenarios/vocabulary/actions.ts';
import type { BoardImpairments } from '../firmware/board.ts';

/**
 * The combined effect of a drone's active faults. It is recomputed from scratch at each change, so faults may overlap
 * and end in any order.
 */
export interface Impairments extends BoardImpairments {
  drainFactor: number;
  /** The share of thrust that each motor has left. */
  motorPower: number[];
  rotorBlocked: boolean;
  sensors: SensorFaults;
  held: boolean;
  pushMps2: Vector;

  /** The wind, the gusts and the moves affect the world, and so every drone in it. */
  windMps: Vector;
  gustsMps: number;
  moves: NonNullable<ParsedAction['move']>[];
}

export const noImpairments = (): Impairments => ({
  drainFactor: 1,
  motorPower: [1, 1, 1, 1],
  rotorBlocked: false,
  sensors: {},
  held: false,
  pushMps2: { x: 0, y: 0, z: 0 },
  poweredOff: false,
  softwareFault: false,
  usbKey: undefined,
  gpsUnplugged: false,
  setBits: 0,
  clearBits: 0,
  withholdsAck: false,
  headingJumpRad: 0,
  clockOffsetsMs: { navdata: 0, video: 0 },
  videoLinkKbitPerS: Infinity,
  windMps: { x: 0, y: 0, z: 0 },
  gustsMps: 0,
  moves: [],
});

type AirframeField = Exclude<keyof Impairments, keyof BoardImpairments | 'windMps' | 'gustsMps' | 'moves'>;

/** How each impairment that is neither the firmware's nor the world's reaches the airframe. */
const AIRFRAME_SETTERS: Record<AirframeField, (quadrotor: Quadrotor, impairments: Impairments) => unknown> = {
  drainFactor: ({ battery }, { drainFactor }) => (battery.drainFactor = drainFactor),
  motorPower: ({ rotors }, { motorPower }) => rotors.power.set(motorPower),
  rotorBlocked: (quadrotor, { rotorBlocked }) => (quadrotor.rotorBlocked = rotorBlocked),
  sensors: (quadrotor, { sensors }) => (quadrotor.sensors.faults = sensors),
  held: (quadrotor, { held }) => (quadrotor.held = held),
  pushMps2: (quadrotor, { pushMps2: { x, y, z } }) => quadrotor.pushMps2.set(x, y, z),
};

export function impairAirframe(quadrotor: Quadrotor, impairments: Impairments): void {
  for (const set of Object.values(AIRFRAME_SETTERS)) set(quadrotor, impairments);
}
