import type { Color, DataTexture, Texture } from 'three';
import type { Kernel } from './kernel.ts';

/** Returns the planes of the texture with this name, if they were computed ahead of time. */
export type ReadBaked = (name: string) => Uint8Array | undefined;

const planeBytesOf = ({ width, height }: DataTexture['image']): number =>
  width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2);

/**
 * Copies textures and colours into the kernel's memory, and caches their handles. A texture is copied on first use, so
 * its texels must not change afterwards.
 */
export class TextureUploader {
  readonly #kernel: Kernel;
  readonly #readBaked: ReadBaked | undefined;
  /** Handles are keyed by image, because clones of a texture share their image. */
  readonly #images = new WeakMap<object, number>();
  readonly #colors = new Map<number, number>();
  readonly #releaser = new FinalizationRegistry<number>((handle) => this.#kernel.__unpin(handle));

  constructor(kernel: Kernel, readBaked?: ReadBaked) {
    this.#kernel = kernel;
    this.#readBaked = readBaked;
  }

  map(map: Texture): number {
    const { image } = map as DataTexture;
    return this.#handleOf(image, () => {
      const baked = this.#readBaked?.(map.name);
      if (baked) this.#copy(baked);
      else this.convert(image);
      return this.#kernel.createTexture(image.width, image.height);
    });
  }

  /** Converts an RGBA image to the kernel's YUV planes. The result is valid until the next call. */
  convert(image: DataTexture['image']): Uint8Array {
    const { data, width, height } = image;
    const isPowerOfTwo = (width & (width - 1)) === 0 && (height & (height - 1)) === 0;
    if (!(data instanceof Uint8Array) || data.length !== width * height * 4 || !isPowerOfTwo) {
      throw new Error(
        'The rasteriser needs each map as a DataTexture of RGBA bytes, with sides that are powers of two.',
      );
    }
    this.#copy(data);
    const address = this.#kernel.convertTexels(width, height);
    return new Uint8Array(this.#kernel.memory.buffer, address, planeBytesOf(image));
  }

  color(color: Color): number {
    const hex = color.getHex();
    let handle = this.#colors.get(hex);
    if (handle === undefined) {
      this.convert({ data: Uint8Array.of(hex >> 16, hex >> 8, hex, 255), width: 1, height: 1 });
      handle = this.#kernel.__pin(this.#kernel.createTexture(1, 1));
      this.#colors.set(hex, handle);
    }
    return handle;
  }

  shadeMap(map: Texture): number {
    const { image } = map as DataTexture;
    return this.#handleOf(image, () => {
      this.#copy(this.#readBaked?.(map.name) ?? (image.data as Uint8Array));
      return this.#kernel.createShadeMap(image.width, image.height);
    });
  }

  /** Returns the handle for an image, creating it on first use. It is freed when the image is garbage collected. */
  #handleOf(image: object, create: () => number): number {
    let handle = this.#images.get(image);
    if (handle === undefined) {
      handle = this.#kernel.__pin(create());
      // Collect now, so that the next texture can reuse the memory of this one's temporary copies.
      this.#kernel.__collect();
      this.#images.set(image, handle);
      this.#releaser.register(image, handle);
    }
    return handle;
  }

  #copy(texels: Uint8Array): void {
    const address = this.#kernel.reserveTexels(texels.length);
    new Uint8Array(this.#kernel.memory.buffer).set(texels, address);
  }
}
