import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { PerspectiveCamera } from 'three';
import { expect, onTestFinished, test } from 'vitest';
import { decodeImages } from '../../emulator/render/images.ts';
import { Renderer } from '../../emulator/render/renderer.ts';
import { startRasteriser } from '../../emulator/render/start-rasteriser.ts';
import { buildScene } from '../../emulator/scene/scene.ts';
import { loadWorld } from '../../scenarios/files/load-world.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { withMoved } from '../../scenarios/world-model/moves.ts';
import { postersOf, tagsOf } from '../../scenarios/world-model/shapes.ts';
import { scratchFolder } from '../support/scratch.ts';

const EXAMPLE = packageFile('docs/examples/yard.yaml');
const SIDE_PX = 256;
const rasteriser = startRasteriser();

/** Looks straight at a sheet so that it fills the picture, and gives the luma at shares of its width and height. */
function lookAt(scene, { pose: { position, rotation }, widthM, heightM }) {
  const camera = new PerspectiveCamera(90, widthM / heightM, 0.01, 4000);
  camera.position.copy(position);
  camera.quaternion.set(rotation.x, rotation.y, rotation.z, rotation.w);
  camera
    .rotateZ(-Math.PI / 2)
    .translateZ(heightM / 2)
    .updateMatrixWorld();
  const picture = rasteriser.render(scene, camera, { width: SIDE_PX, height: SIDE_PX }).slice();
  return (right, down) => picture[Math.floor(down * SIDE_PX) * SIDE_PX + Math.floor(right * SIDE_PX)];
}

function loadPosters(folder, images) {
  const lines = images.map((image, index) => `- { image: ${image}, at: [${2 * index}, 0], width: 0.5 }`);
  writeFileSync(join(folder, 'world.yaml'), ['version: 1', 'posters:', ...lines].join('\n'));
  return loadWorld(join(folder, 'world.yaml'));
}

const raw = (values, width, channels) =>
  sharp(Uint8Array.from(values), { raw: { width, height: values.length / width / channels, channels } });

test("the example's marker keeps every cell to within two pixels of its edges, upright and lying", async () => {
  const world = JSON.parse(JSON.stringify(loadWorld(EXAMPLE)));
  const scene = buildScene(world, await decodeImages(world));
  const cells = await sharp(packageFile('docs/examples/marker.png')).greyscale().raw().toBuffer();
  expect(world.posters).toHaveLength(2);
  for (const poster of postersOf(world)) {
    const luma = lookAt(scene, poster);
    for (const inset of [1.5 / 32, 30.5 / 32]) {
      const seen = [...cells].map((_, at) => luma(((at % 8) + inset) / 8, ((at >> 3) + inset) / 8));
      expect(seen.map((value) => (value < 24 ? 0 : value > 200 ? 255 : value))).toEqual([...cells]);
    }
  }
});

test("the camera's thread draws a world's images", async () => {
  const renderer = new Renderer(loadWorld(EXAMPLE));
  onTestFinished(() => renderer.close());
  const pose = { position: { x: 0, y: 1, z: 0.5 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };
  const view = { camera: 'bottom', optics: { model: '2.0', distortion: false }, pose };
  const picture = await renderer.render(view, { width: 320, height: 180 });
  // The marker is 143 pixels wide there, and 70 % black.
  expect(picture.subarray(0, 320 * 180).filter((luma) => luma < 40).length / 143 ** 2).toBeCloseTo(0.7, 1);
});

test('turned, clear and grey images show as a viewer shows them, and outlive their files', async () => {
  const folder = scratchFolder();
  const blackLeft = () => raw([0, 255], 2, 1).resize(600, 300, { kernel: 'nearest' });
  await blackLeft().withMetadata({ orientation: 6 }).toFile(join(folder, 'turned.jpg'));
  await blackLeft().toColourspace('grey16').toFile(join(folder, 'grey.png'));
  await raw([0, 255, 0, 0], 2, 2).toFile(join(folder, 'clear.png'));
  const world = loadPosters(folder, ['turned.jpg', 'grey.png', 'clear.png']);
  rmSync(folder, { recursive: true });

  expect(world.posters.map(({ heightM }) => heightM)).toEqual([1, 0.25, 0.25]);
  const scene = buildScene(world, await decodeImages(world));
  const quarters = postersOf(world).map((poster) => {
    const luma = lookAt(scene, poster);
    return [0.25, 0.75].flatMap((down) => [0.25, 0.75].map((right) => (luma(right, down) < 128 ? '#' : '.'))).join('');
  });
  expect(quarters).toEqual(['##..', '#.#.', '#.#.']);
});

test('each bad image gets its line, cause and cure', async () => {
  const folder = scratchFolder();
  const file = (name) => join(folder, name);
  writeFileSync(file('text.png'), 'not a picture');
  await raw([0, 90, 255, 30], 2, 1).resize(300, 300).toFile(file('cut.png'));
  truncateSync(file('cut.png'), readFileSync(file('cut.png')).length >> 1);
  writeFileSync(file('heavy.png'), '');
  truncateSync(file('heavy.png'), 51 * 2 ** 20);
  writeFileSync(file('wide.svg'), '<svg xmlns="http://www.w3.org/2000/svg" width="20000" height="6000"/>');
  const lines = [
    /:3: posters\[0\].image is ".*txet.png", but there is no such file\. Did you mean text.png\?.*/,
    /.*:4: .* it is damaged, or no image .* Save it again as PNG or JPEG\./,
    /.*:5: .* it is damaged, or no image .*/,
    /.*:6: .* over the limit of 50 MiB\. Scale it down\./,
    /.*:7: .* 20000x6000 pixels, over the limit of 100 million\. Scale it down\./,
    /.*:8: .* this is not a file\./,
  ];
  expect(() => loadPosters(folder, ['txet.png', 'text.png', 'cut.png', 'heavy.png', 'wide.svg', '.'])).toThrow(
    new RegExp(lines.map(({ source }) => source).join('\n')),
  );
});

test.each(['room', 'course'])('the tags of the %s are drawn at their poses, the right way round', (name) => {
  const world = loadWorld(name);
  const scene = buildScene(world);
  // Pairs of places, the first of which is the lighter.
  const contrasts = {
    'black-roundel': [
      [0.5, 0.38, 0.5, 0.03],
      [0.03, 0.03, 0.03, 0.97],
    ],
    'oriented-roundel': [[0.5, 0.9, 0.5, 0.1]],
    roundel: [
      [0.5, 0.1, 0.5, 0.5],
      [0.05, 0.05, 0.02, 0.5],
    ],
    yellow: [[0.5, 0.5, 0.03, 0.5]],
    blue: [[0.97, 0.5, 0.5, 0.5]],
  };
  expect(tagsOf(world).length).toBeGreaterThan(3);
  // Green and orange are alike in luma.
  for (const tag of tagsOf(world).filter(({ color }) => color !== 'green')) {
    const luma = lookAt(scene, tag);
    for (const [a, b, c, d] of contrasts[tag.color ?? tag.kind])
      expect(luma(a, b) - luma(c, d), tag.name).toBeGreaterThan(30);
  }
});

test('a scene built after a move shows it, with the textures and shapes of the last', () => {
  const assets = (scene) =>
    scene.getObjectsByProperty('isMesh', true).flatMap(({ geometry, material }) => [geometry, material.map]);
  const world = loadWorld('room');
  const before = new Set(assets(buildScene(world)));
  const moved = withMoved(world, 'roundel', { at: [1, 2] });
  const scene = buildScene(moved);
  expect(assets(scene).filter((asset) => !before.has(asset))).toHaveLength(0);
  expect(lookAt(scene, tagsOf(moved)[0])(0.5, 0.95)).toBeLessThan(40);
  expect(lookAt(scene, tagsOf(world)[0])(0.5, 0.95)).toBeGreaterThan(60);
});

test('the manual shows the example as it is', () => {
  expect(readFileSync(packageFile('docs/reference/worlds.md'), 'utf8')).toContain(readFileSync(EXAMPLE, 'utf8'));
});
