import { describe, expect, test } from 'vitest';
import { buildScene } from '../../../emulator/scene/scene.ts';
import { BUILT_IN_WORLDS, loadWorld } from '../../../scenarios/files/load-world.ts';
import { draw, viewFrom } from './pictures.ts';

const SIZE = { width: 320, height: 180 };

describe('with the baked textures', () => {
  /** Pictures all round, of a world whose maps have been changed. */
  function picturesOf(name, change) {
    const scene = buildScene(loadWorld(name)).clone();
    const maps = new Map();
    scene.traverse((mesh) => {
      const map = mesh.material?.map;
      if (!map) return;
      if (!maps.has(map)) maps.set(map, change(map));
      mesh.material = Object.assign(mesh.material.clone(), { map: maps.get(map) });
    });
    return [0, 60, 120, 180, 240, 300].map((yawDeg) =>
      Buffer.from(draw(scene, viewFrom([0, 0, 1.2], [0, 0, yawDeg]), SIZE)),
    );
  }

  test.each(BUILT_IN_WORLDS)('the %s needs no painting, and looks exactly as if painted', (name) => {
    const baked = picturesOf(name, (map) =>
      Object.create(map, { image: { value: { width: map.image.width, height: map.image.height } } }),
    );
    const painted = picturesOf(name, (map) => Object.create(map, { name: { value: '' } }));
    expect(baked.map((picture, at) => picture.equals(painted[at]))).not.toContain(false);
  });
});
