import type { Scene } from 'three';
import type { World } from '../../../scenarios/world-model/schema.ts';
import type { PictureSize, View } from '../../optics/view.ts';
import type { Kernel } from '../../render/raster/kernel.ts';
import { Rasteriser } from '../../render/raster/rasteriser.ts';
import { DroneCamera } from '../../scene/drone-camera.ts';
import type { DecodedImage } from '../../scene/materials.ts';
import { OtherDrones } from '../../scene/other-drones.ts';
import { buildScene } from '../../scene/scene.ts';
import { decodePosterImages } from '../../viewer/poster-images.ts';

/** build.mjs puts the rasteriser's WebAssembly here, because the page may load no other file. */
declare const KERNEL_BASE64: string;

/** Converts planar YUV 4:2:0 (BT.601, limited range) to RGBA. */
function convert(yuv: Uint8Array, { width, height, data }: ImageData): void {
  const [uStart, vStart] = [width * height, width * height * 1.25];
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at++) {
      const chromaAt = (row >> 1) * (width >> 1) + (column >> 1);
      const y = 298 * (yuv[at] - 16) + 128;
      const u = yuv[uStart + chromaAt] - 128;
      const v = yuv[vStart + chromaAt] - 128;
      data[4 * at] = (y + 409 * v) >> 8;
      data[4 * at + 1] = (y - 100 * u - 208 * v) >> 8;
      data[4 * at + 2] = (y + 516 * u) >> 8;
      data[4 * at + 3] = 255;
    }
  }
}

/** Draws a camera's pictures on a canvas with the emulator's own rasteriser, which needs no WebGL. */
export class CameraPainter {
  readonly #context: CanvasRenderingContext2D;
  readonly #rasteriser: Rasteriser;
  readonly #images: Map<string, DecodedImage>;
  readonly #camera = new DroneCamera();
  readonly #otherDrones = new OtherDrones();
  #built: { world: World; scene: Scene } | undefined;
  #buffers: { yuv: Uint8Array<ArrayBuffer>; rgba: ImageData } | undefined;

  /** Later worlds may use only the images of this one. */
  static async start(canvas: HTMLCanvasElement, world: World): Promise<CameraPainter> {
    const bytes = Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0));
    const { instance } = await WebAssembly.instantiate(bytes);
    const rasteriser = new Rasteriser(instance.exports as unknown as Kernel);
    return new CameraPainter(canvas, rasteriser, await decodePosterImages(world));
  }

  private constructor(canvas: HTMLCanvasElement, rasteriser: Rasteriser, images: Map<string, DecodedImage>) {
    this.#context = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.#rasteriser = rasteriser;
    this.#images = images;
  }

  paint(world: World, view: View, size: PictureSize): void {
    const { width, height } = size;
    if (this.#built?.world !== world)
      this.#built = { world, scene: buildScene(world, this.#images).add(this.#otherDrones) };
    if (this.#buffers?.rgba.width !== width) {
      this.#buffers = { yuv: new Uint8Array(width * height * 1.5), rgba: new ImageData(width, height) };
    }
    const { yuv, rgba } = this.#buffers;
    this.#otherDrones.show(view, size);
    convert(this.#rasteriser.render(this.#built.scene, this.#camera.aim(view, size), size, yuv), rgba);
    this.#context.putImageData(rgba, 0, 0);
  }
}
