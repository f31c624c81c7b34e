import type { Pose } from '../../physics/geometry.ts';
import type { Hull } from '../../physics/parameters.ts';
import type { LedColour } from '../../protocol/leds.ts';
import type { World } from '../../scenarios/world-model/schema.ts';

export type CameraName = 'front' | 'bottom';
export type StillFormat = 'jpeg' | 'png';

/** Which cameras a drone carries. */
export interface Optics {
  model: '1.0' | '2.0';
  /** Whether pictures have the distortion of the real lenses. */
  distortion: boolean;
}

/** How a drone looks in another drone's camera. Lists are ordered front left, front right, rear right, rear left. */
export interface DroneAppearance {
  pose: Pose;
  hull: Hull;
  rotorsRad: number[];
  leds: LedColour[];
}

/** Everything that a picture depends on, apart from the world. It is plain data, so that it can be sent to a thread. */
export interface View {
  camera: CameraName;
  optics: Optics;
  /** The true pose of the drone that carries the camera. */
  pose: Pose;
  /** The other drones that either of its cameras may see. */
  others?: DroneAppearance[];
}

export interface PictureSize {
  width: number;
  height: number;
}

/** Draws views as planar YUV 4:2:0 (Y, then U, then V; BT.601, limited range). */
export interface PictureSource {
  render(view: View, size: PictureSize): Promise<Uint8Array>;
  /** Accepts a picture that is no longer needed, so that its buffer can be reused. */
  recycle?(picture: Uint8Array): void;
}

/** Draws all the pictures of one simulation. The core has only this interface, because drawing needs worker threads. */
export interface WorldRenderer extends PictureSource {
  /** Changes the world for the pictures that are asked for from now on. */
  setWorld(world: World): void;
  /** Draws a view as an image file. */
  still(view: View, size: PictureSize, format: StillFormat): Promise<Buffer>;
  close(): Promise<void>;
}
