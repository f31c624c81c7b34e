import type { PaveHeaderBytes } from '../../protocol/pave.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { UsbRecording } from '../firmware/usb-recorder.ts';
import type { PictureSource } from '../optics/view.ts';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import type { VideoDamage } from './damage.ts';
import { FfmpegSource } from './ffmpeg-source.ts';
import { CAMERA_FRAMES_PER_S, liveFormat, recordFormat } from './formats.ts';
import { PavePort } from './pave-port.ts';
import type { VideoNotice } from './report.ts';
import { SharedPicture } from './shared-picture.ts';
import { UsbVideo } from './usb-video.ts';
import type { VideoSocket } from './video-reader.ts';

interface PaveVideoOptions {
  pictures: PictureSource;
  paveHeaderBytes: PaveHeaderBytes;
  /** The ffmpeg to use. If it is not given, one is searched for when the first frame is needed. */
  ffmpegPath?: string;
  damage?: VideoDamage;
  time?: TimeSource;
  clientPid?(): number | undefined;
  report(notice: VideoNotice): void;
}

/** Live video must have low latency: at most 0.1 s of frames in the encoder, and about 1 s waiting in the socket. */
const LIVE = { records: false, maxPendingFrames: 3, maxBacklogBytes: 128 * 1024 };
/**
 * A recording must be complete: 0.5 s of frames covers ffmpeg's start-up,
 * and a real drone buffers 30 s for a slow reader.
 */
const RECORD = { records: true, maxPendingFrames: 15, maxBacklogBytes: 15_000_000 };
const UNREAD_AFTER_FRAMES = 5 * CAMERA_FRAMES_PER_S;

/** The video of an AR.Drone 2.0: the live stream of TCP 5555, and the recording on TCP 5553 or a USB key. */
export class PaveVideo {
  readonly #options: PaveVideoOptions;
  readonly #live: PavePort;
  readonly #record: PavePort;
  readonly #usb: UsbVideo;
  readonly #ffmpeg: FfmpegSource;
  #unreadFrames = 0;

  constructor(options: PaveVideoOptions) {
    this.#options = options;
    const { paveHeaderBytes, damage, report, time = wallClock, clientPid = () => undefined } = options;
    this.#ffmpeg = new FfmpegSource(options.ffmpegPath, (message) => report({ kind: 'unavailable', message }));
    const shared = { paveHeaderBytes, damage, time, clientPid, ffmpeg: this.#ffmpeg };
    this.#live = new PavePort({ ...shared, ...LIVE, report });
    this.#record = new PavePort({
      ...shared,
      ...RECORD,
      // Only the live stream reports 'started' and 'stopped'.
      report: (notice) => notice.kind === 'started' || notice.kind === 'stopped' || report(notice),
    });
    this.#usb = new UsbVideo({ ffmpeg: this.#ffmpeg, time, maxPendingFrames: RECORD.maxPendingFrames, report });
  }

  /** Whether either port has a reader. Without one or a USB recording, there is no need to call `push`. */
  get hasReader(): boolean {
    return this.#live.hasReader || this.#record.hasReader;
  }

  addLiveReader(socket: VideoSocket): void {
    this.#live.addReader(socket);
  }

  addRecordReader(socket: VideoSocket): void {
    this.#record.addReader(socket);
  }

  /** Call this whenever time has passed, with the USB recording that runs now, if any. */
  followUsbRecording(recording: UsbRecording | undefined): void {
    this.#usb.follow(recording);
  }

  /** Resolves when every USB recording that has ended is on the key. */
  settled(): Promise<void> {
    return this.#usb.settled();
  }

  /** Submits a camera frame. If it cannot be worked on now, it is dropped, not queued. */
  push(request: FrameRequest): void {
    const picture = new SharedPicture(this.#options.pictures, request.view);
    const recording = request.settings.recordsToUsb ? undefined : recordFormat(request.settings);
    // The recording goes first, because its picture can be scaled down for the live stream but not the reverse.
    this.#usb.push(request, picture);
    this.#record.push(request, picture, recording);
    this.#live.push(request, picture, liveFormat(request.settings));

    this.#unreadFrames = recording && !this.#record.hasReader ? this.#unreadFrames + 1 : 0;
    if (this.#unreadFrames === UNREAD_AFTER_FRAMES) this.#options.report({ kind: 'unreadRecording' });
  }

  /** Closes every connection, and resolves when every ffmpeg has gone. */
  async close(): Promise<void> {
    this.#ffmpeg.close();
    await Promise.all([this.#live.close(), this.#record.close(), this.#usb.close()]);
  }
}
