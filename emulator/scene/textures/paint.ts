import { DataTexture, LinearFilter, LinearMipmapLinearFilter, RepeatWrapping, SRGBColorSpace } from 'three';

/** sRGB, 0 to 255. */
export type Rgb = readonly [red: number, green: number, blue: number];

export function parseColor(hex: string): Rgb {
  const value = Number.parseInt(hex.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

/** The colour of the texel being painted. */
export class Brush {
  red = 0.5;
  green = 0.5;
  blue = 0.5;

  set(color: Rgb, brightness = 1): this {
    this.red = color[0] * brightness;
    this.green = color[1] * brightness;
    this.blue = color[2] * brightness;
    return this;
  }

  /** Blends towards a colour. `share` is clamped to the range 0 to 1. */
  mix(color: Rgb, share: number): this {
    const clamped = share < 0 ? 0 : Math.min(share, 1);
    this.red += (color[0] - this.red) * clamped;
    this.green += (color[1] - this.green) * clamped;
    this.blue += (color[2] - this.blue) * clamped;
    return this;
  }
}

/** Colours the point (u, v) of the unit square, where v is up. */
export type Painter = (brush: Brush, point: { u: number; v: number }) => void;

function paintTexels(width: number, height: number, painter: Painter): Uint8Array {
  const data = new Uint8ClampedArray(width * height * 4).fill(255);
  const brush = new Brush();
  // The point is one reused object, because V8 would box each floating-point argument on the heap.
  const point = { u: 0.5, v: 0.5 };
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 4) {
      point.u = (column + 0.5) / width;
      point.v = (row + 0.5) / height;
      painter(brush, point);
      data[at] = brush.red;
      data[at + 1] = brush.green;
      data[at + 2] = brush.blue;
    }
  }
  return new Uint8Array(data.buffer);
}

/** Returns a texture whose texels are computed on first read, so that a picture waits only for the textures in it. */
export function lazyTexture(width: number, height: number, makeTexels: () => Uint8Array): DataTexture {
  const texture = new DataTexture(null, width, height);
  let texels: Uint8Array | undefined;
  Object.defineProperty(texture.image, 'data', { get: () => (texels ??= makeTexels()) });
  return texture;
}

/** Returns a texture drawn by `painter`. The width and height must be powers of two. */
export function paint(width: number, height: number, painter: Painter): DataTexture {
  return colorMap(width, height, () => paintTexels(width, height, painter));
}

/** Returns a repeating, mipmapped sRGB texture. `makeTexels` returns RGBA bytes from the bottom row up. */
export function colorMap(width: number, height: number, makeTexels: () => Uint8Array): DataTexture {
  const texture = lazyTexture(width, height, makeTexels);
  texture.colorSpace = SRGBColorSpace;
  texture.wrapS = texture.wrapT = RepeatWrapping;
  texture.magFilter = LinearFilter;
  texture.minFilter = LinearMipmapLinearFilter;
  texture.generateMipmaps = true;
  texture.needsUpdate = true;
  return texture;
}

/** Hashes a pair of integers to a number from 0 to 1. */
export function hashToUnit(a: number, b: number): number {
  let bits = Math.imul(a, 0x2c9277b5) ^ Math.imul(b + 0x3779, 0x5f356495);
  bits = Math.imul(bits ^ (bits >>> 15), 0x6b43a9b5);
  bits = Math.imul(bits ^ (bits >>> 13), 0x4d2f1c8b);
  return (bits >>> 8) / 2 ** 24;
}

/** The values between which `noise` interpolates. They are computed on first use, since a baked world needs none. */
let lattice: Float32Array | undefined;

function makeLattice(): Float32Array {
  const values = new Float32Array(256 * 256);
  for (let at = 0; at < values.length; at++) values[at] = hashToUnit(at & 255, at >> 8) * 2 - 1;
  return values;
}

/** Smooth noise from -1 to 1 that tiles the unit square. The cell counts are powers of two. */
export function noise(u: number, v: number, cellsU: number, cellsV: number): number {
  lattice ??= makeLattice();
  const x = u * cellsU;
  const y = v * cellsV;
  const column = Math.floor(x);
  const row = Math.floor(y);
  const alongX = (x - column) * (x - column) * (3 - 2 * (x - column));
  const alongY = (y - row) * (y - row) * (3 - 2 * (y - row));
  const left = column & (cellsU - 1) & 255;
  const right = (column + 1) & (cellsU - 1) & 255;
  const low = (row & (cellsV - 1) & 255) << 8;
  const high = ((row + 1) & (cellsV - 1) & 255) << 8;
  const below = lattice[low + left] + (lattice[low + right] - lattice[low + left]) * alongX;
  const above = lattice[high + left] + (lattice[high + right] - lattice[high + left]) * alongX;
  return below + (above - below) * alongY;
}

/** Noise with detail at three scales, the coarsest of which has `cells` cells each way. */
export function clouds(u: number, v: number, cells: number): number {
  const fine = noise(u, v, cells * 2, cells * 2) * 0.3 + noise(u, v, cells * 8, cells * 8) * 0.12;
  return noise(u, v, cells, cells) * 0.58 + fine;
}

/** Noise from -1 to 1 that differs from each texel to the next. */
export function speckle(u: number, v: number): number {
  return hashToUnit((u * 4096) | 0, (v * 4096) | 0) * 2 - 1;
}

export function fraction(value: number): number {
  return value - Math.floor(value);
}
