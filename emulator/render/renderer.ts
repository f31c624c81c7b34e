import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { LONGEST_SIDE_PX } from '../optics/cameras.ts';
import type { PictureSize, StillFormat, View, WorldRenderer } from '../optics/view.ts';
import type { RenderRequest } from './camera-worker.ts';
import { RequestThread } from './request-thread.ts';
import type { StillRequest } from './still-worker.ts';

const MOST_SPARES = 8;

/** Draws a world's pictures on a thread of its own, which starts with the first render. */
export class Renderer implements WorldRenderer {
  readonly #thread: RequestThread<RenderRequest, Uint8Array>;
  /** A thread of its own, so that an image file holds up neither a navdata packet nor a video frame. */
  readonly #stills = new RequestThread<StillRequest, Uint8Array>('still-worker.js', null, 'image');
  readonly #images: World['images'];
  /** A change of the world, which goes along with the next request. */
  #changed: RenderRequest['world'];
  /** Oldest first. */
  readonly #spares: Uint8Array<ArrayBuffer>[] = [];
  #closed = false;

  constructor(world: World) {
    this.#thread = new RequestThread('camera-worker.js', world, "camera's");
    this.#images = world.images;
  }

  /** For the pictures asked for from now on. The thread keeps its images, so the world must have no further ones. */
  setWorld(world: World): void {
    const stranger = Object.keys(world.images).find((key) => !Object.hasOwn(this.#images, key));
    if (stranger) throw new Error(`The image ${stranger} was not in the first world, and cannot be added.`);
    this.#thread.workerData = { ...world, images: this.#images };
    this.#changed = { ...world, images: {} };
  }

  async render(view: View, { width, height }: PictureSize): Promise<Uint8Array> {
    if (this.#closed) throw new UsageError('The camera has been closed. Take pictures before calling close().');
    if (![width, height].every((side) => side % 2 === 0 && side >= 2 && side <= LONGEST_SIDE_PX)) {
      throw new UsageError(`A picture cannot be ${width}x${height}. Use even sides from 2 to ${LONGEST_SIDE_PX}.`);
    }
    const world = this.#changed;
    this.#changed = undefined;
    const at = this.#spares.findIndex(({ length }) => length === width * height * 1.5);
    const spare = at < 0 ? undefined : this.#spares.splice(at, 1)[0];
    return this.#thread.ask({ view, size: { width, height }, world, spare }, spare && [spare.buffer]);
  }

  /**
   * Takes back a picture that nobody will read again, to draw a later one over it. Left to the garbage collector, a
   * 720p stream brings on two full collections a second, each of which holds up navdata.
   */
  recycle(picture: Uint8Array): void {
    if (this.#spares.push(picture as Uint8Array<ArrayBuffer>) > MOST_SPARES) this.#spares.shift();
  }

  /** The picture as an image file. */
  async still(view: View, size: PictureSize, format: StillFormat): Promise<Buffer> {
    const yuv = await this.render(view, size);
    const file = await this.#stills.ask({ yuv, size, format }, [yuv.buffer as ArrayBuffer]);
    return Buffer.from(file.buffer, file.byteOffset, file.byteLength);
  }

  /** Renders that are still under way reject. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([this.#thread.close(), this.#stills.close()]);
  }
}
