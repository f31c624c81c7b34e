import { Group, Mesh, type Object3D, Raycaster, type Scene, Vector3 } from 'three';
import type { World } from '../../../scenarios/world-model/schema.ts';
import type { DecodedImage, SceneMaterial } from '../../scene/materials.ts';
import { buildScene } from '../../scene/scene.ts';

const DOWN = new Vector3(0, 0, -1);

async function decode(url: string): Promise<DecodedImage> {
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.width, image.height);
}

/** The scene that the drone's camera sees, for an onlooker. */
export class Scenery {
  readonly scene: Scene;
  /** All but the ground, the sky and the lights. */
  readonly #things: Object3D[];
  /** What WebGL keeps a copy of until it is told not to. */
  readonly #resources = new Set<{ dispose(): void }>();
  readonly #ray = new Raycaster();

  static async of(world: World): Promise<Scenery> {
    const images = await Promise.all(
      Object.entries(world.images).map(async ([key, url]) => [key, await decode(url)] as const),
    );
    return new Scenery(buildScene(world, new Map(images), { forWebGl: true }));
  }

  private constructor(scene: Scene) {
    this.scene = scene;
    this.#things = scene.children.filter((child) => child instanceof Group);
    scene.updateMatrixWorld();
    scene.traverse((object) => {
      if (!(object instanceof Mesh)) return;
      const material: SceneMaterial = object.material;
      for (const resource of [object.geometry, material, material.map, material.aoMap]) {
        if (resource) this.#resources.add(resource);
      }
    });
  }

  /** Frees its memory on the graphics card, except what the next scenery shares with it. */
  dispose(next?: Scenery): void {
    const shared = next ? next.#resources : undefined;
    for (const resource of this.#resources) if (!shared?.has(resource)) resource.dispose();
  }

  /** Takes away what stands between an eye and what it looks at, as from a doll's house. */
  clearView(eye: Vector3, target: Vector3): void {
    // From the target outwards, since a ray does not hit a wall from inside it.
    this.#ray.set(target, eye.clone().sub(target).normalize());
    this.#ray.far = eye.distanceTo(target) + 0.1;
    const hit = this.#ray.intersectObjects(this.#things).map(({ object }) => object.parent);
    for (const thing of this.#things) thing.visible = !hit.includes(thing);
  }

  /** The height of what is under a point. */
  floorM(point: Vector3): number {
    this.#ray.set(point, DOWN);
    this.#ray.far = Infinity;
    return Math.max(this.#ray.intersectObjects(this.#things)[0]?.point.z ?? 0, 0);
  }
}
