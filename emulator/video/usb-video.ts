import type { FrameRequest } from '../core/frame-request.ts';
import type { UsbRecording } from '../firmware/usb-recorder.ts';
import type { CodedFrame } from './encoder.ts';
import type { FrameJob } from './encoder-run.ts';
import { EncoderSupervisor, type EncoderSupervisorOptions } from './encoder-supervisor.ts';
import { recordFormat, type VideoFormat } from './formats.ts';
import { encodeMp4, MP4_OVERHEAD_BYTES, type Mp4Frame } from './mp4.ts';
import type { VideoNotice } from './report.ts';
import type { SharedPicture } from './shared-picture.ts';

interface UsbVideoOptions extends Pick<EncoderSupervisorOptions, 'ffmpeg' | 'time' | 'maxPendingFrames'> {
  report(notice: VideoNotice): void;
}

/** The file of one recording, until it is stored. */
interface OpenFile {
  format: VideoFormat;
  frames: Mp4Frame[];
  sizeBytes: number;
  pendingFrames: number;
  /** Whether the file has reached the emulator's limit, so that the rest of the recording is left out. */
  isCut: boolean;
}

/** Encodes the recordings that the firmware sends to the USB key, and stores each as an MP4 file when it has ended. */
export class UsbVideo {
  readonly #supervisor: EncoderSupervisor;
  readonly #report: UsbVideoOptions['report'];
  readonly #files = new Map<UsbRecording, OpenFile>();
  #running: UsbRecording | undefined;
  readonly #onSettled: (() => void)[] = [];

  constructor({ report, ...options }: UsbVideoOptions) {
    this.#report = report;
    this.#supervisor = new EncoderSupervisor({
      ...options,
      onFrame: (frame, job) => this.#add(frame, job),
      onFramesLost: () => {
        for (const file of this.#files.values()) file.pendingFrames = 0;
        this.#storeEnded();
      },
      onFailure: (message) => report({ kind: 'encoderFailed', message }),
    });
  }

  /** Call this whenever time has passed, with the recording that runs now, if any. */
  follow(recording: UsbRecording | undefined): void {
    if (recording === this.#running) return;
    this.#running = recording;
    this.#supervisor.closeWhenIdle();
    this.#storeEnded();
  }

  push(request: FrameRequest, picture: SharedPicture): void {
    const recording = request.usbRecording;
    const format = recording && recordFormat(recording);
    if (!recording || !format) return;
    const file = this.#files.get(recording) ?? this.#open(recording, format);
    if (file.isCut) return;
    const key = file.frames.length + file.pendingFrames === 0;
    if (this.#supervisor.offer({ request, picture, format, key, last: false })) file.pendingFrames++;
  }

  /** Resolves when every recording that has ended is on the key. */
  settled(): Promise<void> {
    return new Promise((resolve) => {
      this.#onSettled.push(resolve);
      this.#storeEnded();
    });
  }

  /** Resolves when ffmpeg has gone. */
  close(): Promise<void> {
    this.#files.clear();
    this.#storeEnded();
    return this.#supervisor.close();
  }

  #open(recording: UsbRecording, format: VideoFormat): OpenFile {
    const file = { format, frames: [], sizeBytes: MP4_OVERHEAD_BYTES.file, pendingFrames: 0, isCut: false };
    this.#files.set(recording, file);
    return file;
  }

  #add(frame: CodedFrame, { request: { usbRecording, frameNumber } }: FrameJob): void {
    const file = usbRecording && this.#files.get(usbRecording);
    if (!file) return;
    file.pendingFrames--;
    file.sizeBytes += frame.bytes.length + MP4_OVERHEAD_BYTES.frame;
    if (!file.isCut && file.sizeBytes > usbRecording.roomBytes()) {
      file.isCut = true;
      this.#supervisor.closeWhenIdle();
      this.#report({ kind: 'usbRecordingCut', path: usbRecording.path });
    }
    if (!file.isCut) file.frames.push({ ...frame, frameNumber });
    this.#storeEnded();
  }

  #storeEnded(): void {
    let isSettled = true;
    for (const [recording, { format, frames, pendingFrames }] of this.#files) {
      if (recording === this.#running) continue;
      if (pendingFrames > 0) {
        isSettled = false;
        continue;
      }
      this.#files.delete(recording);
      if (frames.length > 0) recording.store(encodeMp4(frames, format.kind.size));
    }
    if (isSettled) for (const resolve of this.#onSettled.splice(0)) resolve();
  }
}
