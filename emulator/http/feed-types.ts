// What /api/feed and /api/snapshot send. The dashboard is compiled against this file.
import type { Pose } from '../../physics/geometry.ts';
import type { ScenarioResult } from '../../scenarios/runner/scenario-run.ts';
import type { Fault } from '../../scenarios/vocabulary/actions.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { Finding } from '../../scenarios/vocabulary/findings.ts';
import type { ReceivedCommand } from '../../scenarios/vocabulary/history.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';

export interface EmulatorInfo {
  version: string;
  model: '1.0' | '2.0';
  firmware: string;
  world: string;
  drones: { host: string; ports: Partial<Record<string, number>> }[];
}

/** For each axis, the value that the sticks command and the value that the drone has reached. */
export type Axes = Record<'rollDeg' | 'pitchDeg' | 'climbMps' | 'yawDegPerS', [asked: number, actual: number]>;

export interface FeedFrame {
  clock: { timeMs: number; speed: number; paused: boolean };
  /** `state` and `axes` describe the drone that the request selected. */
  state: DroneState;
  axes: Axes;
  /** What is needed to draw each drone. `pose` is that of its centre of mass, and `motors` run from 0 to 255. */
  drones: (Pick<DroneState, 'hull' | 'leds'> & { pose: Pose; motors: number[] })[];
}

/** Who controls a drone. 'pilot' is the emulator's built-in client, which the dashboard flies with. */
export type Holder = 'nobody' | 'pilot' | 'client';

/** The payload of each server-sent event, by event name. */
export interface Feed {
  frame: FeedFrame;
  emulator: EmulatorInfo;
  /** An id that changes whenever the answer of /api/world does. */
  world: string;
  /** `holder` is who controls the drone now. `lastHolder` is who last did, and is kept until a reset. */
  pilot: { holder: Holder; lastHolder: Holder; isFlyingDemo: boolean };
  /** `commands` and `events` hold only the most recent entries. */
  commands: ReceivedCommand[];
  events: DroneEvent[];
  findings: Finding[];
  faults: Fault[];
  /** `initial` is the key's value at start-up. It is given only for a writable key that has changed. */
  config: { key: string; value: string; initial?: string }[];
  /** `because` is the reason that the scenario gives for its running step. */
  scenario: (ScenarioResult & { because?: string }) | null;
}

/** A detected tag. Its centre and size are fractions of the picture, from 0 to 1. */
export interface DetectedTag {
  type: string;
  x: number;
  y: number;
  width: number;
  height: number;
  distanceM: number;
}

export interface PilotInput {
  /** True takes off and false lands. If it is left out, the previous value still applies. */
  fly?: boolean;
  /** Toggles the emergency, as the button of Parrot's app does. */
  emergency?: boolean;
  /** Starts the demo flight, which any other input ends. */
  demo?: boolean;
  roll?: number;
  pitch?: number;
  gaz?: number;
  yaw?: number;
}
