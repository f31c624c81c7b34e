// PaVE, the framing of AR.Drone 2.0 video on TCP: a little-endian header, then one coded frame.
// The first 52 bytes are as in the SDK's video_encapsulation.h; the meaning of the rest is inferred from real streams.

/** The header sizes that real drones send. Later firmware has a longer header. */
export type PaveHeaderBytes = 64 | 68 | 76;

/** The codec ids of a PaVE header. They differ from the values of the `video:video_codec` key. */
export const PAVE_CODEC = { unknown: 0, uvlc: 1, p264: 2, mpeg4: 3, h264: 4 } as const;
export const PAVE_FRAME_TYPE = { unknown: 0, idr: 1, intra: 2, predicted: 3, headersOnly: 4 } as const;
export const PAVE_CONTROL = { advertisement: 1, lastFrame: 2 } as const;

export interface PaveFrame {
  /** 3 with a 76-byte header, otherwise 2. */
  version: number;
  /** One of `PAVE_CODEC`. */
  codec: number;
  headerBytes: number;
  codedWidth: number;
  codedHeight: number;
  displayWidth: number;
  displayHeight: number;
  frameNumber: number;
  timestampMs: number;
  totalChunks: number;
  chunkIndex: number;
  /** One of `PAVE_FRAME_TYPE`. */
  frameType: number;
  /** Bits of `PAVE_CONTROL`. The last frame of a stream may have no payload. */
  control: number;
  /** The total size of all earlier payloads, not counting their parameter sets (SPS and PPS). */
  bytePosition: number;
  streamId: number;
  totalSlices: number;
  sliceIndex: number;
  /** The sizes of the parameter sets that open the payload, each with its start code. */
  spsBytes: number;
  ppsBytes: number;
  /** Real drones repeat the payload's size here. */
  advertisedBytes: number;
  /**
   * Version 2 holds the major control state alone; version 3 holds major << 16. A 64-byte header has neither this field
   * nor the angles, which then read as 0.
   */
  controlState: number;
  /** Pitch is assumed to come before roll, as it does in navdata. */
  pitchRad: number;
  rollRad: number;
  yawRad: number;
  payload: Uint8Array;
}

interface NumberType {
  read(bytes: Buffer, offset: number): number;
  write(bytes: Buffer, offset: number, value: number): void;
}

const unsigned = (size: number): NumberType => ({
  read: (bytes, offset) => bytes.readUIntLE(offset, size),
  write: (bytes, offset, value) => bytes.writeUIntLE(value, offset, size),
});
const [u8, u16, u32] = [unsigned(1), unsigned(2), unsigned(4)];
const u64: NumberType = {
  read: (bytes, offset) => Number(bytes.readBigUInt64LE(offset)),
  write: (bytes, offset, value) => bytes.writeBigUInt64LE(BigInt(value), offset),
};
const f32: NumberType = {
  read: (bytes, offset) => bytes.readFloatLE(offset),
  write: (bytes, offset, value) => bytes.writeFloatLE(value, offset),
};

type Header = Omit<PaveFrame, 'payload'>;

const SIGNATURE = Buffer.from('PaVE');
const HEADER_SIZE_OFFSET = 6;
const PAYLOAD_SIZE_OFFSET = 8;
const MIN_HEADER_BYTES = 64;
// These limits are far above anything that a drone sends. They tell a real header from a signature that occurs by
// chance, and they bound the parser's memory.
const MAX_HEADER_BYTES = 128;
const MAX_PAYLOAD_BYTES = 4 * 1024 * 1024;

const LAYOUT: Record<keyof Header, { offset: number; type: NumberType; fromHeaderBytes?: PaveHeaderBytes }> = {
  version: { offset: 4, type: u8 },
  codec: { offset: 5, type: u8 },
  headerBytes: { offset: HEADER_SIZE_OFFSET, type: u16 },
  codedWidth: { offset: 12, type: u16 },
  codedHeight: { offset: 14, type: u16 },
  displayWidth: { offset: 16, type: u16 },
  displayHeight: { offset: 18, type: u16 },
  frameNumber: { offset: 20, type: u32 },
  timestampMs: { offset: 24, type: u32 },
  totalChunks: { offset: 28, type: u8 },
  chunkIndex: { offset: 29, type: u8 },
  frameType: { offset: 30, type: u8 },
  control: { offset: 31, type: u8 },
  bytePosition: { offset: 32, type: u64 },
  streamId: { offset: 40, type: u16 },
  totalSlices: { offset: 42, type: u8 },
  sliceIndex: { offset: 43, type: u8 },
  spsBytes: { offset: 44, type: u8 },
  ppsBytes: { offset: 45, type: u8 },
  advertisedBytes: { offset: 48, type: u32 },
  controlState: { offset: 52, type: u32, fromHeaderBytes: 68 },
  pitchRad: { offset: 56, type: f32, fromHeaderBytes: 68 },
  rollRad: { offset: 60, type: f32, fromHeaderBytes: 68 },
  yawRad: { offset: 64, type: f32, fromHeaderBytes: 68 },
};
const FIELDS = Object.entries(LAYOUT).map(([name, field]) => ({
  name: name as keyof Header,
  fromHeaderBytes: MIN_HEADER_BYTES,
  ...field,
}));

const isPlausible = (headerBytes: number, payloadBytes: number): boolean =>
  headerBytes >= MIN_HEADER_BYTES && headerBytes <= MAX_HEADER_BYTES && payloadBytes <= MAX_PAYLOAD_BYTES;

/** Header and payload in one buffer. Throws a `RangeError` for a value that does not fit its field. */
export function encodePave(frame: PaveFrame): Buffer {
  const { headerBytes, payload } = frame;
  if (!isPlausible(headerBytes, payload.length)) {
    throw new RangeError(
      `A PaVE frame cannot have a header of ${headerBytes} bytes and a payload of ${payload.length}. ` +
        `Use a header of 64, 68 or 76 bytes and a payload of at most ${MAX_PAYLOAD_BYTES}.`,
    );
  }
  const bytes = Buffer.alloc(headerBytes + payload.length);
  bytes.set(SIGNATURE);
  bytes.writeUInt32LE(payload.length, PAYLOAD_SIZE_OFFSET);
  for (const { name, offset, type, fromHeaderBytes } of FIELDS) {
    if (headerBytes >= fromHeaderBytes) type.write(bytes, offset, frame[name]);
  }
  bytes.set(payload, headerBytes);
  return bytes;
}

/** Every whole frame in a recording. Use `PaveParser` for a live stream, or to learn what was skipped. */
export function decodePave(bytes: Uint8Array): PaveFrame[] {
  return new PaveParser().push(bytes);
}

/**
 * Splits a stream into frames, wherever its chunks end. It skips bytes that are not a frame, and buffers at most one
 * frame.
 */
export class PaveParser {
  /** One buffer with spare capacity. A list of chunks would cost about a hundred bytes per chunk, however small. */
  #held = Buffer.alloc(0);
  #heldBytes = 0;
  #neededBytes = MIN_HEADER_BYTES;
  #skippedBytes = 0;

  /** How many bytes have been skipped because they belonged to no frame. */
  get skippedBytes(): number {
    return this.#skippedBytes;
  }

  /** How many bytes are buffered until the rest of their frame arrives. */
  get pendingBytes(): number {
    return this.#heldBytes;
  }

  /** Returns the frames that this chunk completes. They share no memory with the chunk. */
  push(chunk: Uint8Array): PaveFrame[] {
    if (this.#heldBytes + chunk.length > this.#held.length) {
      this.#held = Buffer.concat([this.#held], 2 * this.#heldBytes + chunk.length);
    }
    this.#held.set(chunk, this.#heldBytes);
    this.#heldBytes += chunk.length;
    if (this.#heldBytes < this.#neededBytes) return [];

    const frames: PaveFrame[] = [];
    let rest = this.#held.subarray(0, this.#heldBytes);
    for (;;) {
      const start = findHeader(rest);
      this.#skippedBytes += start;
      rest = rest.subarray(start);
      this.#neededBytes = MIN_HEADER_BYTES;
      if (rest.length < this.#neededBytes) break;
      this.#neededBytes = rest.readUInt16LE(HEADER_SIZE_OFFSET) + rest.readUInt32LE(PAYLOAD_SIZE_OFFSET);
      if (rest.length < this.#neededBytes) break;
      frames.push(readFrame(rest.subarray(0, this.#neededBytes)));
      rest = rest.subarray(this.#neededBytes);
    }
    this.#held = Buffer.from(rest);
    this.#heldBytes = rest.length;
    return frames;
  }
}

/** The first offset that holds a plausible header, or may do so once more bytes have come. */
function findHeader(bytes: Buffer): number {
  for (let at = bytes.indexOf(SIGNATURE); at >= 0; at = bytes.indexOf(SIGNATURE, at + 1)) {
    if (at + MIN_HEADER_BYTES > bytes.length) return at;
    if (isPlausible(bytes.readUInt16LE(at + HEADER_SIZE_OFFSET), bytes.readUInt32LE(at + PAYLOAD_SIZE_OFFSET))) {
      return at;
    }
  }
  return Math.max(0, bytes.length - SIGNATURE.length + 1);
}

function readFrame(bytes: Buffer): PaveFrame {
  const headerBytes = bytes.readUInt16LE(HEADER_SIZE_OFFSET);
  const header = {} as Header;
  for (const { name, offset, type, fromHeaderBytes } of FIELDS) {
    header[name] = headerBytes >= fromHeaderBytes ? type.read(bytes, offset) : 0;
  }
  return { ...header, payload: bytes.subarray(headerBytes) };
}
