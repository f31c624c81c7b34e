// Composes the picture that an AR.Drone 1.0 encodes from the pictures of its two cameras.
import type { Picture } from '../../protocol/vlib/picture.ts';
import type { CameraName, PictureSize } from '../optics/view.ts';

export interface CameraPicture {
  camera: CameraName;
  size: PictureSize;
}

interface Channel {
  main: CameraPicture;
  /** The picture-in-picture, which goes in the top left corner. */
  inset?: CameraPicture;
}

const FRONT: CameraPicture = { camera: 'front', size: { width: 320, height: 240 } };
const BOTTOM: CameraPicture = { camera: 'bottom', size: { width: 176, height: 144 } };

/**
 * Indexed by `video:video_channel`. The inset sizes are those that ardrone_autonomy crops from a real drone's pictures.
 */
export const CHANNELS: readonly Channel[] = [
  { main: FRONT },
  { main: BOTTOM },
  { main: FRONT, inset: { camera: 'bottom', size: { width: 88, height: 72 } } },
  { main: BOTTOM, inset: { camera: 'front', size: { width: 58, height: 42 } } },
];

const table = (map: (sample: number) => number): Uint8ClampedArray =>
  Uint8ClampedArray.from({ length: 256 }, (_, sample) => map(sample));
const FULL_LUMA = table((luma) => ((luma - 16) * 255) / 219);
const FULL_CHROMA = table((chroma) => 128 + ((chroma - 128) * 255) / 224);

/**
 * Converts a picture in place.
 * The renderer produces limited-range YUV, but Parrot's SDK reads this stream as full range.
 */
export function toFullRange({ width, height, yuv }: Picture): void {
  const lumaBytes = width * height;
  for (let at = 0; at < lumaBytes; at++) yuv[at] = FULL_LUMA[yuv[at]];
  for (let at = lumaBytes; at < yuv.length; at++) yuv[at] = FULL_CHROMA[yuv[at]];
}

export function pasteInset(picture: Picture, inset: Picture): void {
  let from = 0;
  let planeStart = 0;
  for (const shift of [0, 1, 1]) {
    const stride = picture.width >> shift;
    const width = inset.width >> shift;
    for (let y = 0; y < inset.height >> shift; y++, from += width) {
      picture.yuv.set(inset.yuv.subarray(from, from + width), planeStart + y * stride);
    }
    planeStart += stride * (picture.height >> shift);
  }
}
