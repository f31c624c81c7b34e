import { InstancedMesh, Matrix4, MeshBasicMaterial, OctahedronGeometry, type Vector3 } from 'three';

const MAX_DOTS = 1500;
const SPACING_M = 0.035;
/** A drone cannot fly this far between two frames, so a longer step means that it was moved. It leaves no trail. */
const JUMP_M = 3;

/** Evenly spaced dots along the last 50 m that the drone has flown. */
export class Trail extends InstancedMesh<OctahedronGeometry, MeshBasicMaterial> {
  #last: Vector3 | undefined;
  #dotsAdded = 0;

  constructor() {
    super(new OctahedronGeometry(0.009, 1), new MeshBasicMaterial({ color: '#2f86ff' }), MAX_DOTS);
    this.frustumCulled = false;
    this.erase();
  }

  override dispose(): void {
    super.dispose();
    this.geometry.dispose();
    this.material.dispose();
  }

  erase(): void {
    this.#last = undefined;
    this.count = this.#dotsAdded = 0;
  }

  extend(position: Vector3): void {
    if (!this.#last || this.#last.distanceTo(position) > JUMP_M) this.#last = position.clone();
    for (let leftM = this.#last.distanceTo(position); leftM > SPACING_M; leftM -= SPACING_M) {
      this.#last.lerp(position, SPACING_M / leftM);
      this.setMatrixAt(this.#dotsAdded++ % MAX_DOTS, new Matrix4().setPosition(this.#last));
      this.instanceMatrix.needsUpdate = true;
    }
    this.count = Math.min(this.#dotsAdded, MAX_DOTS);
  }
}
