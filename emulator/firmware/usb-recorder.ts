import { STEP_S } from '../../physics/maths.ts';
import type { Board } from './board.ts';
import { FileError } from './file-tree.ts';
import { USB_FOLDER } from './usb-key.ts';
import { usableKbitPerS } from './video-bitrate.ts';

/** The values of `video:video_codec` that make a recording beside the live stream. */
const RECORDING_CODECS = [130, 136];
/** With no more room than this, a recording goes to the client instead (developer guide, section 8.8). */
const RESERVE_KILOBYTES = 100_000;
const LAST_FILE_INDEX = 999;
/** How long a client may take over the writes that start a recording. */
const START_WITHIN_MS = 5000;

/** One recording to the key. The firmware decides when it runs, and the emulator's video makes its file. */
export interface UsbRecording {
  readonly path: string;
  readonly codec: number;
  readonly recordKbitPerS: number;
  /** The size of the largest file that can be stored now. */
  roomBytes(): number;
  /** Is called some time after the recording has ended, or never if nothing renders video. */
  store(mp4: Uint8Array): void;
}

/** What navdata reports about a key that is plugged in. */
export interface UsbStatus {
  isRecording: boolean;
  isFull: boolean;
  freeKilobytes: number;
  remainingS: number;
}

/**
 * Records to the USB key while `video:video_on_usb` is TRUE, the codec is one that records, and the userbox is started.
 * The order of the writes does not matter: Parrot's SDK changes the codec first, unless a take-off has started the
 * userbox already.
 */
export class UsbRecorder {
  readonly #board: Board;
  #running: { recording: UsbRecording; isLost: boolean } | undefined;
  /** When the client is told that what it has written starts no recording. */
  #startDueMs = Infinity;
  /** Whether all but the userbox was ready for a recording at the last tick. */
  #wasReady = false;

  constructor(board: Board) {
    this.#board = board;
  }

  get recording(): UsbRecording | undefined {
    return this.#running?.recording;
  }

  /** Whether a recording goes to the key, and not to the client. */
  get takesRecordings(): boolean {
    const { config, impairments } = this.#board;
    return impairments.usbKey !== undefined && config.flag('video:video_on_usb') && !this.#isFull;
  }

  get status(): UsbStatus | undefined {
    if (!this.#board.impairments.usbKey) return undefined;
    const [isFull, freeKilobytes] = [this.#isFull, Math.floor(this.#freeKilobytes)];
    const kbitPerS = this.recording?.recordKbitPerS ?? this.#nextKbitPerS;
    // Parrot's SDK expects a recording on the key whenever the remaining time is above 0.
    const remainingS = isFull ? 0 : Math.floor((8 * freeKilobytes) / kbitPerS);
    return { isRecording: this.recording !== undefined, isFull, freeKilobytes, remainingS };
  }

  /** Call this at each write of `video:video_on_usb`. TRUE is its default, so a client that sends it expects more. */
  onVideoOnUsbWritten(): void {
    const asks = this.#board.config.flag('video:video_on_usb') && !this.#running;
    this.#startDueMs = asks ? this.#board.clock.clientMs + START_WITHIN_MS : Infinity;
  }

  tick(isUserboxStarted: boolean): void {
    const { config, clock, impairments, media } = this.#board;
    if (!impairments.usbKey) this.lose();
    const codec = this.takesRecordings ? config.number('video:video_codec') : 0;
    if (this.recording && (this.recording.codec !== codec || !isUserboxStarted)) this.#end('stop');
    const isReady = RECORDING_CODECS.includes(codec) && !this.#isFull;
    if (isReady !== this.#wasReady) this.#startDueMs = isReady ? clock.clientMs + START_WITHIN_MS : Infinity;
    this.#wasReady = isReady;
    if (isReady && isUserboxStarted && !this.recording) this.#start(codec);
    if (this.recording) media.usbKey.recordedKilobytes += (this.recording.recordKbitPerS / 8) * STEP_S;
    if (clock.clientMs >= this.#startDueMs) this.#reportNoStart(isUserboxStarted);
  }

  /** Ends the recording without a file, as when the key is pulled or the power fails before the MP4 has its index. */
  lose(): void {
    if (!this.#running) return;
    this.#running.isLost = true;
    this.#end('lost');
  }

  get #freeKilobytes(): number {
    const { impairments, media } = this.#board;
    return Math.max(0, (impairments.usbKey?.freeKilobytes ?? 0) - media.usbKey.recordedKilobytes);
  }

  /** A recording that has started may use the reserve. */
  get #isFull(): boolean {
    return this.#freeKilobytes <= (this.#running ? 0 : RESERVE_KILOBYTES);
  }

  get #nextKbitPerS(): number {
    return usableKbitPerS(this.#board.config.number('video:bitrate_storage'));
  }

  #start(codec: number): void {
    const { config, journal, media } = this.#board;
    const index = (Math.max(config.number('video:video_file_index'), 0) % LAST_FILE_INDEX) + 1;
    config.set('video:video_file_index', String(index));
    const path = `${USB_FOLDER}/video_${String(index).padStart(3, '0')}.mp4`;
    const { files } = media.usbKey;
    const store = (mp4: Uint8Array): void => {
      try {
        if (!running.isLost) files.write(path, mp4);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        journal.addFinding('usb-recording-cut', `${path} could not be written: ${error.message}.`);
      }
    };
    const recording = { path, codec, recordKbitPerS: this.#nextKbitPerS, roomBytes: () => files.freeBytes, store };
    const running = { recording, isLost: false };
    this.#running = running;
    this.#startDueMs = Infinity;
    journal.report({ type: 'usbRecording', did: 'start', path });
    journal.addFinding('live-video-is-mpeg4', `While ${path} is recorded, the live stream is MPEG-4 and not H.264.`);
  }

  #end(did: 'stop' | 'lost'): void {
    if (this.recording) this.#board.journal.report({ type: 'usbRecording', did, path: this.recording.path });
    this.#running = undefined;
  }

  #reportNoStart(isUserboxStarted: boolean): void {
    const { config, impairments, journal } = this.#board;
    this.#startDueMs = Infinity;
    const reasons = [
      !impairments.usbKey && 'no key is plugged in',
      impairments.usbKey && this.#isFull && `the key has ${RESERVE_KILOBYTES / 1000} MB or less free`,
      !RECORDING_CODECS.includes(config.number('video:video_codec')) && 'video:video_codec is not 130 or 136',
      !isUserboxStarted && 'the userbox is not started',
    ].filter(Boolean);
    journal.addFinding('usb-recording-not-started', `Nothing is recorded to a USB key: ${reasons.join(', and ')}.`);
  }
}
