import { P264, UVLC } from '../../protocol/vlib/headers.ts';
import type { Picture } from '../../protocol/vlib/picture.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import { pictureBytes } from '../firmware/video-bitrate.ts';
import type { PictureSource } from '../optics/view.ts';
import { RequestThread } from '../render/request-thread.ts';
import type { TimeSource } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';
import { BackOff } from './back-off.ts';
import { VIRTUAL_RENDER_OR_ENCODE_MS } from './formats.ts';
import { type CameraPicture, CHANNELS } from './vlib-picture.ts';
import type { EncodeRequest } from './vlib-worker.ts';

interface VlibVideoOptions {
  pictures: PictureSource;
  time?: TimeSource;
  send(datagram: Uint8Array): void;
  report(notice: { kind: 'encoderFailed'; message: string }): void;
}

/** The video of an AR.Drone 1.0: one datagram for each picture, in UVLC or P264. */
export class VlibVideo {
  readonly #options: VlibVideoOptions;
  readonly #backOff = new BackOff();
  readonly #thread = new RequestThread<EncodeRequest, Uint8Array>('vlib-worker.js', undefined, 'video encoder');
  /** Counts pictures sent, not camera frames, because Parrot's SDK hides P264 pictures after a gap in the numbers. */
  #frameNumber = 0;
  /** The codec and size of the picture that the client can predict from, if it has one. */
  #reference: string | undefined;
  #restarts = 0;
  #busy = false;
  #closed = false;

  constructor(options: VlibVideoOptions) {
    this.#options = options;
  }

  /** Submits a camera frame. If it cannot be worked on now, it is dropped, not queued. */
  push(request: FrameRequest): void {
    if (this.#busy || this.#closed || this.#backOff.waiting) return;
    this.#busy = true;
    void this.#encodeAndSend(request);
  }

  /** Makes the next picture sent a key picture, for a new subscriber. */
  restart(): void {
    this.#reference = undefined;
    this.#restarts++;
  }

  /** Nothing is sent after this call. Resolves when the thread has gone. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#thread.close();
  }

  async #encodeAndSend(request: FrameRequest): Promise<void> {
    try {
      const { settings } = request;
      const { time = wallClock } = this.#options;
      const channel = CHANNELS[settings.channel] ?? CHANNELS[0];
      const [picture, inset] = await time.takeTime(
        VIRTUAL_RENDER_OR_ENCODE_MS,
        Promise.all([this.#render(request, channel.main), channel.inset && this.#render(request, channel.inset)]),
      );
      const codec = settings.codec === P264.startCode ? P264.startCode : UVLC.startCode;
      const format = `${codec} ${picture.width}x${picture.height}`;
      const key = format !== this.#reference;
      const restarts = this.#restarts;
      const options = { frameNumber: this.#frameNumber, targetBytes: pictureBytes(settings, settings.framesPerS), key };
      const datagram = await time.takeTime(
        VIRTUAL_RENDER_OR_ENCODE_MS,
        this.#thread.ask({ codec, picture, inset, options }),
      );
      // A subscriber that came during the encoding has nothing to predict this picture from.
      if (this.#closed || (!key && restarts !== this.#restarts)) return;
      this.#reference = format;
      this.#frameNumber = (this.#frameNumber + 1) >>> 0;
      this.#backOff.succeed();
      this.#options.send(datagram);
    } catch (error) {
      if (!this.#closed) this.#fail(error as Error);
    } finally {
      this.#busy = false;
    }
  }

  async #render({ view }: FrameRequest, { camera, size }: CameraPicture): Promise<Picture> {
    return { ...size, yuv: await this.#options.pictures.render({ ...view, camera }, size) };
  }

  #fail(error: Error): void {
    this.restart();
    this.#options.report({ kind: 'encoderFailed', message: this.#backOff.fail(error.message) });
  }
}
