import type { DroneIo } from '../core/drone-io.ts';

export type VideoNotice =
  | { kind: 'started' | 'stopped' | 'secondReader' | 'slowReader' | 'unreadRecording' }
  | { kind: 'usbRecordingCut'; path: string }
  | { kind: 'unavailable' | 'encoderFailed'; message: string };

export function reportVideo(io: DroneIo, notice: VideoNotice): void {
  switch (notice.kind) {
    case 'started':
    case 'stopped':
      io.report({ type: 'video', streaming: notice.kind === 'started' });
      break;
    case 'secondReader':
      io.addFinding('second-video-reader', 'A video connection was opened while another was being fed.');
      break;
    case 'slowReader':
      io.addFinding('slow-video-reader', 'The client left video unread in its connection, so frames were dropped.');
      break;
    case 'unreadRecording':
      io.addFinding('unread-recording', 'A recording has run for 5 s while only the live port was read.');
      break;
    case 'usbRecordingCut':
      io.addFinding('usb-recording-cut', `The rest of the recording was left out of ${notice.path}.`);
      break;
    default:
      io.report({ type: 'notice', message: notice.message });
  }
}
