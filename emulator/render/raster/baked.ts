// Reads the textures that ../bake.ts precomputes for the built-in worlds. Reading one is far faster than painting it.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { bundledFile } from '../../../scenarios/files/package-file.ts';

export const BAKED_FOLDER = bundledFile('textures');

export const bakedFileOf = (name: string): string => join(BAKED_FOLDER, `${name.replace(/[^\w.]+/g, '-')}.yuv.z`);

/** The planes of the texture with this name, if it has been baked. */
export function readBaked(name: string, byteCount: number): Uint8Array | undefined {
  const file = bakedFileOf(name);
  if (!name || !existsSync(file)) return undefined;
  // The chunk is larger than the output, so zlib does not have to concatenate chunks.
  return inflateSync(readFileSync(file), { chunkSize: byteCount + 64 });
}
