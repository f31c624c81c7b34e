// A build step that precomputes textures. It does not change any picture, but makes the first ones render sooner.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { type DataTexture, Mesh } from 'three';
import { BUILT_IN_WORLDS, loadWorld } from '../../scenarios/files/load-world.ts';
import { buildScene } from '../scene/scene.ts';
import { BAKED_FOLDER, bakedFileOf } from './baked.ts';
import { TextureUploader } from './raster/texture-uploader.ts';
import { startKernel } from './start-rasteriser.ts';

/** Paints the named textures and the shade maps of the built-in worlds, and stores them in the rasteriser's format. */
export function bakeTextures(): void {
  const maps = new Map<string, DataTexture>();
  const shadeMaps = new Map<string, DataTexture>();
  for (const world of BUILT_IN_WORLDS) {
    buildScene(loadWorld(world)).traverse((object) => {
      if (!(object instanceof Mesh)) return;
      const { map, aoMap } = object.material;
      if (map?.name) maps.set(map.name, map);
      if (aoMap) shadeMaps.set(aoMap.name, aoMap);
    });
  }
  rmSync(BAKED_FOLDER, { recursive: true, force: true });
  mkdirSync(BAKED_FOLDER, { recursive: true });
  const uploader = new TextureUploader(startKernel());
  for (const [name, { image }] of maps) writeFileSync(bakedFileOf(name), uploader.convert(image));
  for (const [name, { image }] of shadeMaps) writeFileSync(bakedFileOf(name), image.data as Uint8Array);
}
