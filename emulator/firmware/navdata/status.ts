import type { Detection } from '../detection.ts';

/** What the firmware has to say about itself in navdata. */
export interface Status {
  readonly stateWord: number;
  readonly controlState: number;
  /** Since the last boot. */
  readonly uptimeMs: number;
  /** What navdata gives as the time: the uptime, unless a fault shifts it. */
  readonly clockMs: number;
  /** Of the camera's latest frame. */
  readonly frameNumber: number;
  /** Of the last accepted command. */
  readonly commandSequence: number;
  readonly detections: readonly Detection[];
}
