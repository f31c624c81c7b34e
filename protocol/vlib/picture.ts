// The types shared by the AR.Drone 1.0's two codecs, UVLC and P264. Parrot calls the pair VLIB.

/** Planar 4:2:0 (Y, then Cb, then Cr) without padding. Clients read it as full-range BT.601. */
export interface Picture {
  width: number;
  height: number;
  yuv: Uint8Array;
}

export interface DecodedPicture extends Picture {
  frameNumber: number;
}

export interface EncodeOptions {
  /** The previous picture's number plus 1, modulo 2^32. */
  frameNumber: number;
  /** The size to stay within. Without it, the drone's fixed quantiser is used. */
  targetBytes?: number;
  /** Asks for a key picture, which needs no earlier one. In UVLC every picture is a key picture. */
  key?: boolean;
}

export interface CodedPicture {
  /** One UDP payload. */
  bytes: Uint8Array;
  key: boolean;
  /** The quantiser in the picture's header. */
  quantiser: number;
}

export interface PictureEncoder {
  encode(picture: Picture, options: EncodeOptions): CodedPicture;
  /** The last picture encoded, as a decoder will reconstruct it. */
  reconstruction(): Picture;
}

export interface PictureDecoder {
  decode(bytes: Uint8Array): DecodedPicture;
}

/** Thrown when the bytes given to a decoder are not a complete, valid picture. */
export class VlibError extends Error {
  override name = 'VlibError';
}

/** The largest UDP payload that is made of whole words. A picture is never split, so none may be larger. */
export const MAX_PICTURE_BYTES = 65504;

export const yuvBytes = (width: number, height: number): number => (width * height * 3) / 2;
