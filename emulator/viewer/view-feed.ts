// What the 3D view and the plan view draw. The dashboard fills it from the emulator, and a report page from a trace.
import type { ReadonlySignal } from '@preact/signals';
import type { Pose, Vector } from '../../physics/geometry.ts';
import type { DroneState } from '../../scenarios/vocabulary/state.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { Extent } from './path.ts';

/** `pose` is that of the centre of mass, and `motors` run from 0 to 255. */
export type DroneLook = Pick<DroneState, 'hull' | 'leds'> & { pose: Pose; motors: number[] };

/** `ahead` is where the drone will fly, and `baseline` is where it flew without faults. */
export const TRAIL_COLOURS = { baseline: '#19b36b', ahead: '#8fbcff', flown: '#2f86ff' };
export type TrailKind = keyof typeof TRAIL_COLOURS;

export interface ViewFrame {
  drones: DroneLook[];
  /** The index of the drone that the view follows. `state`, `trails` and `extent` belong to it. */
  followed: number;
  state: Pick<DroneState, 'flight' | 'emergency' | 'powered'> & { yawRad: number };
  /** Where the same drone is at this time in the flight without faults. */
  baseline?: Pose | undefined;
  /** Each has at most `MAX_TRAIL_POINTS`. */
  trails: Partial<Record<TrailKind, Vector[]>>;
  /** The area that the plan view must show. */
  extent: Extent;
  /** Simulated time for each unit of real time. It is 0 in a pause. */
  speed: number;
}

export interface ViewFeed {
  world: ReadonlySignal<World | undefined>;
  frame: ReadonlySignal<ViewFrame | undefined>;
  /** The place of the chase camera: x is ahead of the drone, y to its left, and z above it. */
  chaseOffsetM: Vector;
}
