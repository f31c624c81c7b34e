import type { PaveHeaderBytes } from '../../protocol/pave.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { VideoDamage } from './damage.ts';
import type { CodedFrame } from './encoder.ts';
import type { FrameJob } from './encoder-run.ts';
import { EncoderSupervisor, type EncoderSupervisorOptions } from './encoder-supervisor.ts';
import { CAMERA_FRAMES_PER_S, type VideoFormat } from './formats.ts';
import { PaveFramer } from './pave-framer.ts';
import { Reader, type VideoSocket } from './reader.ts';
import type { VideoNotice } from './report.ts';
import type { SharedPicture } from './shared-picture.ts';

export interface PavePortOptions extends Pick<EncoderSupervisorOptions, 'findFfmpeg' | 'time' | 'maxFramesUnderWay'> {
  paveHeaderBytes: PaveHeaderBytes;
  maxBacklogBytes: number;
  /** Whether each stream is a recording, whose end is flagged. */
  records: boolean;
  damage: VideoDamage | undefined;
  report(notice: VideoNotice): void;
}

/** One TCP video port of an AR.Drone 2.0. Like the drone, it feeds one connection at a time: the newest. */
export class PavePort {
  readonly #options: PavePortOptions;
  readonly #framer: PaveFramer;
  readonly #studio: EncoderSupervisor;
  /** Oldest first. */
  #readers: Reader[] = [];
  /** The latest shot that was accepted, unless its stream has ended. */
  #latest: Omit<FrameJob, 'negative'> | undefined;
  #endsUnderWay = 0;
  #nextFrameNumber: number | undefined;
  #needsKeyFrame = false;
  #streaming = false;
  #hasNewcomer = false;
  #closed = false;

  constructor(options: PavePortOptions) {
    this.#options = options;
    this.#framer = new PaveFramer(options.paveHeaderBytes);
    this.#studio = new EncoderSupervisor({
      findFfmpeg: options.findFfmpeg,
      time: options.time,
      maxFramesUnderWay: options.maxFramesUnderWay,
      onFrame: (frame, shot) => this.#send(frame, shot),
      onLoss: () => {
        if (this.#endsUnderWay > 0) this.#endWithoutFrame();
        this.#endsUnderWay = 0;
      },
      onFailure: (message) => options.report({ kind: 'encoderFailed', message }),
    });
  }

  get hasReader(): boolean {
    return this.#readers.length > 0;
  }

  /** Takes a connection over, with its input, its errors and its closing. */
  addReader(socket: VideoSocket): void {
    const reader: Reader = new Reader(socket, {
      live: !this.#options.records,
      maxBacklogBytes: this.#options.maxBacklogBytes,
      onFirstLoss: () => this.#options.report({ kind: 'slowReader' }),
      onClose: () => this.#removeReader(reader),
    });
    if (this.#closed || socket.destroyed) {
      reader.close();
      return;
    }
    this.#readers.push(reader);
    this.#handOver();
    this.#hasNewcomer = true;
  }

  /** `format` is what the settings ask of this port, if anything. */
  push(exposure: FrameRequest, negative: SharedPicture, format: VideoFormat | undefined): void {
    if (!this.hasReader) return;
    const latest = this.#latest;
    if (this.#options.records && latest && latest.format.kind !== format?.kind) {
      this.#endRecording({ exposure, negative, format: latest.format, key: false, last: true });
    } else if (!format) {
      this.#studio.rest();
    } else if (!latest || this.#needsKeyFrame || isDue(exposure, latest.exposure, format)) {
      const key = this.#needsKeyFrame || exposure.view.camera !== latest?.exposure.view.camera;
      const shot = { exposure, format, key, last: false };
      if (!this.#studio.offer({ ...shot, negative })) return;
      this.#latest = shot;
      this.#needsKeyFrame = false;
    }
  }

  /** Closes every connection, and resolves when ffmpeg has gone. */
  close(): Promise<void> {
    this.#closed = true;
    for (const reader of this.#readers.splice(0)) reader.close();
    return this.#studio.close();
  }

  #removeReader(reader: Reader): void {
    const wasFed = reader === this.#readers.at(-1);
    this.#readers = this.#readers.filter((other) => other !== reader);
    if (!wasFed) return;
    if (this.hasReader) {
      this.#handOver();
      return;
    }
    this.#studio.rest();
    // The settings go unseen from here on, so the next reader may well find another recording.
    if (this.#options.records) this.#endWithoutFrame();
    this.#latest = undefined;
    if (this.#streaming) this.#options.report({ kind: 'stopped' });
    this.#streaming = false;
  }

  #handOver(): void {
    this.#readers.at(-1)?.rejoin();
    this.#needsKeyFrame = true;
    this.#nextFrameNumber = undefined;
  }

  #endRecording(shot: FrameJob): void {
    this.#latest = undefined;
    if (this.#studio.finish(shot)) this.#endsUnderWay++;
    else this.#endWithoutFrame();
  }

  #endWithoutFrame(): void {
    const header = this.#framer.end();
    if (header) this.#readers.at(-1)?.write(header);
  }

  #send(frame: CodedFrame, { exposure, format, last }: FrameJob): void {
    if (last) this.#endsUnderWay--;
    const reader = this.#readers.at(-1);
    if (!reader) return;
    // Parrot's SDK discards frames up to the next key frame when a number is missing, so only coded frames count.
    this.#nextFrameNumber ??= exposure.frameNumber;
    const frameNumber = this.#nextFrameNumber++;
    if (!reader.admits(frame.key)) {
      if (last) this.#endWithoutFrame();
      return;
    }
    const bytes = this.#options.damage?.toUnits(frame.bytes) ?? frame.bytes;
    reader.write(this.#framer.wrap({ ...frame, bytes }, { ...exposure, frameNumber }, format.kind, last));
    if (frame.key) this.#needsKeyFrame = false;
    if (!this.#streaming) this.#options.report({ kind: 'started' });
    this.#streaming = true;
    // Not judged on connecting: when a client reconnects at once, its old connection may be seen to close only later.
    if (this.#hasNewcomer && this.#readers.length > 1) this.#options.report({ kind: 'secondReader' });
    this.#hasNewcomer = false;
  }
}

/** Of each second's exposures, `framesPerS` are due, as evenly as can be. */
function isDue(exposure: FrameRequest, previous: FrameRequest, { framesPerS }: VideoFormat): boolean {
  const slotOf = ({ frameNumber }: FrameRequest): number =>
    Math.floor((frameNumber * framesPerS) / CAMERA_FRAMES_PER_S);
  return slotOf(exposure) !== slotOf(previous);
}
