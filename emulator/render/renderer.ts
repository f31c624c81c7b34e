import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { LONGEST_SIDE_PX } from '../optics/cameras.ts';
import type { PictureSize, StillFormat, View, WorldRenderer } from '../optics/view.ts';
import type { RenderRequest } from './camera-worker.ts';
import { RequestThread } from './request-thread.ts';
import type { StillRequest } from './still-worker.ts';

const MAX_SPARE_BUFFERS = 8;

/** Draws a world's pictures on a thread of its own, which starts with the first render. */
export class Renderer implements WorldRenderer {
  readonly #thread: RequestThread<RenderRequest, Uint8Array>;
  /** Image files are encoded on a separate thread, so that they delay neither navdata nor video. */
  readonly #stillThread = new RequestThread<StillRequest, Uint8Array>('still-worker.js', null, 'image');
  readonly #images: World['images'];
  /** A new world that has yet to be sent to the thread. It goes with the next request. */
  #pendingWorld: RenderRequest['world'];
  /** Recycled picture buffers, oldest first. */
  readonly #spareBuffers: Uint8Array<ArrayBuffer>[] = [];
  #closed = false;

  constructor(world: World) {
    this.#thread = new RequestThread('camera-worker.cjs', world, "camera's");
    this.#images = world.images;
  }

  /** Changes the world for later pictures. The thread keeps the first world's images, so no images may be added. */
  setWorld(world: World): void {
    const unknownImage = Object.keys(world.images).find((key) => !Object.hasOwn(this.#images, key));
    if (unknownImage) throw new Error(`The image ${unknownImage} was not in the first world, and cannot be added.`);
    this.#thread.workerData = { ...world, images: this.#images };
    this.#pendingWorld = { ...world, images: {} };
  }

  async render(view: View, { width, height }: PictureSize): Promise<Uint8Array> {
    if (this.#closed) throw new UsageError('The camera has been closed. Take pictures before calling close().');
    if (![width, height].every((side) => side % 2 === 0 && side >= 2 && side <= LONGEST_SIDE_PX)) {
      throw new UsageError(`A picture cannot be ${width}x${height}. Use even sides from 2 to ${LONGEST_SIDE_PX}.`);
    }
    const world = this.#pendingWorld;
    this.#pendingWorld = undefined;
    const at = this.#spareBuffers.findIndex(({ length }) => length === width * height * 1.5);
    const spare = at < 0 ? undefined : this.#spareBuffers.splice(at, 1)[0];
    return this.#thread.ask({ view, size: { width, height }, world, spare }, spare && [spare.buffer]);
  }

  /**
   * Accepts a picture that is no longer needed, and reuses its buffer. Without reuse, a 720p stream causes two full
   * garbage collections a second, each of which delays navdata.
   */
  recycle(picture: Uint8Array): void {
    if (this.#spareBuffers.push(picture as Uint8Array<ArrayBuffer>) > MAX_SPARE_BUFFERS) this.#spareBuffers.shift();
  }

  async still(view: View, size: PictureSize, format: StillFormat): Promise<Buffer> {
    const yuv = await this.render(view, size);
    const file = await this.#stillThread.ask({ yuv, size, format }, [yuv.buffer as ArrayBuffer]);
    return Buffer.from(file.buffer, file.byteOffset, file.byteLength);
  }

  /** Renders that are still under way reject. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([this.#thread.close(), this.#stillThread.close()]);
  }
}
