import type { Attitude } from '../../physics/geometry.ts';
import type { Board } from '../firmware/board.ts';
import type { Firmware } from '../firmware/firmware.ts';
import type { UsbRecording } from '../firmware/usb-recorder.ts';
import type { VideoSettings } from '../firmware/video-settings.ts';
import type { CameraRig } from '../optics/camera-rig.ts';
import type { View } from '../optics/view.ts';

/** Describes one video frame to draw and encode: the camera's view, and the firmware's state at that time. */
export interface FrameRequest {
  /** The frame number, which advances even while no client receives video. */
  frameNumber: number;
  timeMs: number;
  /** The control state, with the major state in the high 16 bits and the minor in the low. */
  controlState: number;
  attitude: Attitude;
  /** The view of the main camera, as opposed to that of a picture-in-picture inset. */
  view: View;
  settings: VideoSettings;
  /** The recording to the USB key that this frame belongs to, if there is one. */
  usbRecording: UsbRecording | undefined;
}

export function frameRequestOf(board: Board & { cameras: CameraRig }, firmware: Firmware): FrameRequest {
  const settings = firmware.videoSettings;
  return {
    frameNumber: firmware.frameNumber,
    timeMs: firmware.videoClockMs,
    controlState: firmware.controlState,
    attitude: { ...board.quadrotor.estimate.attitude },
    view: board.cameras.view(settings.channel % 2 === 0 ? 'front' : 'bottom'),
    settings,
    usbRecording: firmware.usbRecorder.recording,
  };
}
