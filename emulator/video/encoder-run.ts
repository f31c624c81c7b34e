import type { FrameRequest } from '../core/frame-request.ts';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import type { CodedFrame, Encoder } from './encoder.ts';
import { NoFfmpegError } from './ffmpeg-source.ts';
import type { VideoFormat } from './formats.ts';
import { VIRTUAL_RENDER_OR_ENCODE_MS } from './formats.ts';
import type { SharedPicture } from './shared-picture.ts';

/** A second picture may queue behind the one being rendered, so that one slow render does not drop a frame. */
const MAX_PENDING_RENDERS = 2;
// A run counts as hung only when both limits are reached. In a suspended process time passes without dropped frames,
// and in a fast simulation many frames are dropped in little time.
const HUNG_AFTER_MS = 10_000;
const HUNG_AFTER_DROPPED_FRAMES = 60;

/** One frame to be rendered and encoded. */
export interface FrameJob {
  request: FrameRequest;
  picture: SharedPicture;
  format: VideoFormat;
  /** Whether it must be encoded as a key frame. */
  key: boolean;
  /** Whether it is the last frame of its stream. */
  last: boolean;
}

interface EncoderRunOptions {
  format: VideoFormat;
  time: TimeSource;
  maxPendingFrames: number;
  /** Starts the encoder while the first picture renders. Resolves with undefined if `closing` aborts first. */
  openEncoder(closing: AbortSignal): Promise<Encoder | undefined>;
  onFrame(frame: CodedFrame, job: FrameJob): void;
  onFailure(cause: string): void;
  /** Called instead of `onFailure` if the machine has no usable ffmpeg. */
  onNoFfmpeg(): void;
}

/** One encoder process with a fixed format. It renders and encodes jobs in order, starting with a key frame. */
export class EncoderRun {
  readonly format: VideoFormat;
  readonly #options: EncoderRunOptions;
  readonly #closing = new AbortController();
  readonly #encoder: Promise<Encoder | undefined>;
  /** Resolves when the latest picture has gone to the encoder. */
  #previousJobReady: Promise<unknown>;
  #framesDone = 0;
  #pendingFrames = 0;
  #pendingRenders = 0;
  #lastAcceptedMs = 0;
  #droppedInARow = 0;

  constructor(options: EncoderRunOptions) {
    this.format = options.format;
    this.#options = options;
    this.#encoder = options.openEncoder(this.#closing.signal).catch((error: unknown) => {
      this.#failWith(error, `ffmpeg could not be started (${describe(error)})`);
      return undefined;
    });
    this.#previousJobReady = this.#encoder;
  }

  get framesDone(): number {
    return this.#framesDone;
  }

  get idle(): boolean {
    return this.#pendingFrames === 0;
  }

  get full(): boolean {
    return this.#pendingRenders >= MAX_PENDING_RENDERS || this.#pendingFrames >= this.#options.maxPendingFrames;
  }

  /** Whether frames are pending and no job has been accepted for `HUNG_AFTER_MS`. */
  get overdue(): boolean {
    return !this.idle && wallClock.nowMs() - this.#lastAcceptedMs >= HUNG_AFTER_MS;
  }

  accept(job: FrameJob): void {
    this.#lastAcceptedMs = wallClock.nowMs();
    this.#droppedInARow = 0;
    this.#renderAndEncode(job).catch((error: unknown) => this.#failWith(error));
  }

  /** Counts a dropped job, and reports a failure if the run has hung. */
  drop(): void {
    if (++this.#droppedInARow < HUNG_AFTER_DROPPED_FRAMES || !this.overdue) return;
    this.#fail(`the ${this.#pendingRenders > 0 ? 'renderer' : 'encoder'} gave nothing for ${HUNG_AFTER_MS / 1000} s`);
  }

  /** No handler is called after this. */
  async close(): Promise<void> {
    this.#closing.abort();
    await (await this.#encoder)?.close();
  }

  async #renderAndEncode(job: FrameJob): Promise<void> {
    this.#pendingFrames++;
    // Waiting for the previous job keeps the order: a shared or scaled picture may be ready before an earlier one.
    const ready = Promise.all([this.#render(job), this.#encoder, this.#previousJobReady]);
    // The value is discarded, or each promise in the chain would keep all earlier pictures in memory.
    this.#previousJobReady = ready.then(ignore, ignore);
    const [pixels, encoder] = await ready;
    if (!encoder || this.#closing.signal.aborted) return;
    const frame = await this.#options.time.takeTime(VIRTUAL_RENDER_OR_ENCODE_MS, encoder.encode(pixels, job.key));
    void job.picture.release();
    if (this.#closing.signal.aborted) return;
    this.#pendingFrames--;
    this.#framesDone++;
    this.#options.onFrame(frame, job);
  }

  async #render({ picture }: FrameJob): Promise<Uint8Array> {
    this.#pendingRenders++;
    // The encoder's start counts as a part of the first picture's time.
    const [pixels] = await this.#options.time.takeTime(
      VIRTUAL_RENDER_OR_ENCODE_MS,
      Promise.all([picture.atSize(this.format.kind.size), this.#encoder]),
    );
    this.#pendingRenders--;
    return pixels;
  }

  #failWith(error: unknown, cause = describe(error)): void {
    if (!(error instanceof NoFfmpegError)) this.#fail(cause);
    else if (!this.#closing.signal.aborted) this.#options.onNoFfmpeg();
  }

  #fail(cause: string): void {
    if (!this.#closing.signal.aborted) this.#options.onFailure(cause);
  }
}

const ignore = (): void => {};
const describe = (error: unknown): string => (error instanceof Error ? error.message : String(error));
