// Reads the textures and shade maps that bake.ts precomputes for the built-in worlds. Reading one is far faster than
// painting it. The files are not compressed, because inflating them would add a tenth to the wait for the first picture.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundledFile } from '../../scenarios/files/package-file.ts';

export const BAKED_FOLDER = bundledFile('textures');

export const bakedFileOf = (name: string): string => join(BAKED_FOLDER, `${name.replace(/[^\w.]+/g, '-')}.raw`);

/** The planes of the texture with this name, if it has been baked. */
export function readBaked(name: string): Uint8Array | undefined {
  const file = bakedFileOf(name);
  return name && existsSync(file) ? readFileSync(file) : undefined;
}
