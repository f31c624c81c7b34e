import type { FrameRequest } from '../core/frame-request.ts';
import { wallClock } from '../time/time-source.ts';
import type { CodedFrame, Encoder } from './encoder.ts';
import type { VideoFormat } from './formats.ts';
import type { SharedPicture } from './shared-picture.ts';

/** One picture may wait for the one before it, so that a single slow drawing costs no frame. */
const MAX_DRAWINGS = 2;
// A hang takes both to tell: a suspended process sees time pass with no exposures, and a fast one the reverse.
const HUNG_AFTER_MS = 10_000;
const HUNG_AFTER_EXPOSURES = 60;

/** An exposure on its way to becoming a frame. */
export interface FrameJob {
  exposure: FrameRequest;
  negative: SharedPicture;
  format: VideoFormat;
  /** It must become a key frame. */
  key: boolean;
  /** It ends its stream. */
  last: boolean;
}

interface TakeOptions {
  format: VideoFormat;
  maxFramesUnderWay: number;
  /** The first picture is drawn while this is awaited. It gives nothing if the signal has come first. */
  openEncoder(closing: AbortSignal): Promise<Encoder | undefined>;
  onFrame(frame: CodedFrame, shot: FrameJob): void;
  onFailure(cause: string): void;
}

/** One run of an encoder, in one format and from a key frame on: shots go in, and come out drawn, coded and in order. */
export class EncoderRun {
  readonly format: VideoFormat;
  readonly #options: TakeOptions;
  readonly #closing = new AbortController();
  readonly #encoder: Promise<Encoder | undefined>;
  /** Resolves when the latest picture has gone to the encoder. */
  #fed: Promise<unknown>;
  #framesDone = 0;
  #framesUnderWay = 0;
  #drawings = 0;
  #lastAcceptedMs = 0;
  #droppedInARow = 0;

  constructor(options: TakeOptions) {
    this.format = options.format;
    this.#options = options;
    this.#encoder = options.openEncoder(this.#closing.signal).catch((error: unknown) => {
      this.#fail(`ffmpeg could not be started (${describe(error)})`);
      return undefined;
    });
    this.#fed = this.#encoder;
  }

  get framesDone(): number {
    return this.#framesDone;
  }

  get idle(): boolean {
    return this.#framesUnderWay === 0;
  }

  get full(): boolean {
    return this.#drawings >= MAX_DRAWINGS || this.#framesUnderWay >= this.#options.maxFramesUnderWay;
  }

  /** Whether it has had work in hand for too long to be still at it. */
  get overdue(): boolean {
    return !this.idle && wallClock.nowMs() - this.#lastAcceptedMs >= HUNG_AFTER_MS;
  }

  accept(shot: FrameJob): void {
    this.#lastAcceptedMs = wallClock.nowMs();
    this.#droppedInARow = 0;
    this.#develop(shot).catch((error: unknown) => this.#fail(describe(error)));
  }

  /** Notes that a shot was turned away. */
  drop(): void {
    if (++this.#droppedInARow < HUNG_AFTER_EXPOSURES || !this.overdue) return;
    this.#fail(`the ${this.#drawings > 0 ? 'renderer' : 'encoder'} gave nothing for ${HUNG_AFTER_MS / 1000} s`);
  }

  /** No handler is called after this. */
  async close(): Promise<void> {
    this.#closing.abort();
    await (await this.#encoder)?.close();
  }

  async #develop(shot: FrameJob): Promise<void> {
    this.#framesUnderWay++;
    // A picture that is shared or scaled may be ready before an earlier one.
    const turn = Promise.all([this.#draw(shot), this.#encoder, this.#fed]);
    // Without its value, or each turn would keep all the pictures before it.
    this.#fed = turn.then(ignore, ignore);
    const [picture, encoder] = await turn;
    if (!encoder || this.#closing.signal.aborted) return;
    const frame = await encoder.encode(picture, shot.key);
    void shot.negative.release();
    if (this.#closing.signal.aborted) return;
    this.#framesUnderWay--;
    this.#framesDone++;
    this.#options.onFrame(frame, shot);
  }

  async #draw({ negative }: FrameJob): Promise<Uint8Array> {
    this.#drawings++;
    const picture = await negative.atSize(this.format.kind.size);
    this.#drawings--;
    return picture;
  }

  #fail(cause: string): void {
    if (!this.#closing.signal.aborted) this.#options.onFailure(cause);
  }
}

const ignore = (): void => {};
const describe = (error: unknown): string => (error instanceof Error ? error.message : String(error));
