import { MeshBasicMaterial, MeshLambertMaterial, type Texture } from 'three';
import type { Tag } from '../../scenarios/world-model/parts.ts';
import type { Finish, MaterialName } from '../../scenarios/world-model/schema.ts';
import { cached } from './cached.ts';
import { colorMap, paint, parseColor } from './textures/paint.ts';
import { PATTERNS, type Pattern } from './textures/patterns.ts';
import { PICTURES, type Picture } from './textures/pictures.ts';
import { TAG_TEXELS, tagPainter } from './textures/tags.ts';

export type SceneMaterial = MeshBasicMaterial | MeshLambertMaterial;

/** RGBA bytes from the top row down, as in a canvas's `ImageData`. */
export interface DecodedImage {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray;
}

const RECIPES: Record<MaterialName, Pattern | Picture> = { ...PATTERNS, ...PICTURES };

/** Faces narrower than this are the edges of a picture, and get its plain colour. */
const NARROWEST_PICTURE_M = 0.1;

/** For a face whose texture coordinates are metres. Like faces share one. */
export function materialOfFinish({ material, color }: Finish, widthM: number, heightM: number): SceneMaterial {
  const recipe = RECIPES[material];
  const hex = color ?? recipe.naturalColor;
  if ('periodM' in recipe) {
    const { periodM } = recipe;
    return named(`${material} ${hex}`, () => textured(recipe.map(parseColor(hex)), periodM, periodM));
  }
  if (Math.min(widthM, heightM) < NARROWEST_PICTURE_M) return plainMaterial(hex);
  return named(`${material} ${hex} ${widthM} ${heightM}`, () => {
    const [width, height] = [widthM, heightM].map((sideM) => (sideM < 0.7 ? recipe.texels / 2 : recipe.texels));
    const map = paint(width, height, recipe.painter(parseColor(hex), widthM, heightM));
    return textured(map, widthM, heightM, recipe.glows);
  });
}

export function plainMaterial(hex: string): SceneMaterial {
  return cached(hex, () => new MeshLambertMaterial({ color: hex, flatShading: true }));
}

/** For a face whose texture coordinates run from 0 to 1. */
export function materialOfTag({ kind, color }: Tag): SceneMaterial {
  return named(`${kind} ${color}`, () => textured(paint(TAG_TEXELS, TAG_TEXELS, tagPainter(kind, color)), 1, 1));
}

/** For a face whose texture coordinates run from 0 to 1. `key` is a digest of the image. */
export function materialOfImage(key: string, { width, height, data }: DecodedImage): SceneMaterial {
  const bottomUp = (): Uint8Array => {
    const texels = new Uint8Array(data.length);
    const rowBytes = 4 * width;
    for (let at = 0; at < data.length; at += rowBytes)
      texels.set(data.subarray(at, at + rowBytes), data.length - rowBytes - at);
    return texels;
  };
  return cached(`image ${key}`, () => textured(colorMap(width, height, bottomUp), 1, 1));
}

/** The name says all that the texels depend on, so the rasteriser can look for a baked copy under it. */
function named(name: string, make: () => SceneMaterial): SceneMaterial {
  return cached(name, () => {
    const material = make();
    if (material.map) material.map.name = name;
    return material;
  });
}

function textured(map: Texture, widthM: number, heightM: number, glows = false): SceneMaterial {
  map.repeat.set(1 / widthM, 1 / heightM);
  // Two probes keep floors and walls sharp at a slant, and are all that the rasteriser has time for.
  map.anisotropy = 2;
  return glows ? new MeshBasicMaterial({ map }) : new MeshLambertMaterial({ map, flatShading: true });
}
