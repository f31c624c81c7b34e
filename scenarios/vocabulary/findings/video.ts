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
    'A video reader that falls behind gets old pictures, and then loses frames until it has caught up.',
    'Read the socket all the time and decode somewhere else, or do not open it.',
  ),
  'unread-recording': note(
    'With video_codec 130 or 136 the H.264 goes to TCP 5553, and the live port carries MPEG-4 at 360p.',
    'Read TCP 5553 to keep the recording. For live H.264, use 129 or 131.',
  ),
  'live-video-is-mpeg4': note(
    'A recording takes the only H.264 encoder, so the live stream turns into MPEG-4. That breaks a decoder which expects H.264.',
    'Choose the decoder by the codec in each PaVE header, as the SDK does. Write 129 to video:video_codec to get H.264 back.',
  ),
  'usb-recording-not-started': note(
    'video:video_on_usb only chooses where a recording goes, and starts nothing.',
    'With a key plugged in (the action usbKey), write 130 to video:video_codec and then 1,YYYYMMDD_hhmmss to userbox:userbox_cmd.',
  ),
  'usb-recording-cut': note(
    'The emulator keeps at most 64 MiB of files on the USB key, about two minutes of video. A real key takes more.',
    'Record for a shorter time, or download and delete earlier videos over FTP.',
  ),
};
