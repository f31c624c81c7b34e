import { UVLC } from '../../protocol/vlib/headers.ts';
import type { Board, Subscriber } from './board.ts';
import { LINK_LOST_MS } from './link.ts';
import { readBitrateSettings } from './video-bitrate.ts';

/**
 * Tracks who receives the UDP video of an AR.Drone 1.0: the last sender to the video port, until the client goes
 * silent.
 */
export class VideoSubscription {
  /** Each new subscriber gets a new object, so that the encoder can tell when to send a key frame. */
  subscriber: Subscriber | undefined;
  readonly #board: Board;
  #lastWakeMs = 0;

  constructor(board: Board) {
    this.#board = board;
  }

  wake(from: Subscriber): void {
    const { subscriber } = this;
    this.#lastWakeMs = this.#board.clock.clientMs;
    if (subscriber && (['address', 'port', 'delivery'] as const).every((key) => subscriber[key] === from[key])) return;
    this.subscriber = from;
    if (!subscriber) this.#board.journal.report({ type: 'video', streaming: true });
    this.reconfigure();
  }

  /** Call this after the configuration has changed. */
  reconfigure(): void {
    if (!this.subscriber) return;
    const { config } = this.#board;
    const { bitrateMode } = readBitrateSettings(config);
    if (config.number('video:video_codec') !== UVLC.startCode || bitrateMode === 'off') return;
    this.#board.journal.addFinding('uvlc-bitrate-control', `UVLC was streamed with ${bitrateMode} bitrate control.`);
  }

  /** `linked` is whether the client's link on the command and navdata ports is still up. */
  tick(linked: boolean): void {
    if (!linked && this.#board.clock.clientMs - this.#lastWakeMs >= LINK_LOST_MS) this.end();
  }

  end(): void {
    if (!this.subscriber) return;
    this.subscriber = undefined;
    this.#board.journal.report({ type: 'video', streaming: false });
  }
}
