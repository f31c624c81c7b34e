import { MeshBasicMaterial, MeshLambertMaterial, type Texture } from 'three';
import type { Finish, MaterialName } from '../../scenarios/world-model/schema.ts';
import type { Tag } from '../../scenarios/world-model/shapes.ts';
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

/** A face narrower than this is the edge of an object, so it gets a plain colour instead of the picture. */
const NARROWEST_PICTURE_M = 0.1;

export const colourOfFinish = ({ material, color }: Finish): string => color ?? RECIPES[material].naturalColor;

/** Returns the material for a face whose texture coordinates are in metres. Faces that look the same share it. */
export function materialOfFinish({ material, color }: Finish, widthM: number, heightM: number): SceneMaterial {
  const recipe = RECIPES[material];
  const hex = colourOfFinish({ material, color });
  if ('periodM' in recipe) {
    const { periodM } = recipe;
    return cachedWithName(`${material} ${hex}`, () => textured(recipe.map(parseColor(hex)), periodM, periodM));
  }
  if (Math.min(widthM, heightM) < NARROWEST_PICTURE_M) return plainMaterial(hex);
  return cachedWithName(`${material} ${hex} ${widthM} ${heightM}`, () => {
    const [width, height] = [widthM, heightM].map((sideM) => (sideM < 0.7 ? recipe.texels / 2 : recipe.texels));
    const map = paint(width, height, recipe.painter(parseColor(hex), widthM, heightM));
    return textured(map, widthM, heightM, recipe.glows);
  });
}

export function plainMaterial(hex: string): SceneMaterial {
  return cached(hex, () => new MeshLambertMaterial({ color: hex, flatShading: true }));
}

/** Returns the material for a tag. The face's texture coordinates must run from 0 to 1. */
export function materialOfTag({ kind, color }: Tag): SceneMaterial {
  return cachedWithName(`${kind} ${color}`, () =>
    textured(paint(TAG_TEXELS, TAG_TEXELS, tagPainter(kind, color)), 1, 1),
  );
}

/** Returns the material for an image, of which `key` is a digest. Texture coordinates must run from 0 to 1. */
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

/**
 * Caches a material and names its texture. The name must cover everything that the texels depend on, because the
 * rasteriser uses it to look up a baked copy.
 */
function cachedWithName(name: string, make: () => SceneMaterial): SceneMaterial {
  return cached(name, () => {
    const material = make();
    if (material.map) material.map.name = name;
    return material;
  });
}

function textured(map: Texture, widthM: number, heightM: number, glows = false): SceneMaterial {
  map.repeat.set(1 / widthM, 1 / heightM);
  // Two anisotropic samples keep floors and walls sharp at a slant. The rasteriser has no time for more.
  map.anisotropy = 2;
  return glows ? new MeshBasicMaterial({ map }) : new MeshLambertMaterial({ map, flatShading: true });
}
