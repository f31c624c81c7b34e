export interface CodedFrame {
  /** Whether this is a key frame, at which a decoder can start. */
  key: boolean;
  /** The sizes of the H.264 parameter sets at the start of `bytes`, or 0 if there are none. */
  spsBytes: number;
  ppsBytes: number;
  bytes: Uint8Array;
}

/** Encodes a sequence of pictures in one format, beginning with a key frame. */
export interface Encoder {
  /**
   * Encodes a planar YUV 4:2:0 picture. `key` forces a key frame.
   * Frames come back in order. After one failure, every call fails.
   */
  encode(picture: Uint8Array, key?: boolean): Promise<CodedFrame>;
  /** Resolves when the encoder's process has exited. */
  close(): Promise<void>;
}
