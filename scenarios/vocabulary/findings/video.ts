import { note, warning } from './declaration.ts';

export const VIDEO_FINDINGS = {
  'second-video-reader': warning(
    'Only the newest video connection gets frames.',
    'Open one video connection, and share its frames inside the client.',
  ),
  'uvlc-bitrate-control': note(
    'Under bitrate control a real 1.0 varies the UVLC quantiser, which several decoders misread. The emulator keeps it at 31.',
    'Make sure that the decoder reads the quantiser of each picture, or write 0 to video:bitrate_ctrl_mode.',
  ),
  'slow-video-reader': warning(
    'A video reader that falls behind loses frames up to the next key frame.',
    'Read the socket all the time and decode somewhere else, or do not open it.',
  ),
  'unread-recording': note(
    'With video_codec 130 or 136 the H.264 goes to TCP 5553, and the live port carries MPEG-4 at 360p.',
    'Read TCP 5553 to keep the recording. For live H.264, use 129 or 131.',
  ),
};
