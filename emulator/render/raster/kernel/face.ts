import { roundInto } from './numbers';
import { Plane, Texture } from './texture';

/** Light adds up linearly, but samples are gamma-encoded. This table maps a light level to the gain for a sample. */
const GAMMA_STEPS = 1024;
const GAINS = new StaticArray<f64>(GAMMA_STEPS + 1);
for (let step = 0; step <= GAMMA_STEPS; step++) GAINS[step] = (f64(step) / GAMMA_STEPS) ** (1 / 2.2);

/** A polygon projected into the current picture. The objects are reused from frame to frame. */
export class Face {
  isVisible: bool = false;
  /** The running count of segments (see shader.ts) up to which this face has been shaded. */
  shadedSegments: i64 = 0;
  /** At the point (x, y) of the picture, 1 / depth is `wX * x + wY * y + w0`. */
  wX: f64 = 0;
  wY: f64 = 0;
  w0: f64 = 0;
  /** Likewise u / depth and v / depth, where u and v count repeats of the texture. */
  uX: f64 = 0;
  uY: f64 = 0;
  u0: f64 = 0;
  vX: f64 = 0;
  vY: f64 = 0;
  v0: f64 = 0;
  texture: Texture | null = null;
  /** The base-2 logarithm of the most anisotropic samples that a pixel may take. */
  probeBits: i32 = 0;
  /** The ambient and direct light. A total of 1 shows the texture's full colour. */
  ambient: f64 = 0;
  direct: f64 = 0;
  /** Scales the ambient light. Its column is `sU * u + sV * v + s0`, and its row likewise from `t`. */
  shade: Plane | null = null;
  sU: f64 = 0;
  sV: f64 = 0;
  s0: f64 = 0;
  tU: f64 = 0;
  tV: f64 = 0;
  t0: f64 = 0;

  /** Returns the gain, from 0 to 1, by which the light at a point scales the texture's samples. */
  @inline gainAt(u: f64, v: f64): f64 {
    let ambient = this.ambient;
    const shade = this.shade;
    if (shade) {
      const values = shade.values;
      const x = roundInto((this.sU * u + this.sV * v + this.s0) * 256, (shade.width - 1) << 8);
      const y = roundInto((this.tU * u + this.tV * v + this.t0) * 256, (shade.height - 1) << 8);
      const at = (y >> 8) * shade.width + (x >> 8);
      const right = x & 255 ? 1 : 0;
      const next = y & 255 ? at + shade.width : at;
      const first = blend(values[at], values[at + right], x & 255);
      const second = blend(values[next], values[next + right], x & 255);
      ambient *= f64(blend(first, second, y & 255)) * (1.0 / f64(255 << 16));
    }
    return GAINS[roundInto((ambient + this.direct) * GAMMA_STEPS, GAMMA_STEPS)];
  }
}

export const faces: Face[] = [new Face()];

export function mapFace(
  number: i32,
  texture: Texture,
  probes: i32,
  uX: f64,
  uY: f64,
  u0: f64,
  vX: f64,
  vY: f64,
  v0: f64,
): void {
  const face = faces[number];
  face.texture = texture;
  face.probeBits = 31 - clz(max(1, probes));
  face.uX = uX;
  face.uY = uY;
  face.u0 = u0;
  face.vX = vX;
  face.vY = vY;
  face.v0 = v0;
}

export function lightFace(number: i32, ambient: f64, direct: f64): void {
  const face = faces[number];
  face.ambient = ambient;
  face.direct = direct;
  face.shade = null;
}

export function shadeFace(number: i32, shade: Plane, sU: f64, sV: f64, s0: f64, tU: f64, tV: f64, t0: f64): void {
  const face = faces[number];
  face.shade = shade;
  face.sU = sU * shade.width;
  face.sV = sV * shade.width;
  face.s0 = s0 * shade.width - 0.5;
  face.tU = tU * shade.height;
  face.tV = tV * shade.height;
  face.t0 = t0 * shade.height - 0.5;
}

/** Interpolates linearly. The result has 8 more fraction bits than the inputs. */
function blend(from: i32, to: i32, share256ths: i32): i32 {
  return (from << 8) + (to - from) * share256ths;
}
