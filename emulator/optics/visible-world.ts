import { memoised } from '../../physics/memoised.ts';
import { RayCaster } from '../../physics/rays.ts';
import { LED_PATTERNS, type LedColour, ledColours } from '../../protocol/leds.ts';
import { partsOf, tagsOf } from '../../scenarios/world-model/parts.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { CameraRig, type Flyer, type Outlook } from './camera-rig.ts';
import type { TagScene } from './tag-detection.ts';
import type { Optics, WorldRenderer } from './view.ts';

const DARK = ledColours(LED_PATTERNS.off);

/** Also what is only drawn is an obstacle: it hides a tag just as well. */
const sceneryOf = memoised(
  (world: World): Omit<TagScene, 'drones'> => ({
    tags: tagsOf(world),
    obstacles: new RayCaster(partsOf(world).map(({ body }) => body)),
  }),
);

/** The world and its drones as cameras see them. */
export class VisibleWorld implements Outlook {
  readonly pictures: WorldRenderer;
  #world: World;
  readonly #flyers: Flyer[] = [];
  readonly #leds = new Map<Flyer, () => LedColour[]>();

  constructor(world: World, pictures: WorldRenderer) {
    this.pictures = pictures;
    this.#world = world;
  }

  get world(): World {
    return this.#world;
  }

  /** Detection, and the pictures asked for from now on, follow it. It has no images but those of the first world. */
  setWorld(world: World): void {
    this.pictures.setWorld(world);
    this.#world = world;
  }

  /** Gives the drone its cameras, and puts it before those of the others. */
  addDrone(optics: Optics, flyer: Flyer, leds?: () => LedColour[]): CameraRig {
    this.#flyers.push(flyer);
    if (leds) this.#leds.set(flyer, leds);
    return new CameraRig(optics, flyer, this);
  }

  removeDrones(): void {
    this.#flyers.length = 0;
    this.#leds.clear();
  }

  around(own: Flyer): ReturnType<Outlook['around']> {
    const { tags, obstacles } = sceneryOf(this.#world);
    return { tags, obstacles, drones: this.#flyers.filter((flyer) => flyer !== own) };
  }

  ledsOf(flyer: Flyer): LedColour[] {
    return this.#leds.get(flyer)?.() ?? DARK;
  }
}
