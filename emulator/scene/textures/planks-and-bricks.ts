// Planks and bricks fill most of the room's first picture, which a client waits for. Each plank or brick is therefore
// copied from one small sample, which is several times as fast as computing noise for every texel.
import { hashToUnit, noise, type Rgb } from './paint.ts';

export const MORTAR: Rgb = [196, 188, 174];
export const PLANK_TEXELS = 1024;
export const BRICK_TEXELS = 512;

const SAMPLE_WIDTH = 512;
const SAMPLE_HEIGHT = 64;

/** The rectangle of one plank or brick, in texels, within a square texture that wraps. */
interface Block {
  id: number;
  left: number;
  bottom: number;
  width: number;
  height: number;
}

export function planks(color: Rgb): Uint8Array {
  const texels = new Uint8ClampedArray(4 * PLANK_TEXELS ** 2).fill(255);
  const grain = sample((u, v) => {
    const swirl = noise(u, v, 8, 4);
    return noise(u, v + swirl * 0.05, 16, 32) * 0.075 + swirl * 0.05;
  });
  for (let id = 0; id < 128; id++) {
    const row = id >> 2;
    const left = id * 256 + Math.floor(hashToUnit(row, 9) * 256);
    const plank = { id, left, bottom: row * 32, width: 256, height: 32 };
    const brightness = 0.84 + hashToUnit(id, 11) * 0.28;
    drawBlock(texels, PLANK_TEXELS, plank, grain, scaled(color, brightness), scaled(color, brightness * 0.6));
  }
  // Grain runs one way only. Knots and flecks let optical flow see motion along it too.
  for (let id = 0; id < 6000; id++) {
    const radius = id < 250 ? 2 + hashToUnit(id, 12) * 3 : 0.9 + hashToUnit(id, 12) * 0.8;
    stain(
      texels,
      hashToUnit(id, 13) * PLANK_TEXELS,
      hashToUnit(id, 14) * PLANK_TEXELS,
      radius,
      0.14 + hashToUnit(id, 15) * 0.24,
    );
  }
  return new Uint8Array(texels.buffer);
}

export function bricks(color: Rgb): Uint8Array {
  const [courses, perCourse] = [42, 14];
  const texels = new Uint8ClampedArray(4 * BRICK_TEXELS ** 2).fill(255);
  const roughness = sample((u, v) => noise(u, v, 128, 16) * 0.1);
  const edge = (blocks: number, of: number): number => Math.round((blocks * BRICK_TEXELS) / of);
  for (let id = 0; id < courses * perCourse; id++) {
    const course = Math.floor(id / perCourse);
    const along = id + (course % 2) * 0.5 + hashToUnit(course, 1) * 0.15;
    const [left, bottom] = [edge(along, perCourse), edge(course, courses)];
    const brick = {
      id,
      left,
      bottom,
      width: edge(along + 1, perCourse) - left,
      height: edge(course + 1, courses) - bottom,
    };
    const faded = hashToUnit(id, 3) ** 4 * 0.4;
    const [red, green, blue] = scaled(color, 0.74 + hashToUnit(id, 2) * 0.4).map(
      (value, at) => value + (MORTAR[at] - value) * faded,
    );
    drawBlock(texels, BRICK_TEXELS, brick, roughness, [red, green, blue], MORTAR);
  }
  return new Uint8Array(texels.buffer);
}

function scaled([red, green, blue]: Rgb, brightness: number): Rgb {
  return [red * brightness, green * brightness, blue * brightness];
}

/** Returns a small tileable sample of brightness, in 1024ths, with some speckle added. */
function sample(variation: (u: number, v: number) => number): Int16Array {
  const values = new Int16Array(SAMPLE_WIDTH * SAMPLE_HEIGHT);
  for (let at = 0; at < values.length; at++) {
    const u = (at % SAMPLE_WIDTH) / SAMPLE_WIDTH;
    const v = Math.floor(at / SAMPLE_WIDTH) / SAMPLE_HEIGHT;
    values[at] = 1024 * (1 + variation(u, v) + (hashToUnit(at, 0) - 0.5) * 0.08);
  }
  return values;
}

/** Draws one plank or brick. Its first row and first column get the colour of the joint. */
function drawBlock(
  texels: Uint8ClampedArray,
  side: number,
  block: Block,
  surface: Int16Array,
  face: Rgb,
  joint: Rgb,
): void {
  const { id, left, bottom, width, height } = block;
  const cutX = Math.floor(hashToUnit(id, 16) * SAMPLE_WIDTH);
  const cutY = Math.floor(hashToUnit(id, 17) * SAMPLE_HEIGHT);
  const run = (y: number, from: number, to: number, color: Rgb): void => {
    const red = color[0] | 0;
    const green = color[1] | 0;
    const blue = color[2] | 0;
    const cutRow = ((cutY + y) & (SAMPLE_HEIGHT - 1)) * SAMPLE_WIDTH;
    for (let x = from; x < to; x++) {
      const brightness = surface[cutRow + ((cutX + x) & (SAMPLE_WIDTH - 1))];
      const at = 4 * ((bottom + y) * side + ((left + x) & (side - 1)));
      texels[at] = (red * brightness) >> 10;
      texels[at + 1] = (green * brightness) >> 10;
      texels[at + 2] = (blue * brightness) >> 10;
    }
  };
  for (let y = 0; y < height; y++) {
    run(y, 0, 1, joint);
    run(y, 1, width, y === 0 ? joint : face);
  }
}

/** Darkens a spot on the planks. The spot is stretched along the grain. */
function stain(texels: Uint8ClampedArray, middleX: number, middleY: number, radius: number, depth: number): void {
  const stretch = 1.6;
  for (let y = Math.ceil(middleY - radius); y < middleY + radius; y++) {
    for (let x = Math.ceil(middleX - radius * stretch); x < middleX + radius * stretch; x++) {
      const inside = 1 - (((x - middleX) / stretch) ** 2 + (y - middleY) ** 2) / radius ** 2;
      const brightness = 1 - depth * Math.max(0, inside);
      const at = 4 * ((y & (PLANK_TEXELS - 1)) * PLANK_TEXELS + (x & (PLANK_TEXELS - 1)));
      for (let channel = 0; channel < 3; channel++) texels[at + channel] *= brightness;
    }
  }
}
