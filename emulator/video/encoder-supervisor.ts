import type { CancelTimer, TimeSource } from '../time/time-source.ts';
import { BackOff } from './back-off.ts';
import type { CodedFrame } from './encoder.ts';
import { EncoderRun, type FrameJob } from './encoder-run.ts';
import type { FfmpegSource } from './ffmpeg-source.ts';
import { isSameFormat, type VideoFormat } from './formats.ts';

export interface EncoderSupervisorOptions {
  ffmpeg: FfmpegSource;
  time: TimeSource;
  maxPendingFrames: number;
  onFrame(frame: CodedFrame, job: FrameJob): void;
  /** Called when an encoder is closed with jobs still pending. Those frames are lost. */
  onFramesLost(): void;
  onFailure(message: string): void;
}

/** However often a client changes the format, ffmpeg is started no more often than this. */
const MIN_RUN_MS = 500;
/** How long an unused ffmpeg is kept, for a client that reconnects or records again. */
const LINGER_MS = 2000;
/** A run that encodes this many frames resets the back-off. */
const HEALTHY_FRAMES = 30;

/**
 * Encodes the frames of one port. It runs one encoder at a time, and replaces it for a new format or after a failure.
 */
export class EncoderSupervisor {
  readonly #options: EncoderSupervisorOptions;
  readonly #backOff = new BackOff();
  #run: EncoderRun | undefined;
  /** Resolves when the previous ffmpeg has exited. The next one waits for this, so that only one runs at a time. */
  #previousRunClosed: Promise<unknown> | undefined;
  #runStartedMs = 0;
  #cancelLinger: CancelTimer | undefined;

  constructor(options: EncoderSupervisorOptions) {
    this.#options = options;
  }

  /** Returns whether the job was accepted. A job that cannot be started now is dropped, not queued. */
  offer(job: FrameJob): boolean {
    this.#stopLingering();
    if (this.#run?.idle && this.#isOutdated(this.#run, job.format)) this.#endRun();
    this.#run ??= this.#startRun(job.format);
    const run = this.#run;
    if (!run) return false;
    // An encoder that has just started keeps its frame rate and bitrate. One that is to be replaced gets no new jobs,
    // and first finishes the frames that it has.
    if (run.full || run.format.kind !== job.format.kind || this.#isOutdated(run, job.format)) {
      run.drop();
      return false;
    }
    run.accept(job);
    return true;
  }

  /** Accepts the last job of a stream even when busy. Returns false if no encoder of that kind is running. */
  finish(job: FrameJob): boolean {
    if (this.#run?.format.kind !== job.format.kind) return false;
    this.#run.accept(job);
    return true;
  }

  /** Closes the encoder after `LINGER_MS`, once it is idle or hung, unless another job is offered first. */
  closeWhenIdle(): void {
    if (!this.#run) return;
    this.#cancelLinger ??= this.#options.time.every(LINGER_MS, () => {
      if (!this.#run?.idle && !this.#run?.overdue) return;
      this.#endRun();
    });
  }

  /** Resolves when ffmpeg has gone. */
  async close(): Promise<void> {
    this.#endRun();
    await this.#previousRunClosed;
  }

  #isOutdated(run: EncoderRun, format: VideoFormat): boolean {
    return !isSameFormat(run.format, format) && this.#options.time.nowMs() - this.#runStartedMs >= MIN_RUN_MS;
  }

  #startRun(format: VideoFormat): EncoderRun | undefined {
    if (this.#backOff.waiting) return undefined;
    const { ffmpeg, maxPendingFrames, onFrame } = this.#options;
    this.#runStartedMs = this.#options.time.nowMs();
    return new EncoderRun({
      time: this.#options.time,
      format,
      maxPendingFrames,
      openEncoder: async (closing) => {
        await this.#previousRunClosed;
        return ffmpeg.open(format, closing);
      },
      onFrame,
      onFailure: (cause) => this.#fail(cause),
      onNoFfmpeg: () => {
        this.#backOff.giveUp();
        this.#endRun();
      },
    });
  }

  #endRun(): void {
    this.#stopLingering();
    const run = this.#run;
    if (!run) return;
    this.#run = undefined;
    if (run.framesDone >= HEALTHY_FRAMES) this.#backOff.succeed();
    // Each run waits for the previous one to close, so this promise covers all earlier runs too.
    this.#previousRunClosed = run.close();
    if (!run.idle) this.#options.onFramesLost();
  }

  #stopLingering(): void {
    this.#cancelLinger?.();
    this.#cancelLinger = undefined;
  }

  #fail(cause: string): void {
    this.#endRun();
    this.#options.onFailure(this.#backOff.fail(cause));
  }
}
