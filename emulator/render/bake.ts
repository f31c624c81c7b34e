// A build step that precomputes textures. It does not change any picture, but makes the first ones render sooner.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { type DataTexture, Mesh } from 'three';
import { BUILT_IN_WORLDS, loadWorld } from '../../scenarios/files/load-world.ts';
import { buildScene } from '../scene/scene.ts';
import { BAKED_FOLDER, bakedFileOf } from './raster/baked.ts';
import { startKernel } from './raster/kernel.ts';
import { TextureUploader } from './raster/texture-uploader.ts';

/** Paints the named textures of the built-in worlds, and stores them in the rasteriser's format. */
export function bakeTextures(): void {
  const maps = new Map<string, DataTexture>();
  for (const world of BUILT_IN_WORLDS) {
    buildScene(loadWorld(world)).traverse((object) => {
      if (object instanceof Mesh && object.material.map?.name) maps.set(object.material.map.name, object.material.map);
    });
  }
  const uploader = new TextureUploader(startKernel());
  const pack = ({ image }: DataTexture): Buffer => deflateSync(uploader.convert(image));
  const files = [...maps].map(([name, map]) => [bakedFileOf(name), pack(map)] as const);
  rmSync(BAKED_FOLDER, { recursive: true, force: true });
  mkdirSync(BAKED_FOLDER, { recursive: true });
  for (const [file, bytes] of files) writeFileSync(file, bytes);
}
