import type { PictureSize, PictureSource, View } from '../optics/view.ts';

/**
 * One camera view, shared by the live and recording streams. It is rendered only once if the second size requested is
 * the same as the first, or half of it.
 */
export class SharedPicture {
  readonly #pictures: PictureSource;
  readonly #view: View;
  #rendered: { size: PictureSize; picture: Promise<Uint8Array> } | undefined;
  #users = 0;

  constructor(pictures: PictureSource, view: View) {
    this.#pictures = pictures;
    this.#view = view;
  }

  atSize(size: PictureSize): Promise<Uint8Array> {
    this.#users++;
    const rendered = this.#rendered;
    const isTimes = (scale: number): boolean =>
      rendered?.size.width === size.width * scale && rendered.size.height === size.height * scale;
    if (rendered && isTimes(1)) return rendered.picture;
    if (rendered && isTimes(2)) return rendered.picture.then((picture) => halve(picture, rendered.size));
    this.#rendered = { size, picture: this.#pictures.render(this.#view, size) };
    return this.#rendered.picture;
  }

  /** Call this when a result of `atSize` has been encoded. After the last one, the picture's buffer is recycled. */
  async release(): Promise<void> {
    const rendered = this.#rendered;
    if (--this.#users > 0 || !rendered) return;
    this.#rendered = undefined;
    this.#pictures.recycle?.(await rendered.picture);
  }
}

/** Halves the size of a YUV 4:2:0 picture by averaging 2x2 samples. The width must divide by 8, and the height by 4. */
function halve(picture: Uint8Array, { width, height }: PictureSize): Uint8Array {
  const half = new Uint8Array(picture.length / 4);
  const lumaBytes = width * height;
  halvePlane(picture.subarray(0, lumaBytes), width, half);
  // The U and V planes are contiguous and equally wide, so they are scaled as one plane.
  halvePlane(picture.subarray(lumaBytes), width / 2, half.subarray(lumaBytes / 4));
  return half;
}

/** This runs on the main thread, so for speed it computes two samples at a time, one in each half of a 32-bit word. */
function halvePlane(plane: Uint8Array, width: number, half: Uint8Array): void {
  const words = new DataView(plane.buffer, plane.byteOffset, plane.length);
  for (let row = 0, to = 0; row < plane.length; row += 2 * width) {
    for (let at = row; at < row + width; at += 4) {
      const above = words.getInt32(at, true);
      const below = words.getInt32(at + width, true);
      const left = (above & 0xff00ff) + (below & 0xff00ff);
      const right = ((above >> 8) & 0xff00ff) + ((below >> 8) & 0xff00ff);
      const sums = left + right + 0x20002;
      half[to++] = sums >> 2;
      half[to++] = sums >> 18;
    }
  }
}
