import type { Drone } from '../core/drone.ts';
import type { WorldRenderer } from '../optics/view.ts';
import type { TimeSource } from '../time/time-source.ts';
import { VIRTUAL_RENDER_OR_ENCODE_MS } from './formats.ts';

const PICTURE_SIZE = { width: 1280, height: 720 };
/** Requests can arrive faster than pictures are rendered. With this many pending, further ones are dropped. */
const MAX_PENDING_PICTURES = 8;

/** Draws the pictures that a drone's userbox asks for. */
export class UserboxPictures {
  readonly #pending = new Set<Promise<void>>();

  constructor(drone: Drone, pictures: WorldRenderer, time: TimeSource) {
    const fail = (reason: string): void =>
      drone.io.report({ type: 'notice', message: `A userbox picture was lost: ${reason}` });
    drone.on('picture', ({ view, store }) => {
      if (this.#pending.size >= MAX_PENDING_PICTURES) return fail('they were asked for faster than they can be drawn.');
      const job: Promise<void> = time
        .takeTime(VIRTUAL_RENDER_OR_ENCODE_MS, pictures.still(view, PICTURE_SIZE, 'jpeg'))
        .then(store, (error: Error) => fail(error.message))
        .finally(() => this.#pending.delete(job));
      this.#pending.add(job);
    });
  }

  /** Resolves when every picture asked for so far is stored. */
  async settled(): Promise<void> {
    await Promise.all(this.#pending);
  }
}
