import type { Duplex } from 'node:stream';

interface ReaderWatch {
  isBehind(): boolean;
}

/** A socket that may also report the faults on its link and how its client reads, as `Connection` does. */
export type VideoSocket = Duplex & {
  readonly disturbed?: boolean;
  readonly congested?: boolean;
  watchReader?(clientPid: () => number | undefined): ReaderWatch;
};

interface VideoReaderOptions {
  /** Whether frames are dropped, rather than queued, while the link is congested or the client is behind. */
  live: boolean;
  /** A process in the client's network, if that is not the emulator's own. */
  clientPid(): number | undefined;
  /** The most unsent bytes to hold, in addition to what the operating system buffers. */
  maxBacklogBytes: number;
  onFirstOverflow(): void;
  onClose(): void;
}

/**
 * A connection to a video port. Frames are sent whole or dropped.
 * At the start and after a drop, it waits for a key frame.
 */
export class VideoReader {
  readonly #socket: VideoSocket;
  readonly #options: VideoReaderOptions;
  readonly #watch: ReaderWatch | undefined;
  #state: 'joining' | 'following' | 'behind' = 'joining';
  #overflowReported = false;

  constructor(socket: VideoSocket, options: VideoReaderOptions) {
    this.#socket = socket;
    this.#options = options;
    this.#watch = options.live ? socket.watchReader?.(options.clientPid) : undefined;
    socket.on('error', () => socket.destroy());
    socket.on('close', options.onClose);
    socket.resume();
  }

  /** Waits for the next key frame, without reporting the client as a slow reader. */
  waitForKeyFrame(): void {
    this.#state = 'joining';
  }

  /** Decides whether the next frame is sent. `key` is whether that is a key frame. */
  admits(key: boolean): boolean {
    const { writableLength: backlogBytes, disturbed, congested } = this.#socket;
    const leavesUnread = this.#watch?.isBehind() ?? false;
    if (leavesUnread || backlogBytes > this.#options.maxBacklogBytes) {
      // The client is not reported as slow if a link fault caused the backlog.
      if (!this.#overflowReported && (leavesUnread || (this.#state !== 'behind' && !disturbed))) {
        this.#options.onFirstOverflow();
        this.#overflowReported = true;
      }
      this.#state = 'behind';
    } else if (congested && this.#options.live) {
      this.waitForKeyFrame();
    } else if (key && (this.#state === 'joining' || backlogBytes === 0)) {
      this.#state = 'following';
    }
    return this.#state === 'following';
  }

  write(frame: Uint8Array): void {
    this.#socket.write(frame);
  }

  close(): void {
    this.#socket.destroy();
  }
}
