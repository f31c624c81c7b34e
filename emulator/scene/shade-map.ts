import { type DataTexture, LinearFilter, Quaternion, RedFormat, Vector3 } from 'three';
import type { Solid, Vector } from '../../physics/geometry.ts';
import { clouds, lazyTexture } from './textures/paint.ts';

/** A rectangle in the world: a corner, and the two sides from it, whose cross product points out of its front. */
export interface Patch {
  corner: Vector3;
  across: Vector3;
  up: Vector3;
}

const TEXELS_PER_M = 8;
const MAX_TEXELS = 256;
/** The distance at which the shadow of a large object has faded out. */
const SHADOW_REACH_M = 0.7;

/**
 * Returns an ambient occlusion map for a patch: soft shadows near objects, and faint mottling. The map never repeats,
 * so it also hides the tiling of the pattern beneath it.
 */
export function shadeMap(patch: Patch, bodies: Solid[], mottling: number): DataTexture {
  const [width, height] = [patch.across, patch.up].map((side) =>
    Math.min(MAX_TEXELS, Math.ceil(side.length() * TEXELS_PER_M)),
  );
  const texture = lazyTexture(width, height, () => {
    const light = mottle(width, height, mottling);
    darken(light, width, height, patch, bodies);
    return new Uint8Array(light);
  });
  texture.format = RedFormat;
  texture.magFilter = texture.minFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

function darken(
  light: Float32Array,
  width: number,
  height: number,
  { corner, across, up }: Patch,
  bodies: Solid[],
): void {
  const normal = across.clone().cross(up).normalize();
  const probe = new Vector3();
  for (const body of bodies) {
    const { x, y, z, w } = body.pose.rotation;
    const toBody = new Quaternion(x, y, z, w).invert();
    const { x: sizeX, y: sizeY, z: sizeZ } = sizeOf(body);
    const reachM = Math.min(SHADOW_REACH_M, [sizeX, sizeY, sizeZ].sort((a, b) => a - b)[1]);
    const center = new Vector3().subVectors(body.pose.position, corner);
    const radiusAlongM = (direction: Vector3): number => {
      probe.copy(direction).normalize().applyQuaternion(toBody);
      return (Math.abs(probe.x) * sizeX + Math.abs(probe.y) * sizeY + Math.abs(probe.z) * sizeZ) / 2 + reachM;
    };
    if (Math.abs(center.dot(normal) - reachM / 4) > radiusAlongM(normal)) continue;
    const [firstColumn, endColumn] = texelsNear(center, radiusAlongM(across), across, width);
    const [firstRow, endRow] = texelsNear(center, radiusAlongM(up), up, height);
    const start = normal
      .clone()
      .multiplyScalar(reachM / 4)
      .sub(center)
      .applyQuaternion(toBody);
    const columnStep = across.clone().divideScalar(width).applyQuaternion(toBody);
    const rowStep = up.clone().divideScalar(height).applyQuaternion(toBody);
    for (let row = firstRow; row < endRow; row++) {
      for (let column = firstColumn; column < endColumn; column++) {
        probe
          .copy(start)
          .addScaledVector(columnStep, column + 0.5)
          .addScaledVector(rowStep, row + 0.5);
        const nearness = Math.max(0, 1 - distanceM(body, probe) / reachM);
        light[row * width + column] *= 1 - 0.6 * nearness * nearness;
      }
    }
  }
}

/**
 * Returns mottled light levels from 0 to 255. The border is uniform, because all ground beyond the patch takes its
 * value from the border.
 */
function mottle(width: number, height: number, mottling: number): Float32Array {
  const light = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const fade = Math.min(1, Math.min(column, row, width - 1 - column, height - 1 - row) / 16);
      const cloud = clouds(column / MAX_TEXELS, row / MAX_TEXELS, 16);
      light[row * width + column] = 255 * (1 - mottling * 0.5 * (1 + fade * cloud));
    }
  }
  return light;
}

function sizeOf(body: Solid): Vector {
  return body.shape === 'box' ? body.sizeM : { x: 2 * body.radiusM, y: 2 * body.radiusM, z: body.heightM };
}

function texelsNear(center: Vector3, radiusM: number, side: Vector3, texels: number): [first: number, end: number] {
  const middle = (center.dot(side) / side.lengthSq()) * texels;
  const radius = (radiusM / side.length()) * texels;
  return [Math.max(0, Math.floor(middle - radius)), Math.min(texels, Math.ceil(middle + radius))];
}

/** Returns the distance to a body from a point in the body's own axes, or 0 if the point is inside it. */
function distanceM(body: Solid, { x, y, z }: Vector3): number {
  const isBox = body.shape === 'box';
  const outX = Math.max(0, isBox ? Math.abs(x) - body.sizeM.x / 2 : Math.sqrt(x * x + y * y) - body.radiusM);
  const outY = isBox ? Math.max(0, Math.abs(y) - body.sizeM.y / 2) : 0;
  const outZ = Math.max(0, Math.abs(z) - (isBox ? body.sizeM.z : body.heightM) / 2);
  return Math.sqrt(outX * outX + outY * outY + outZ * outZ);
}
