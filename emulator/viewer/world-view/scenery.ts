import { Group, Mesh, type Object3D, Raycaster, type Scene, Vector3 } from 'three';
import type { World } from '../../../scenarios/world-model/schema.ts';
import type { SceneMaterial } from '../../scene/materials.ts';
import { buildScene } from '../../scene/scene.ts';
import { decodePosterImages } from '../poster-images.ts';

const DOWN = new Vector3(0, 0, -1);

/** The world in the 3D view. It is the same scene that the drone's camera sees. */
export class Scenery {
  readonly scene: Scene;
  /** Every object except the ground, the sky and the lights. */
  readonly #objects: Object3D[];
  /** The geometries, materials and textures that stay in GPU memory until they are disposed of. */
  readonly #resources = new Set<{ dispose(): void }>();
  readonly #ray = new Raycaster();

  static async of(world: World): Promise<Scenery> {
    return new Scenery(buildScene(world, await decodePosterImages(world), { forWebGl: true }));
  }

  private constructor(scene: Scene) {
    this.scene = scene;
    this.#objects = scene.children.filter((child) => child instanceof Group);
    scene.updateMatrixWorld();
    scene.traverse((object) => {
      if (!(object instanceof Mesh)) return;
      const material: SceneMaterial = object.material;
      for (const resource of [object.geometry, material, material.map, material.aoMap]) {
        if (resource) this.#resources.add(resource);
      }
    });
  }

  /** Frees this scene's GPU memory, except for the resources that `next` shares. */
  dispose(next?: Scenery): void {
    const shared = next ? next.#resources : undefined;
    for (const resource of this.#resources) if (!shared?.has(resource)) resource.dispose();
  }

  /** Hides the objects between the camera and its target, such as the walls of a room. */
  hideObstructions(eye: Vector3, target: Vector3): void {
    // The ray starts at the target, because the camera may be inside a wall, which a ray does not hit from within.
    this.#ray.set(target, eye.clone().sub(target).normalize());
    this.#ray.far = eye.distanceTo(target) + 0.1;
    const hit = this.#ray.intersectObjects(this.#objects).map(({ object }) => object.parent);
    for (const candidate of this.#objects) candidate.visible = !hit.includes(candidate);
  }

  /** Returns the height of the surface below a point. */
  surfaceHeightM(point: Vector3): number {
    this.#ray.set(point, DOWN);
    this.#ray.far = Infinity;
    return Math.max(this.#ray.intersectObjects(this.#objects)[0]?.point.z ?? 0, 0);
  }
}
