import { describe, expect, test } from 'vitest';
import { buildScene } from '../../../emulator/scene/scene.ts';
import { BUILT_IN_WORLDS, loadWorld } from '../../../scenarios/files/load-world.ts';
import { worldFile } from '../../support/worlds.ts';
import { draw, viewFrom } from './pictures.ts';

const SIZE = { width: 320, height: 180 };

describe('with the baked textures', () => {
  /** Pictures all round, of a world whose maps have been changed. */
  function picturesOf(name, change) {
    const scene = buildScene(loadWorld(name)).clone();
    const maps = new Map();
    scene.traverse((mesh) => {
      const { map, aoMap } = mesh.material ?? {};
      if (!map && !aoMap) return;
      if (map && !maps.has(map)) maps.set(map, change(map));
      mesh.material = Object.assign(mesh.material.clone(), { map: maps.get(map), aoMap: aoMap && change(aoMap) });
    });
    return [0, 60, 120, 180, 240, 300].map((yawDeg) =>
      Buffer.from(draw(scene, viewFrom([0, 0, 1.2], [0, 0, yawDeg]), SIZE)),
    );
  }

  test('a world in which something has moved shares no baked shadow with the original', () => {
    const shadeNamesOf = (world) => {
      const names = [];
      buildScene(world).traverse(({ material }) => material?.aoMap && names.push(material.aoMap.name));
      return names;
    };
    const [here, there] = [1, 1.001].map((x) =>
      shadeNamesOf(loadWorld(worldFile({ boxes: [{ at: [x, 3], size: [3, 3, 3] }] }))),
    );
    expect(new Set([...here, ...there]).size).toBe(14);
  });

  test.each(BUILT_IN_WORLDS)('the %s needs no painting, and looks exactly as if painted', (name) => {
    const baked = picturesOf(name, (map) =>
      Object.create(map, { image: { value: { width: map.image.width, height: map.image.height } } }),
    );
    const painted = picturesOf(name, (map) => Object.create(map, { name: { value: '' } }));
    expect(baked.map((picture, at) => picture.equals(painted[at]))).not.toContain(false);
  });
});
