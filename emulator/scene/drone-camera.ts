import { Camera, Matrix4, Quaternion, Vector3 } from 'three';
import { CAMERA_MOUNTS, intrinsicsOf, NEAR_M } from '../optics/cameras.ts';
import type { PictureSize, View } from '../optics/view.ts';
import { Lens } from './lens.ts';

const FAR_M = 4000;

const ORIGIN = new Vector3();
const bodyRotation = new Quaternion();
const mountRotation = new Matrix4();
const forward = new Vector3();

/** A three.js camera that sees what one of a drone's cameras sees. */
export class DroneCamera extends Camera {
  /** Set if the view is distorted. The projection matrix then describes the wider picture `lens.pinhole`. */
  lens: Lens | undefined;

  aim({ camera, optics, pose: { position, rotation } }: View, size: PictureSize): this {
    const mount = CAMERA_MOUNTS[camera];
    bodyRotation.set(rotation.x, rotation.y, rotation.z, rotation.w).normalize();
    mountRotation.lookAt(ORIGIN, forward.copy(mount.forward), this.up.copy(mount.up));
    this.quaternion.setFromRotationMatrix(mountRotation).premultiply(bodyRotation);
    this.position.copy(mount.mountM).applyQuaternion(bodyRotation).add(position);
    this.updateMatrixWorld();

    const intrinsics = intrinsicsOf({ camera, optics }, size);
    this.lens = optics.distortion ? new Lens(intrinsics) : undefined;
    const { width, height, focalXPx, focalYPx, centerXPx, centerYPx } = this.lens?.pinhole ?? intrinsics;
    const left = (-(centerXPx + 0.5) * NEAR_M) / focalXPx;
    const top = ((centerYPx + 0.5) * NEAR_M) / focalYPx;
    const right = left + (width * NEAR_M) / focalXPx;
    const bottom = top - (height * NEAR_M) / focalYPx;
    this.projectionMatrix.makePerspective(left, right, top, bottom, NEAR_M, FAR_M);
    this.projectionMatrixInverse.copy(this.projectionMatrix).invert();
    return this;
  }
}
