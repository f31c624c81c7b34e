import { memoised } from '../../physics/memoised.ts';
import { RayCaster } from '../../physics/rays.ts';
import { LED_PATTERNS, type LedColour, ledColours } from '../../protocol/leds.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import { shapesOf, tagsOf } from '../../scenarios/world-model/shapes.ts';
import { CameraRig, type CameraWorld, type DroneBody } from './camera-rig.ts';
import type { TagScene } from './tag-detection.ts';
import type { Optics, WorldRenderer } from './view.ts';

const LEDS_OFF = ledColours(LED_PATTERNS.off);

/** Parts that are drawn but have no collisions count as obstacles too, because they hide a tag just as well. */
const tagsAndObstaclesOf = memoised(
  (world: World): Omit<TagScene, 'drones'> => ({
    tags: tagsOf(world),
    obstacles: new RayCaster(shapesOf(world).map(({ body }) => body)),
  }),
);

/** The world and its drones as cameras see them. */
export class VisibleWorld implements CameraWorld {
  readonly pictures: WorldRenderer;
  #world: World;
  readonly #drones: DroneBody[] = [];
  readonly #leds = new Map<DroneBody, () => LedColour[]>();

  constructor(world: World, pictures: WorldRenderer) {
    this.pictures = pictures;
    this.#world = world;
  }

  get world(): World {
    return this.#world;
  }

  /** Replaces the world for tag detection and for later pictures. It may use only images that the first world had. */
  setWorld(world: World): void {
    this.pictures.setWorld(world);
    this.#world = world;
  }

  /** Makes a drone visible to the other drones, and returns its own cameras. */
  addDrone(optics: Optics, drone: DroneBody, leds?: () => LedColour[]): CameraRig {
    this.#drones.push(drone);
    if (leds) this.#leds.set(drone, leds);
    return new CameraRig(optics, drone, this);
  }

  removeDrones(): void {
    this.#drones.length = 0;
    this.#leds.clear();
  }

  sceneAround(own: DroneBody): ReturnType<CameraWorld['sceneAround']> {
    const { tags, obstacles } = tagsAndObstaclesOf(this.#world);
    return { tags, obstacles, drones: this.#drones.filter((drone) => drone !== own) };
  }

  ledsOf(drone: DroneBody): LedColour[] {
    return this.#leds.get(drone)?.() ?? LEDS_OFF;
  }
}
