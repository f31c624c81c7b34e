import type { Attitude } from '../../physics/geometry.ts';
import type { Board } from '../firmware/board.ts';
import type { Firmware } from '../firmware/firmware.ts';
import type { VideoSettings } from '../firmware/video-settings.ts';
import { readVideoSettings } from '../firmware/video-settings.ts';
import type { CameraRig } from '../optics/camera-rig.ts';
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

export function frameRequestOf(board: Board & { cameras: CameraRig }, firmware: Firmware): FrameRequest {
  const settings = readVideoSettings(board);
  return {
    frameNumber: firmware.frameNumber,
    timeMs: firmware.clockMs,
    controlState: firmware.controlState,
    attitude: { ...board.quadrotor.estimate.attitude },
    view: board.cameras.view(settings.channel % 2 === 0 ? 'front' : 'bottom'),
    settings,
  };
}
