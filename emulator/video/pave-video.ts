import type { PaveHeaderBytes } from '../../protocol/pave.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { PictureSource } from '../optics/view.ts';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import type { VideoDamage } from './damage.ts';
import { findFfmpeg } from './find-ffmpeg.ts';
import { CAMERA_FRAMES_PER_S, liveFormat, recordFormat } from './formats.ts';
import { PavePort } from './pave-port.ts';
import type { VideoSocket } from './reader.ts';
import type { VideoNotice } from './report.ts';
import { SharedPicture } from './shared-picture.ts';

export interface PaveVideoOptions {
  pictures: PictureSource;
  paveHeaderBytes: PaveHeaderBytes;
  /** The only ffmpeg to try. Without it, one is looked for when the first frame is wanted. */
  ffmpegPath?: string;
  damage?: VideoDamage;
  time?: TimeSource;
  report(notice: VideoNotice): void;
}

/** Live video must be fresh: a tenth of a second in the making, and about one in the socket. */
const LIVE = { records: false, maxFramesUnderWay: 3, maxBacklogBytes: 128 * 1024 };
/** A recording must be whole: half a second rides out ffmpeg's start, and a drone holds 30 s for a slow reader. */
const RECORD = { records: true, maxFramesUnderWay: 15, maxBacklogBytes: 15_000_000 };
const UNREAD_AFTER_EXPOSURES = 5 * CAMERA_FRAMES_PER_S;

/** The video of an AR.Drone 2.0: the live stream of TCP 5555 and the recording of TCP 5553. */
export class PaveVideo {
  readonly #options: PaveVideoOptions;
  readonly #live: PavePort;
  readonly #record: PavePort;
  readonly #closing = new AbortController();
  #search: Promise<string | undefined> | undefined;
  #unreadExposures = 0;

  constructor(options: PaveVideoOptions) {
    this.#options = options;
    const { paveHeaderBytes, damage, report, time = wallClock } = options;
    const shared = { paveHeaderBytes, damage, time, findFfmpeg: () => (this.#search ??= this.#findFfmpeg()) };
    this.#live = new PavePort({ ...shared, ...LIVE, report });
    this.#record = new PavePort({
      ...shared,
      ...RECORD,
      // Those two speak of the live stream.
      report: (notice) => notice.kind === 'started' || notice.kind === 'stopped' || report(notice),
    });
  }

  /** Whether anybody is reading, and so whether exposures are worth making. */
  get wanted(): boolean {
    return this.#live.hasReader || this.#record.hasReader;
  }

  addLiveReader(socket: VideoSocket): void {
    this.#live.addReader(socket);
  }

  addRecordReader(socket: VideoSocket): void {
    this.#record.addReader(socket);
  }

  /** Never waits and never queues: an exposure that cannot be worked on now is dropped. */
  push(exposure: FrameRequest): void {
    const negative = new SharedPicture(this.#options.pictures, exposure.view);
    const recording = exposure.settings.recordsToUsb ? undefined : recordFormat(exposure.settings);
    // The recording goes first, since its picture can serve for the live one and not the reverse.
    this.#record.push(exposure, negative, recording);
    this.#live.push(exposure, negative, liveFormat(exposure.settings));

    this.#unreadExposures = recording && !this.#record.hasReader ? this.#unreadExposures + 1 : 0;
    if (this.#unreadExposures === UNREAD_AFTER_EXPOSURES) this.#options.report({ kind: 'unreadRecording' });
  }

  /** Closes every connection, and resolves when every ffmpeg has gone. */
  async close(): Promise<void> {
    this.#closing.abort('closed');
    await Promise.all([this.#live.close(), this.#record.close()]);
  }

  async #findFfmpeg(): Promise<string | undefined> {
    const { signal } = this.#closing;
    try {
      return await findFfmpeg(this.#options.ffmpegPath, signal);
    } catch (error) {
      if (!signal.aborted) this.#options.report({ kind: 'unavailable', message: (error as Error).message });
      return undefined;
    }
  }
}
