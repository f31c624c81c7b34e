import {
  AmbientLight,
  type Camera,
  Color,
  DirectionalLight,
  Frustum,
  Matrix3,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type Object3D,
  type Scene,
  Vector3,
  Vector4,
} from 'three';
import type { PictureSize } from '../../optics/view.ts';
import type { Lens } from '../../scene/lens.ts';
import { BACKGROUND, type Kernel } from './kernel.ts';
import { PolygonProjector } from './polygon-projector.ts';
import { type Polygon, polygonsOf } from './polygons.ts';
import { type ReadBaked, TextureUploader } from './texture-uploader.ts';

type Material = MeshLambertMaterial | MeshBasicMaterial;

/** A polygon projected into the current picture. */
interface Face {
  number: number;
  material: Material;
  normalToWorld: Matrix3;
  polygon: Polygon;
  /** Maps a point (x, y, 1) of the picture to (u, v, 1) / depth. */
  fromScreen: Matrix3;
}

const BLACK = new Color(0);

const frustum = new Frustum();
const viewport = new Matrix4();
const worldToScreen = new Matrix4();
const meshToScreen = new Matrix4();
const worldToMesh = new Matrix4();
const normal = new Vector3();
const toShade = new Matrix3();
const eye = new Vector3();
const toLight = new Vector3();
const lightTarget = new Vector3();
const column = new Vector4();

/**
 * Draws a three.js scene as planar YUV 4:2:0, on the CPU. It first finds what is visible, as spans, and then shades
 * only that. It reads the scene afresh for each picture, so objects may move, come and go.
 *
 * It supports this subset of three.js: a background colour; white ambient and directional lights; and the front sides of
 * opaque, flat-shaded meshes, each with one Lambert or basic material that has a `color` or a repeating `map`, and
 * perhaps an `aoMap` of single bytes.
 */
export class Rasteriser {
  readonly #kernel: Kernel;
  readonly #uploader: TextureUploader;
  readonly #projector = new PolygonProjector();
  readonly #faces: Face[] = [];
  readonly #meshes: Mesh[] = [];
  readonly #directionalLights: DirectionalLight[] = [];
  #ambient = 0;

  /** The kernel must serve no other rasteriser. */
  constructor(kernel: Kernel, readBaked?: ReadBaked) {
    this.#kernel = kernel;
    this.#uploader = new TextureUploader(kernel, readBaked);
  }

  /** The sides must be even. The camera's matrices must be up to date. */
  render(
    scene: Scene,
    camera: Camera & { lens?: Lens },
    size: PictureSize,
    picture = new Uint8Array(size.width * size.height * 1.5),
  ): Uint8Array<ArrayBuffer> {
    const kernel = this.#kernel;
    this.#findFaces(scene, camera, camera.lens?.pinhole ?? size);
    const background = this.#uploader.color(scene.background instanceof Color ? scene.background : BLACK);
    kernel.mapFace(BACKGROUND, background, 1, 0, 0, 0, 0, 0, 0);
    kernel.lightFace(BACKGROUND, 1, 0);
    // Hidden faces are skipped, so that their textures are never painted or converted.
    for (const face of this.#faces) if (kernel.isVisible(face.number)) this.#applyMaterial(face);
    const drawn = kernel.draw();
    const address = camera.lens ? this.#distort(camera.lens) : drawn;
    picture.set(new Uint8Array(kernel.memory.buffer, address, size.width * size.height * 1.5));
    kernel.__collect();
    return picture;
  }

  #findFaces(scene: Scene, camera: Camera, size: PictureSize): void {
    const { width, height } = size;
    scene.updateMatrixWorld();
    this.#faces.length = this.#meshes.length = this.#directionalLights.length = this.#ambient = 0;
    scene.traverseVisible(this.#collect);

    viewport.set(width / 2, 0, 0, width / 2, 0, -height / 2, 0, height / 2, 0, 0, 1, 1, 0, 0, 0, 1);
    frustum.setFromProjectionMatrix(worldToScreen.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse));
    worldToScreen.premultiply(viewport);
    this.#kernel.clear(width, height);
    for (const mesh of this.#meshes) if (frustum.intersectsObject(mesh)) this.#addMesh(mesh, camera, size);
    this.#kernel.findVisible();
  }

  readonly #collect = (object: Object3D): void => {
    if (object instanceof Mesh) this.#meshes.push(object);
    else if (object instanceof DirectionalLight) this.#directionalLights.push(object);
    else if (object instanceof AmbientLight) this.#ambient += object.intensity / Math.PI;
  };

  #addMesh({ geometry, material, matrixWorld }: Mesh, camera: Camera, { width, height }: PictureSize): void {
    if (!(material instanceof MeshLambertMaterial || material instanceof MeshBasicMaterial)) {
      throw new Error('The rasteriser needs one MeshLambertMaterial or MeshBasicMaterial on each mesh.');
    }
    worldToMesh.copy(matrixWorld).invert();
    const normalToWorld = new Matrix3().setFromMatrix4(worldToMesh).transpose();
    meshToScreen.multiplyMatrices(worldToScreen, matrixWorld);
    eye.setFromMatrixPosition(camera.matrixWorld).applyMatrix4(worldToMesh);
    for (const polygon of polygonsOf(geometry)) {
      if (polygon.normal.dot(eye) - polygon.normal.dot(polygon.corners[0]) < 1e-9) continue;
      if (!this.#projector.project(polygon.corners, meshToScreen, width, height)) continue;
      const { points, count } = this.#projector;
      for (let corner = 0; corner < count; corner++) this.#kernel.addCorner(points[2 * corner], points[2 * corner + 1]);
      const fromScreen = fromScreenOf(polygon);
      const m = fromScreen.elements;
      const number = this.#kernel.addFace(m[2], m[5], m[8]);
      this.#faces.push({ number, material, normalToWorld, polygon, fromScreen });
    }
  }

  #applyMaterial({ number, material, normalToWorld, polygon, fromScreen }: Face): void {
    const { map, aoMap, color } = material;
    toShade.identity();
    if (map) {
      if (map.matrixAutoUpdate) map.updateMatrix();
      fromScreen.premultiply(map.matrix);
      toShade.copy(map.matrix).invert();
    }
    const texture = map ? this.#uploader.map(map) : this.#uploader.color(color);
    const m = fromScreen.elements;
    this.#kernel.mapFace(number, texture, map?.anisotropy ?? 1, m[0], m[3], m[6], m[1], m[4], m[7]);

    if (material instanceof MeshBasicMaterial) this.#kernel.lightFace(number, 1, 0);
    else
      this.#kernel.lightFace(
        number,
        this.#ambient,
        this.#directLightOn(normal.copy(polygon.normal).applyNormalMatrix(normalToWorld)),
      );
    if (aoMap) {
      if (aoMap.matrixAutoUpdate) aoMap.updateMatrix();
      const s = toShade.premultiply(aoMap.matrix).elements;
      this.#kernel.shadeFace(number, this.#uploader.shadeMap(aoMap), s[0], s[3], s[6], s[1], s[4], s[7]);
    }
  }

  #directLightOn(normalWorld: Vector3): number {
    let light = 0;
    for (const { matrixWorld, target, intensity } of this.#directionalLights) {
      toLight.setFromMatrixPosition(matrixWorld).sub(lightTarget.setFromMatrixPosition(target.matrixWorld)).normalize();
      light += (Math.max(0, normalWorld.dot(toLight)) * intensity) / Math.PI;
    }
    return light;
  }

  #distort({ picture, pinhole, scales, entriesPerRadius2 }: Lens): number {
    const address = this.#kernel.reserveScales(scales.length);
    new Float64Array(this.#kernel.memory.buffer, address, scales.length).set(scales);
    return this.#kernel.distort(
      picture.width,
      picture.height,
      picture.centerXPx + 0.5,
      picture.centerYPx + 0.5,
      pinhole.centerXPx + 0.5,
      pinhole.centerYPx + 0.5,
      entriesPerRadius2 / picture.focalXPx ** 2,
      entriesPerRadius2 / picture.focalYPx ** 2,
    );
  }
}

/** Returns the homography from the picture to a polygon's plane. It does not depend on how the polygon was clipped. */
function fromScreenOf({ alongU, alongV, origin }: Polygon): Matrix3 {
  const toScreen = new Matrix3();
  for (let index = 0; index < 3; index++) {
    const { x, y, z } = index === 0 ? alongU : index === 1 ? alongV : origin;
    column.set(x, y, z, index === 2 ? 1 : 0).applyMatrix4(meshToScreen);
    toScreen.elements[3 * index] = column.x;
    toScreen.elements[3 * index + 1] = column.y;
    toScreen.elements[3 * index + 2] = column.w;
  }
  return toScreen.invert();
}
