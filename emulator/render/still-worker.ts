// The thread behind `Renderer.still`: it answers each picture with an image file, in order.
import { parentPort } from 'node:worker_threads';
import sharp from 'sharp';
import type { PictureSize, StillFormat } from '../optics/view.ts';

export interface StillRequest {
  /** The picture as planar YUV 4:2:0 (BT.601, limited range). */
  yuv: Uint8Array;
  size: PictureSize;
  format: StillFormat;
}

function encodeStill({ yuv, size: { width, height }, format }: StillRequest): Promise<Buffer> {
  const rgb = new Uint8ClampedArray(width * height * 3);
  const blueStart = width * height;
  const redStart = blueStart + blueStart / 4;
  for (let row = 0, out = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const chroma = (row >> 1) * (width >> 1) + (column >> 1);
      const luma = 1.164 * (yuv[row * width + column] - 16);
      const blue = yuv[blueStart + chroma] - 128;
      const red = yuv[redStart + chroma] - 128;
      rgb[out++] = luma + 1.596 * red;
      rgb[out++] = luma - 0.392 * blue - 0.813 * red;
      rgb[out++] = luma + 2.017 * blue;
    }
  }
  const image = sharp(rgb, { raw: { width, height, channels: 3 } });
  return (format === 'png' ? image.png() : image.jpeg({ quality: 90 })).toBuffer();
}

let last = Promise.resolve();
parentPort?.on('message', (request: StillRequest) => {
  last = last.then(async () => parentPort?.postMessage(await encodeStill(request)));
});
