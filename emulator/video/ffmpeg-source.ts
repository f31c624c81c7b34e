import { wallClock } from '../time/time-source.ts';
import type { CodedFrame, Encoder } from './encoder.ts';
import { FfmpegEncoder } from './ffmpeg-encoder.ts';
import { findFfmpeg, preferredFfmpeg } from './find-ffmpeg.ts';
import type { VideoFormat } from './formats.ts';

/** An ffmpeg that has given no frame this long after its first picture is examined, in case it never answers. */
const EXAMINE_AFTER_MS = 2000;

/** The search found no usable ffmpeg, and the user has been told why. */
export class NoFfmpegError extends Error {}

/**
 * Opens the encoders of one drone. Asking an ffmpeg whether it has libx264 takes nearly as long as getting a frame from
 * it, so the preferred one is simply started. The search runs only if that gives no H.264 frame, and at most once.
 */
export class FfmpegSource {
  readonly #explicitPath: string | undefined;
  readonly #onUnavailable: (message: string) => void;
  readonly #closing = new AbortController();
  /** The path of the ffmpeg to use, once one has given a frame or the search has begun. */
  #path: Promise<string> | undefined;

  constructor(explicitPath: string | undefined, onUnavailable: (message: string) => void) {
    this.#explicitPath = explicitPath;
    this.#onUnavailable = onUnavailable;
  }

  /**
   * Resolves with undefined if `closing` aborts first. If there is no usable ffmpeg, either this call or the encoder's
   * first frame rejects with a `NoFfmpegError`.
   */
  async open(format: VideoFormat, closing: AbortSignal): Promise<Encoder | undefined> {
    if (closing.aborted) return undefined;
    // An MPEG-4 frame would not show that libx264 is there.
    if (!this.#path && format.kind.codec === 'h264') {
      const path = preferredFfmpeg(this.#explicitPath);
      try {
        return new TrialEncoder(path, format, {
          accept: () => (this.#path ??= Promise.resolve(path)),
          search: () => this.#search(),
        });
      } catch {
        // Node throws at once for some paths that cannot be run. The search says what is wrong with them.
      }
    }
    const path = await this.#search();
    return closing.aborted ? undefined : new FfmpegEncoder(path, format);
  }

  /** Calls off the search. */
  close(): void {
    this.#closing.abort('closed');
  }

  #search(): Promise<string> {
    const { signal } = this.#closing;
    this.#path ??= findFfmpeg(this.#explicitPath, signal).catch((error: Error) => {
      if (!signal.aborted) this.#onUnavailable(error.message);
      throw new NoFfmpegError();
    });
    return this.#path;
  }
}

interface Trial {
  /** Called when the ffmpeg on trial has given a frame. */
  accept(): void;
  /** Resolves with the path of a usable ffmpeg, which may be the one on trial. */
  search(): Promise<string>;
}

/** Encodes with an ffmpeg that may be unfit. If it is, the same pictures go to the one that the search finds. */
class TrialEncoder implements Encoder {
  readonly #path: string;
  readonly #format: VideoFormat;
  readonly #trial: Trial;
  #encoder: Encoder;
  /** Resolves with the first frame, by which time `#encoder` is final. */
  #firstFrame: Promise<CodedFrame> | undefined;
  #closed = false;

  constructor(path: string, format: VideoFormat, trial: Trial) {
    this.#path = path;
    this.#format = format;
    this.#trial = trial;
    this.#encoder = new FfmpegEncoder(path, format);
  }

  encode(picture: Uint8Array, key?: boolean): Promise<CodedFrame> {
    if (this.#firstFrame) return this.#firstFrame.then(() => this.#encoder.encode(picture, key));
    this.#firstFrame = this.#encodeFirst(picture);
    return this.#firstFrame;
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#encoder.close();
  }

  async #encodeFirst(picture: Uint8Array): Promise<CodedFrame> {
    const onTrial = this.#encoder;
    // If the search rejects this ffmpeg, closing it makes the frame fail.
    const cancelExamination = wallClock.after(EXAMINE_AFTER_MS, async () => {
      if ((await this.#trial.search().catch(() => undefined)) !== this.#path) await onTrial.close();
    });
    try {
      const frame = await onTrial.encode(picture).finally(cancelExamination);
      this.#trial.accept();
      return frame;
    } catch (error) {
      if (this.#closed) throw error;
      const [path] = await Promise.all([this.#trial.search(), onTrial.close()]);
      if (this.#closed || path === this.#path) throw error;
      this.#encoder = new FfmpegEncoder(path, this.#format);
      return this.#encoder.encode(picture);
    }
  }
}
