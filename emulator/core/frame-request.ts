import type { Attitude } from '../../physics/geometry.ts';
import type { VideoSettings } from '../firmware/video-settings.ts';
import type { View } from '../optics/view.ts';

/** One tick of the camera's shutter: what it saw, and what the firmware knew at that moment. */
export interface FrameRequest {
  /** Counts on whether or not anybody is watching. */
  frameNumber: number;
  timeMs: number;
  /** Major state in the high 16 bits, minor in the low. */
  controlState: number;
  attitude: Attitude;
  /** From the camera that fills the picture. */
  view: View;
  settings: VideoSettings;
}
