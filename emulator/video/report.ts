import type { Journal } from '../firmware/journal.ts';

export type VideoNotice =
  | { kind: 'started' | 'stopped' | 'secondReader' | 'slowReader' | 'unreadRecording' }
  | { kind: 'unavailable' | 'encoderFailed'; message: string };

export function reportVideo(journal: Journal, notice: VideoNotice): void {
  switch (notice.kind) {
    case 'started':
    case 'stopped':
      journal.report({ type: 'video', streaming: notice.kind === 'started' });
      break;
    case 'secondReader':
      journal.addFinding('second-video-reader', 'A video connection was opened while another was being fed.');
      break;
    case 'slowReader':
      journal.addFinding('slow-video-reader', 'The video connection was not read fast enough.');
      break;
    case 'unreadRecording':
      journal.addFinding('unread-recording', 'A recording has run for 5 s while only the live port was read.');
      break;
    default:
      journal.report({ type: 'notice', message: notice.message });
  }
}
