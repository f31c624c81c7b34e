import type { DataTexture } from 'three';
import { colorMap, fraction, hashToUnit, noise, type Painter, paint, type Rgb, speckle } from './paint.ts';
import { BRICK_TEXELS, bricks, MORTAR, PLANK_TEXELS, planks } from './planks-and-bricks.ts';

/** A material that tiles any surface, at its true size. */
export interface Pattern {
  naturalColor: string;
  periodM: number;
  map(color: Rgb): DataTexture;
}

const CREAM: Rgb = [238, 230, 208];
const STRAW: Rgb = [168, 160, 88];
const SOIL: Rgb = [104, 86, 58];
const DAISY: Rgb = [240, 238, 214];

const plaster =
  (color: Rgb): Painter =>
  (brush, { u, v }) =>
    brush.set(color, 0.96 + noise(u, v, 8, 8) * 0.015 + noise(u, v, 64, 64) * 0.014 + speckle(u, v) * 0.018);

const tiles =
  (color: Rgb): Painter =>
  (brush, { u, v }) => {
    const id = Math.floor(u * 16) * 16 + Math.floor(v * 16);
    if (fraction(u * 16) < 1 / 32 || fraction(v * 16) < 1 / 32) brush.set(MORTAR, 0.8);
    else
      brush.set(color, 0.86 + hashToUnit(id, 4) * 0.2 + noise(u, v, 64, 64) * 0.03).mix(CREAM, hashToUnit(id, 5) ** 3);
  };

const wallpaper =
  (color: Rgb): Painter =>
  (brush, { u, v }) => {
    const column = Math.floor(u * 10);
    const up = v * 8 + (column % 2) * 0.5;
    const id = column * 8 + (Math.floor(up) % 8);
    const x = fraction(u * 10) - 0.5;
    const y = fraction(up) - 0.5;
    // Each leaf leans at its own angle, so that no two neighbours look alike to a feature tracker.
    const across = Math.abs(x - y * (hashToUnit(id, 6) - 0.5) * 1.4);
    const halfWidth = 0.2 - y * y * (1.6 + hashToUnit(id, 7) * 2.5);
    const leaf = Math.min(1, (halfWidth - across) * 50, across * 50);
    brush.set(color, 1 + speckle(u, v) * 0.025).mix(CREAM, leaf * (0.3 + hashToUnit(id, 8) * 0.45));
  };

const wood =
  (color: Rgb): Painter =>
  (brush, { u, v }) => {
    const swirl = noise(u, v, 4, 8);
    brush.set(color, 1 + noise(u, v + swirl * 0.02, 8, 128) * 0.09 + swirl * 0.06 + speckle(u, v) * 0.02);
  };

const fabric =
  (color: Rgb): Painter =>
  (brush, { u, v }) =>
    brush.set(color, 0.96 + noise(u, v, 8, 1) * 0.06 + speckle(u, v) * 0.07);

const grass =
  (color: Rgb): Painter =>
  (brush, { u, v }) => {
    const tuft = noise(u, v, 256, 256);
    const patch = noise(u + v, v, 32, 32) * 0.6 + noise(u, v - u, 16, 8) * 0.4;
    const blade = speckle(u, v);
    brush
      .set(color, 1 + tuft * 0.13 + blade * 0.18)
      .mix(STRAW, 0.1 + patch * 0.3 + tuft * 0.1)
      .mix(SOIL, (tuft * 0.3 - patch - 0.62) * 2)
      .mix(DAISY, blade > 0.9993 ? 1 : 0);
  };

const leaves =
  (color: Rgb): Painter =>
  (brush, { u, v }) => {
    const leaf = noise(u + v, v, 32, 16) * 0.6 + noise(u - v, v, 32, 16) * 0.5;
    brush.set(color, (leaf > -0.1 ? 1 : 0.62) + leaf * 0.4 + speckle(u, v) * 0.05);
  };

const painted =
  (texels: number, painter: (color: Rgb) => Painter): Pattern['map'] =>
  (color) =>
    paint(texels, texels, painter(color));

const fromTexels =
  (texels: number, makeTexels: (color: Rgb) => Uint8Array): Pattern['map'] =>
  (color) =>
    colorMap(texels, texels, () => makeTexels(color));

export const PATTERNS = {
  plaster: { naturalColor: '#e6e1d6', periodM: 1.9, map: painted(128, plaster) },
  brick: { naturalColor: '#ad6148', periodM: 3.5, map: fromTexels(BRICK_TEXELS, bricks) },
  tiles: { naturalColor: '#7fb0b4', periodM: 2.6, map: painted(512, tiles) },
  wallpaper: { naturalColor: '#7d9a78', periodM: 3.1, map: painted(512, wallpaper) },
  planks: { naturalColor: '#c09462', periodM: 4.8, map: fromTexels(PLANK_TEXELS, planks) },
  wood: { naturalColor: '#8d6039', periodM: 1.7, map: painted(256, wood) },
  fabric: { naturalColor: '#8a8f98', periodM: 0.9, map: painted(128, fabric) },
  grass: { naturalColor: '#5c8a3a', periodM: 7, map: painted(1024, grass) },
  leaves: { naturalColor: '#3f7a3a', periodM: 1.6, map: painted(256, leaves) },
} satisfies Record<string, Pattern>;
