// A step of the build. A picture is the same with it and without, but the first ones come sooner.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { type DataTexture, Mesh } from 'three';
import { BUILT_IN_WORLDS, loadWorld } from '../../scenarios/files/load-world.ts';
import { buildScene } from '../scene/scene.ts';
import { BAKED_FOLDER, bakedFileOf } from './raster/baked.ts';
import { startKernel } from './raster/kernel.ts';
import { Uploads } from './raster/uploads.ts';

/** Paints the named textures of the built-in worlds, and stores them as the rasteriser takes them. */
export function bakeTextures(): void {
  const maps = new Map<string, DataTexture>();
  for (const world of BUILT_IN_WORLDS) {
    buildScene(loadWorld(world)).traverse((object) => {
      if (object instanceof Mesh && object.material.map?.name) maps.set(object.material.map.name, object.material.map);
    });
  }
  const uploads = new Uploads(startKernel());
  const pack = ({ image }: DataTexture): Buffer => deflateSync(uploads.convert(image));
  const files = [...maps].map(([name, map]) => [bakedFileOf(name), pack(map)] as const);
  rmSync(BAKED_FOLDER, { recursive: true, force: true });
  mkdirSync(BAKED_FOLDER, { recursive: true });
  for (const [file, bytes] of files) writeFileSync(file, bytes);
}
