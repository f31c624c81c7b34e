import type { CancelTimer, TimeSource } from '../time/time-source.ts';
import { BackOff } from './back-off.ts';
import type { CodedFrame } from './encoder.ts';
import { EncoderRun, type FrameJob } from './encoder-run.ts';
import { FfmpegEncoder } from './ffmpeg-encoder.ts';
import { isSameFormat, type VideoFormat } from './formats.ts';

export interface EncoderSupervisorOptions {
  /** Gives nothing if there is no ffmpeg, and will be none. */
  findFfmpeg(): Promise<string | undefined>;
  time: TimeSource;
  maxFramesUnderWay: number;
  onFrame(frame: CodedFrame, shot: FrameJob): void;
  /** Every shot in hand is lost. */
  onLoss(): void;
  onFailure(message: string): void;
}

/** However often a client changes the format, ffmpeg is started no more often than this. */
const SHORTEST_TAKE_MS = 500;
/** How long an unused ffmpeg is kept, for a client that reconnects or records again. */
const LINGER_MS = 2000;
/** A take that gets this far has put earlier failures behind it. */
const HEALTHY_FRAMES = 30;

/** Codes the shots of one port. It runs one take at a time, and starts another for a new format or after a failure. */
export class EncoderSupervisor {
  readonly #options: EncoderSupervisorOptions;
  readonly #backOff = new BackOff();
  #take: EncoderRun | undefined;
  /** The next ffmpeg waits for this, so that there is never more than one. */
  #vacated: Promise<unknown> | undefined;
  #runStartedMs = 0;
  #lingering: CancelTimer | undefined;

  constructor(options: EncoderSupervisorOptions) {
    this.#options = options;
  }

  /** Whether the shot was accepted. Nothing waits here: one that cannot be worked on now is dropped. */
  offer(shot: FrameJob): boolean {
    this.#stopLingering();
    if (this.#take?.idle && this.#isOutdated(this.#take, shot.format)) this.#endTake();
    this.#take ??= this.#startTake(shot.format);
    const take = this.#take;
    if (!take) return false;
    // A young take goes on at its old rates, and an outdated one is left to run dry.
    if (take.full || take.format.kind !== shot.format.kind || this.#isOutdated(take, shot.format)) {
      take.drop();
      return false;
    }
    take.accept(shot);
    return true;
  }

  /** Accepts the last shot of a stream even when busy, unless the take that began the stream has gone. */
  finish(shot: FrameJob): boolean {
    if (this.#take?.format.kind !== shot.format.kind) return false;
    this.#take.accept(shot);
    return true;
  }

  /** No shots are to be expected for now. */
  rest(): void {
    if (!this.#take) return;
    this.#lingering ??= this.#options.time.every(LINGER_MS, () => {
      if (!this.#take?.idle && !this.#take?.overdue) return;
      this.#endTake();
    });
  }

  /** Resolves when ffmpeg has gone. */
  async close(): Promise<void> {
    this.#endTake();
    await this.#vacated;
  }

  #isOutdated(take: EncoderRun, format: VideoFormat): boolean {
    return !isSameFormat(take.format, format) && this.#options.time.nowMs() - this.#runStartedMs >= SHORTEST_TAKE_MS;
  }

  #startTake(format: VideoFormat): EncoderRun | undefined {
    if (this.#backOff.waiting) return undefined;
    const { findFfmpeg, maxFramesUnderWay, onFrame } = this.#options;
    this.#runStartedMs = this.#options.time.nowMs();
    return new EncoderRun({
      format,
      maxFramesUnderWay,
      openEncoder: async (closing) => {
        const [path] = await Promise.all([findFfmpeg(), this.#vacated]);
        if (path) return closing.aborted ? undefined : new FfmpegEncoder(path, format);
        this.#backOff.giveUp();
        this.#endTake();
        return undefined;
      },
      onFrame,
      onFailure: (cause) => this.#fail(cause),
    });
  }

  #endTake(): void {
    this.#stopLingering();
    const take = this.#take;
    if (!take) return;
    this.#take = undefined;
    if (take.framesDone >= HEALTHY_FRAMES) this.#backOff.succeed();
    // A take closes only after its encoder's turn has come, which is after all earlier ones have closed.
    this.#vacated = take.close();
    if (!take.idle) this.#options.onLoss();
  }

  #stopLingering(): void {
    this.#lingering?.();
    this.#lingering = undefined;
  }

  #fail(cause: string): void {
    this.#endTake();
    this.#options.onFailure(this.#backOff.fail(cause));
  }
}
