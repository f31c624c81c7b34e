// What /api/feed and /api/snapshot send. The dashboard is compiled against this file.
import type { Pose } from '../../physics/geometry.ts';
import type { ScenarioResult } from '../../scenarios/runner/scenario-run.ts';
import type { Fault } from '../../scenarios/vocabulary/actions.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Finding } from '../../scenarios/vocabulary/findings.ts';
import type { ReceivedCommand } from '../../scenarios/vocabulary/history.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';

export interface About {
  version: string;
  model: '1.0' | '2.0';
  firmware: string;
  world: string;
  drones: { host: string; ports: Partial<Record<string, number>> }[];
}

/** What the sticks ask for, and what the drone does. */
export type Axes = Record<'rollDeg' | 'pitchDeg' | 'climbMps' | 'yawDegPerS', [asked: number, actual: number]>;

export interface Frame {
  clock: { timeMs: number; speed: number; paused: boolean };
  /** These two are of the chosen drone. */
  state: DroneState;
  axes: Axes;
  /** Every drone as it looks. `pose` is that of its centre of mass, and `motors` run from 0 to 255. */
  drones: (Pick<DroneState, 'hull' | 'leds'> & { pose: Pose; motors: number[] })[];
}

export type Holder = 'nobody' | 'pilot' | 'client';

/** By the name of the server-sent event. */
export interface Feed {
  frame: Frame;
  emulator: About;
  /** Changes whenever /api/world does. */
  world: string;
  /** `lastHolder` stays when the controls are let go, until a reset. */
  pilot: { holder: Holder; lastHolder: Holder };
  /** The latest of each. */
  commands: ReceivedCommand[];
  events: DroneEvent[];
  findings: Finding[];
  faults: Fault[];
  /** `initial` is given where a key that a client can write no longer has the value that the drone began with. */
  config: { key: string; value: string; initial?: string }[];
  /** `because` is that of the running step. */
  scenario: (ScenarioResult & { because?: string }) | null;
}

/** A detected tag. Its centre and size span the picture from 0 to 1. */
export interface PicturedTag {
  type: string;
  x: number;
  y: number;
  width: number;
  height: number;
  distanceM: number;
}

export interface PilotOrder {
  /** Takes off or lands, and holds until the next. */
  fly?: boolean;
  /** Toggles the emergency, as the button of Parrot's app does. */
  emergency?: boolean;
  roll?: number;
  pitch?: number;
  gaz?: number;
  yaw?: number;
}
