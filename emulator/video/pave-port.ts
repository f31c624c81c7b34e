import type { PaveHeaderBytes } from '../../protocol/pave.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { VideoDamage } from './damage.ts';
import type { CodedFrame } from './encoder.ts';
import type { FrameJob } from './encoder-run.ts';
import { EncoderSupervisor, type EncoderSupervisorOptions } from './encoder-supervisor.ts';
import { CAMERA_FRAMES_PER_S, type VideoFormat } from './formats.ts';
import { PaveFramer } from './pave-framer.ts';
import type { VideoNotice } from './report.ts';
import type { SharedPicture } from './shared-picture.ts';
import { VideoReader, type VideoSocket } from './video-reader.ts';

interface PavePortOptions extends Pick<EncoderSupervisorOptions, 'ffmpeg' | 'time' | 'maxPendingFrames'> {
  paveHeaderBytes: PaveHeaderBytes;
  maxBacklogBytes: number;
  /** Whether this is the recording port, on which the last frame of each stream is flagged. */
  records: boolean;
  damage: VideoDamage | undefined;
  clientPid(): number | undefined;
  report(notice: VideoNotice): void;
}

/** One TCP video port of an AR.Drone 2.0. Like a real drone, it sends frames only to the newest connection. */
export class PavePort {
  readonly #options: PavePortOptions;
  readonly #framer: PaveFramer;
  readonly #supervisor: EncoderSupervisor;
  /** The open connections, oldest first. */
  #readers: VideoReader[] = [];
  /** The latest job that was accepted, unless its stream has ended. */
  #latest: Omit<FrameJob, 'picture'> | undefined;
  #pendingLastFrames = 0;
  #nextFrameNumber: number | undefined;
  #needsKeyFrame = false;
  #streaming = false;
  #hasNewReader = false;
  #closed = false;

  constructor(options: PavePortOptions) {
    this.#options = options;
    this.#framer = new PaveFramer(options.paveHeaderBytes);
    this.#supervisor = new EncoderSupervisor({
      ffmpeg: options.ffmpeg,
      time: options.time,
      maxPendingFrames: options.maxPendingFrames,
      onFrame: (frame, job) => this.#send(frame, job),
      onFramesLost: () => {
        if (this.#pendingLastFrames > 0) this.#endWithoutFrame();
        this.#pendingLastFrames = 0;
      },
      onFailure: (message) => options.report({ kind: 'encoderFailed', message }),
    });
  }

  get hasReader(): boolean {
    return this.#readers.length > 0;
  }

  /** Takes ownership of a connection: discards its input, and handles its errors and its closing. */
  addReader(socket: VideoSocket): void {
    const reader: VideoReader = new VideoReader(socket, {
      live: !this.#options.records,
      clientPid: this.#options.clientPid,
      maxBacklogBytes: this.#options.maxBacklogBytes,
      onFirstOverflow: () => this.#options.report({ kind: 'slowReader' }),
      onClose: () => this.#removeReader(reader),
    });
    if (this.#closed || socket.destroyed) {
      reader.close();
      return;
    }
    this.#readers.push(reader);
    this.#switchToNewestReader();
    this.#hasNewReader = true;
  }

  /** Encodes and sends a frame, if one is due. `format` is undefined if the settings give this port no stream. */
  push(request: FrameRequest, picture: SharedPicture, format: VideoFormat | undefined): void {
    if (!this.hasReader) return;
    const latest = this.#latest;
    if (this.#options.records && latest && latest.format.kind !== format?.kind) {
      this.#endRecording({ request, picture, format: latest.format, key: false, last: true });
    } else if (!format) {
      this.#supervisor.closeWhenIdle();
    } else if (!latest || this.#needsKeyFrame || isDue(request, latest.request, format)) {
      const key = this.#needsKeyFrame || request.view.camera !== latest?.request.view.camera;
      const job = { request, format, key, last: false };
      if (!this.#supervisor.offer({ ...job, picture })) return;
      this.#latest = job;
      this.#needsKeyFrame = false;
    }
  }

  /** Closes every connection, and resolves when ffmpeg has gone. */
  close(): Promise<void> {
    this.#closed = true;
    for (const reader of this.#readers.splice(0)) reader.close();
    return this.#supervisor.close();
  }

  #removeReader(reader: VideoReader): void {
    const wasNewest = reader === this.#readers.at(-1);
    this.#readers = this.#readers.filter((other) => other !== reader);
    if (!wasNewest) return;
    if (this.hasReader) {
      this.#switchToNewestReader();
      return;
    }
    this.#supervisor.closeWhenIdle();
    // End the recording here: settings are not tracked without a reader, so the next reader may find a different one.
    if (this.#options.records) this.#endWithoutFrame();
    this.#latest = undefined;
    if (this.#streaming) this.#options.report({ kind: 'stopped' });
    this.#streaming = false;
  }

  #switchToNewestReader(): void {
    this.#readers.at(-1)?.waitForKeyFrame();
    this.#needsKeyFrame = true;
    this.#nextFrameNumber = undefined;
  }

  #endRecording(job: FrameJob): void {
    this.#latest = undefined;
    if (this.#supervisor.finish(job)) this.#pendingLastFrames++;
    else this.#endWithoutFrame();
  }

  #endWithoutFrame(): void {
    const header = this.#framer.end();
    if (header) this.#readers.at(-1)?.write(header);
  }

  #send(frame: CodedFrame, { request, format, last }: FrameJob): void {
    if (last) this.#pendingLastFrames--;
    const reader = this.#readers.at(-1);
    if (!reader) return;
    // Only encoded frames are numbered, because after a gap Parrot's SDK discards frames up to the next key frame.
    this.#nextFrameNumber ??= request.frameNumber;
    const frameNumber = this.#nextFrameNumber++;
    if (!reader.admits(frame.key)) {
      if (last) this.#endWithoutFrame();
      return;
    }
    const bytes = this.#options.damage?.corruptFrame(frame.bytes) ?? frame.bytes;
    reader.write(this.#framer.wrap({ ...frame, bytes }, { ...request, frameNumber }, format.kind, last));
    if (frame.key) this.#needsKeyFrame = false;
    if (!this.#streaming) this.#options.report({ kind: 'started' });
    this.#streaming = true;
    // A second reader is reported here and not when it connects: if a client reconnects at once, the close of its old
    // connection may arrive after the new one.
    if (this.#hasNewReader && this.#readers.length > 1) this.#options.report({ kind: 'secondReader' });
    this.#hasNewReader = false;
  }
}

/** Picks `framesPerS` of each second's camera frames, spaced as evenly as possible. */
function isDue(request: FrameRequest, previous: FrameRequest, { framesPerS }: VideoFormat): boolean {
  const slotOf = ({ frameNumber }: FrameRequest): number =>
    Math.floor((frameNumber * framesPerS) / CAMERA_FRAMES_PER_S);
  return slotOf(request) !== slotOf(previous);
}
