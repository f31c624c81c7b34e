import { addressOf, atLeast } from './arrays';

/**
 * One mipmap of one channel. Each entry holds a texel and the one in the next row, wrapped, and a row ends with its
 * first entry again. So a bilinear sample is one load of two entries: (x, y), (x, y + 1), (x + 1, y), (x + 1, y + 1).
 * Sampling is limited by memory access, so a compact layout is faster.
 */
export class Level {
  readonly pairs: StaticArray<u16>;
  readonly widthBits: i32;
  readonly heightBits: i32;

  constructor(plane: Plane) {
    this.pairs = packPairs(plane);
    this.widthBits = ctz(plane.width);
    this.heightBits = ctz(plane.height);
  }
}

/**
 * The mipmaps of a YUV texture (BT.601, limited range), finest first. Luma is stored with black at 0, so that lighting
 * is a multiplication.
 */
export class Texture {
  constructor(
    readonly y: Level[],
    readonly u: Level[],
    readonly v: Level[],
  ) {}
}

/** Padding at the end of an array. The loops take several texels at a time, and may reach this many past the end. */
const PADDING = 16;

/** One channel of an image, with one byte per texel. */
export class Plane {
  readonly values: StaticArray<u8>;

  constructor(
    readonly width: i32,
    readonly height: i32,
  ) {
    this.values = new StaticArray<u8>(width * height + PADDING);
  }

  get size(): i32 {
    return this.width * this.height;
  }
}

let texels = new StaticArray<u8>(0);

export function reserveTexels(byteCount: i32): usize {
  texels = atLeast(texels, byteCount + PADDING);
  return addressOf(texels);
}

export function convertTexels(width: i32, height: i32): usize {
  const y = channel(width, height, 65.481, 128.553, 24.966, 0);
  const u = halve(channel(width, height, -37.797, -74.203, 112, 128));
  const v = halve(channel(width, height, 112, -93.786, -18.214, 128));
  memory.copy(addressOf(texels), addressOf(y.values), y.size);
  memory.copy(addressOf(texels) + y.size, addressOf(u.values), u.size);
  memory.copy(addressOf(texels) + y.size + u.size, addressOf(v.values), v.size);
  return addressOf(texels);
}

export function createTexture(width: i32, height: i32): Texture {
  const y = planeAt(0, width, height);
  const u = planeAt(y.size, max(1, width >> 1), max(1, height >> 1));
  const v = planeAt(y.size + u.size, u.width, u.height);
  return new Texture(mipmapsOf(y), mipmapsOf(u), mipmapsOf(v));
}

export function createShadeMap(width: i32, height: i32): Plane {
  return planeAt(0, width, height);
}

function planeAt(offset: i32, width: i32, height: i32): Plane {
  const plane = new Plane(width, height);
  memory.copy(addressOf(plane.values), addressOf(texels) + offset, plane.size);
  return plane;
}

function channel(width: i32, height: i32, red: f64, green: f64, blue: f64, zero: i32): Plane {
  const plane = new Plane(width, height);
  // The coefficients have 15 fraction bits.
  const redAndBlue = i32x4.splat((i32(nearest(blue * 128.5)) << 16) | (i32(nearest(red * 128.5)) & 0xffff));
  const greenAlone = i32x4.splat(i32(nearest(green * 128.5)) & 0xffff);
  const bias = i32x4.splat((zero << 15) + (1 << 14));
  const source = addressOf(texels);
  const target = addressOf(plane.values);
  for (let index = 0, count = width * height; index < count; index += 4) {
    const rgba = v128.load(source + 4 * index);
    const evens = i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.shl(rgba, 8), 8), redAndBlue);
    const odds = i32x4.dot_i16x8_s(i16x8.shr_u(rgba, 8), greenAlone);
    const lanes = i32x4.shr_s(i32x4.add(i32x4.add(evens, odds), bias), 15);
    const words = i16x8.narrow_i32x4_s(lanes, lanes);
    v128.store32_lane(target + index, i8x16.narrow_i16x8_u(words, words), 0);
  }
  return plane;
}

function mipmapsOf(finest: Plane): Level[] {
  const levels = [new Level(finest)];
  for (let plane = finest; plane.width * plane.height > 1; levels.push(new Level(plane))) plane = halve(plane);
  return levels;
}

function halve(plane: Plane): Plane {
  const half = new Plane(max(1, plane.width >> 1), max(1, plane.height >> 1));
  const below = plane.height > 1 ? plane.width : 0;
  for (let y = 0; y < half.height; y++) {
    const source = addressOf(plane.values) + 2 * y * plane.width;
    const target = addressOf(half.values) + y * half.width;
    // Ties round up and down alternately. Otherwise each level would be brighter than the last.
    const rounding = i32x4.splat(y & 1 ? 0x10002 : 0x20001);
    for (let x = 0; x < half.width; x += 8) {
      const sums = i16x8.add(pairSums(source + 2 * x, plane.width), pairSums(source + below + 2 * x, plane.width));
      const means = i16x8.shr_u(i16x8.add(sums, rounding), 2);
      v128.store64_lane(target + x, i8x16.narrow_i16x8_u(means, means), 0);
    }
  }
  return half;
}

/** In a plane of one column, a texel pairs with itself. */
function pairSums(at: usize, width: i32): v128 {
  return i16x8.extadd_pairwise_i8x16_u(width > 1 ? v128.load(at) : v128.load8_splat(at));
}

function packPairs(plane: Plane): StaticArray<u16> {
  const width = plane.width;
  const pairs = new StaticArray<u16>((width + 1) * plane.height + PADDING);
  for (let y = 0; y < plane.height; y++) {
    const upper = addressOf(plane.values) + y * width;
    const lower = addressOf(plane.values) + ((y + 1) & (plane.height - 1)) * width;
    const target = addressOf(pairs) + 2 * y * (width + 1);
    for (let x = 0; x < width; x += 8) {
      const lows = v128.load8x8_u(upper + x);
      v128.store(target + 2 * x, v128.or(lows, i16x8.shl(v128.load8x8_u(lower + x), 8)));
    }
    store<u16>(target + 2 * width, load<u16>(target));
  }
  return pairs;
}
