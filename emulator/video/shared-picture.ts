import type { PictureSize, PictureSource, View } from '../optics/view.ts';

/** The pictures of one view. It is drawn once if the second size asked for is the same as the first, or half of it. */
export class SharedPicture {
  readonly #pictures: PictureSource;
  readonly #view: View;
  #drawn: { size: PictureSize; picture: Promise<Uint8Array> } | undefined;
  #printsInUse = 0;

  constructor(pictures: PictureSource, view: View) {
    this.#pictures = pictures;
    this.#view = view;
  }

  atSize(size: PictureSize): Promise<Uint8Array> {
    this.#printsInUse++;
    const drawn = this.#drawn;
    const isTimes = (scale: number): boolean =>
      drawn?.size.width === size.width * scale && drawn.size.height === size.height * scale;
    if (drawn && isTimes(1)) return drawn.picture;
    if (drawn && isTimes(2)) return drawn.picture.then((picture) => halve(picture, drawn.size));
    this.#drawn = { size, picture: this.#pictures.render(this.#view, size) };
    return this.#drawn.picture;
  }

  /** Says that one print has been coded. After the last, the picture's memory serves for a later one. */
  async release(): Promise<void> {
    const drawn = this.#drawn;
    if (--this.#printsInUse > 0 || !drawn) return;
    this.#drawn = undefined;
    this.#pictures.recycle?.(await drawn.picture);
  }
}

/** Each sample of a YUV 4:2:0 picture becomes the mean of four. The width must divide by 8, and the height by 4. */
function halve(picture: Uint8Array, { width, height }: PictureSize): Uint8Array {
  const half = new Uint8Array(picture.length / 4);
  const lumaBytes = width * height;
  halvePlane(picture.subarray(0, lumaBytes), width, half);
  // U and V lie one above the other, like a single plane.
  halvePlane(picture.subarray(lumaBytes), width / 2, half.subarray(lumaBytes / 4));
  return half;
}

/** It runs between ticks, so it makes two samples at a time, one in each half of a 32-bit word. */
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
