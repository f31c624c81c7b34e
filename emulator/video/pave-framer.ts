// ffmpeg, and so every client that pipes the port into it, does not know PaVE and reads the headers as video. If a
// header happens to contain the start code 00 00 01, the bytes after it are parsed as a NAL unit, which can break the
// picture or the whole connection. So fields that need not be exact are adjusted to avoid such values: times by a
// millisecond or two, angles in their lowest bits, and sizes by zero padding after the slice, which H.264 allows (annex
// B.1) and MPEG-4 decoders skip.
// For the first six days of frame numbers, the other fields can only form units of type 0, which decoders skip.
import { encodePave, PAVE_CODEC, PAVE_CONTROL, PAVE_FRAME_TYPE, type PaveHeaderBytes } from '../../protocol/pave.ts';
import type { FrameRequest } from '../core/frame-request.ts';
import type { CodedFrame } from './encoder.ts';
import { codedSize, type StreamKind } from './formats.ts';

/**
 * A stream id is a counter followed by the two bits of `idSuffix`, and is below 256.
 * Real drones were seen to send 1 and 5.
 */
const MAX_STREAM_COUNT = 63;
// Key frames are padded to this size. ffmpeg guesses the format from this many bytes, and gives up if they contain
// several headers.
// A real key frame has sensor noise and is five times as long, but a rendered blank wall can be shorter.
const MIN_KEY_FRAME_BYTES = 2048;
const NO_FRAME: CodedFrame = { key: false, spsBytes: 0, ppsBytes: 0, bytes: new Uint8Array(0) };

type FrameMetadata = Omit<FrameRequest, 'view' | 'settings' | 'usbRecording'>;

/** Wraps encoded frames in PaVE headers, and keeps track of the stream id and the byte position. */
export class PaveFramer {
  readonly #headerBytes: PaveHeaderBytes;
  #streamCount = 0;
  #bytePosition = 0;
  /** The latest frame of the stream that is open. */
  #latest: { request: FrameMetadata; kind: StreamKind } | undefined;

  constructor(headerBytes: PaveHeaderBytes) {
    this.#headerBytes = headerBytes;
  }

  /** Ends the open stream, if there is one, with a header that has no payload. */
  end(): Buffer | undefined {
    if (!this.#latest) return undefined;
    const { request, kind } = this.#latest;
    return this.wrap(NO_FRAME, { ...request, frameNumber: request.frameNumber + 1 }, kind, true);
  }

  /** Adds the header to a frame. A new stream starts when `kind` changes, and after a frame marked `last`. */
  wrap(frame: CodedFrame, request: FrameMetadata, kind: StreamKind, last = false): Buffer {
    if (kind !== this.#latest?.kind) {
      this.#streamCount = (this.#streamCount % MAX_STREAM_COUNT) + 1;
      this.#bytePosition = 0;
    }
    this.#latest = last ? undefined : { request, kind };

    const { key, spsBytes, ppsBytes } = frame;
    const positionAfter = (payloadBytes: number): number => this.#bytePosition + payloadBytes - spsBytes - ppsBytes;
    let payloadBytes = Math.max(frame.bytes.length, key ? MIN_KEY_FRAME_BYTES : 0);
    while (formsStartCode(payloadBytes) || formsStartCode(positionAfter(payloadBytes))) payloadBytes++;

    const version = this.#headerBytes === 76 ? 3 : 2;
    const bytes = encodePave({
      version,
      codec: PAVE_CODEC[kind.codec],
      headerBytes: this.#headerBytes,
      codedWidth: codedSize(kind).width,
      codedHeight: codedSize(kind).height,
      displayWidth: kind.size.width,
      displayHeight: kind.size.height,
      frameNumber: request.frameNumber >>> 0,
      timestampMs: safeInteger(Math.round(request.timeMs) >>> 0),
      totalChunks: 1,
      chunkIndex: 0,
      frameType: key ? PAVE_FRAME_TYPE.idr : PAVE_FRAME_TYPE.predicted,
      control: last ? PAVE_CONTROL.lastFrame : 0,
      bytePosition: this.#bytePosition,
      streamId: (this.#streamCount << 2) | kind.idSuffix,
      totalSlices: 1,
      sliceIndex: 0,
      spsBytes,
      ppsBytes,
      advertisedBytes: payloadBytes,
      // Real headers carry only the major state: in the high 16 bits in version 3, and in the low 16 in version 2.
      controlState: (request.controlState >>> 16) * (version === 3 ? 0x10000 : 1),
      pitchRad: safeFloat(request.attitude.pitchRad),
      rollRad: safeFloat(request.attitude.rollRad),
      yawRad: safeFloat(request.attitude.yawRad),
      payload: Buffer.concat([frame.bytes], payloadBytes),
    });
    this.#bytePosition = positionAfter(payloadBytes);
    return bytes;
  }
}

/** Whether the low 32 bits, written little-endian after zeros, would hold 00 00 01. */
function formsStartCode(value: number): boolean {
  return (
    (value & 0xff) === 1 || (value & 0xffff) === 0x100 || (value & 0xffffff) === 0x10000 || value >>> 8 === 0x10000
  );
}

function safeInteger(value: number): number {
  let safe = value;
  while (formsStartCode(safe)) safe++;
  return safe;
}

function safeFloat(value: number): number {
  const float = Float32Array.of(value);
  const bits = new Uint32Array(float.buffer);
  bits[0] = safeInteger(bits[0]);
  return float[0];
}
