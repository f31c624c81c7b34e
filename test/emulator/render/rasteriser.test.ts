import fc from 'fast-check';
import * as three from 'three';
import { expect, test } from 'vitest';
import { startRasteriser } from '../../../emulator/render/start-rasteriser.ts';
import { DroneCamera } from '../../../emulator/scene/drone-camera.ts';
import { buildScene } from '../../../emulator/scene/scene.ts';
import { paint } from '../../../emulator/scene/textures/paint.ts';
import { loadWorld } from '../../../scenarios/files/load-world.ts';
import { centroid, draw as drawView, viewFrom } from './pictures.ts';

const SIZE = { width: 640, height: 360 };
const rasteriser = startRasteriser();

function cameraAt([x, y, z], [roll, pitch, yaw] = [0, 0, 0], camera = 'front') {
  const rotation = new three.Quaternion().setFromEuler(new three.Euler(roll, pitch, yaw, 'ZYX'));
  return new DroneCamera().aim(
    { camera, optics: { model: '2.0', distortion: false }, pose: { position: { x, y, z }, rotation } },
    SIZE,
  );
}

const draw = (scene, camera) => rasteriser.render(scene, camera, SIZE);
const sceneOf = (...objects) => new three.Scene().add(...objects);
const lumaOf = (grey) => 16 + (grey * 219) / 255;
const basic = (parameters) => new three.MeshBasicMaterial(parameters);

/** What three.js's own ray cast finds at a point of the picture. */
function hitAt(scene, camera, x, y) {
  const ahead = new three.Vector3((x / SIZE.width) * 2 - 1, 1 - (y / SIZE.height) * 2, -1).unproject(camera);
  const direction = ahead.clone().sub(camera.position).normalize();
  return new three.Raycaster(ahead, direction).intersectObject(scene)[0];
}

function* grid(step) {
  for (let y = 3; y < SIZE.height; y += step) for (let x = 3; x < SIZE.width; x += step) yield [x, y];
}

test.each([
  // The ball is 4 m from the lens, 1 m to the picture's left and 0.5 m up it.
  ['front', [4.18, 1, 10.51], [307.4 - 562 / 4, 190.1 - 561.8 / 8]],
  ['bottom', [0.5, 1, 5.98], [329.3 - 687 / 4, 159.3 - 688.2 / 8]],
])('the %s camera puts a point where its calibration does', (name, position, [x, y]) => {
  const ball = new three.Mesh(new three.SphereGeometry(0.05), basic());
  ball.position.set(...position);
  const seen = centroid(draw(sceneOf(ball), cameraAt([0, 0, 10], undefined, name)), SIZE);
  expect(Math.hypot(seen[0] - x, seen[1] - y)).toBeLessThan(0.15);
});

test('an object that moves between frames is drawn at its new place', () => {
  const ball = new three.Mesh(new three.SphereGeometry(0.05), basic());
  const scene = sceneOf(ball);
  const [before, after] = [0, -1].map((y) => {
    ball.position.set(4.18, y, 0);
    return centroid(draw(scene, cameraAt([0, 0, 0])), SIZE);
  });
  expect(after[0] - before[0]).toBeCloseTo(562 / 4, 0);
});

test('boxes that cut each other and the near plane show as ray casts find them', () => {
  const triple = (min, max) =>
    fc.array(
      fc.integer({ min, max }).map((hundredths) => hundredths / 100),
      { minLength: 3, maxLength: 3 },
    );
  const boxes = fc.array(fc.tuple(triple(-200, 200), triple(20, 400), triple(-300, 300)), {
    minLength: 8,
    maxLength: 12,
  });
  let hits = 0;
  const property = fc.property(boxes, triple(-300, 300), (shapes, attitude) => {
    const meshes = shapes.map(([position, size, angles], index) => {
      const mesh = new three.Mesh(new three.BoxGeometry(...size), basic({ color: 0x141414 * (index + 1) }));
      // No two faces may lie in one plane, where either could show.
      mesh.position.set(...position).addScalar(index / 997);
      mesh.rotation.set(...angles);
      return mesh;
    });
    const scene = sceneOf(...meshes);
    const camera = cameraAt([0, 0, 0], attitude);
    const picture = draw(scene, camera);
    for (const [x, y] of grid(37)) {
      const samples = [0.375, 0.875, 0.125, 0.625].map((across, line) =>
        hitAt(scene, camera, x + across, y + (line + 0.5) / 4),
      );
      const grey = samples.reduce((sum, hit) => sum + 20 * (meshes.indexOf(hit?.object) + 1), 0) / 4;
      expect(Math.abs(picture[y * SIZE.width + x] - lumaOf(grey))).toBeLessThan(1.1);
      if (samples[0]) hits++;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
  expect(hits).toBeGreaterThan(1500);
});

test('a floor that passes under the camera is textured in perspective', () => {
  const greyAt = ({ x, y }) => 128 + 60 * Math.sin(x * 16 * Math.PI) + 60 * Math.sin(y * 16 * Math.PI);
  const map = paint(512, 512, (brush, { u, v }) => brush.set([1, 1, 1], greyAt({ x: u, y: v })));
  map.anisotropy = 2;
  const scene = sceneOf(new three.Mesh(new three.PlaneGeometry(8, 8), basic({ map })));
  const camera = cameraAt([-1, 0, 0.8], [0.6, 0.6, 0.4]);
  const picture = draw(scene, camera);
  const errors = [...grid(11)]
    .map(([x, y]) => ({ luma: picture[y * SIZE.width + x], hit: hitAt(scene, camera, x + 0.5, y + 0.5) }))
    .filter(({ hit }) => hit?.distance < 3)
    .map(({ luma, hit }) => Math.abs(luma - lumaOf(greyAt(hit.uv))));
  expect(errors.length).toBeGreaterThan(1000);
  expect(Math.max(...errors)).toBeLessThan(3);
});

test('detail too fine to see becomes an even grey and does not shimmer', () => {
  const map = paint(256, 256, (brush, { u, v }) => brush.set([255, 255, 255], ((u * 256) ^ (v * 256)) & 1));
  const scene = sceneOf(new three.Mesh(new three.PlaneGeometry(40, 40), basic({ map })));
  map.repeat.setScalar(200);
  const luma = draw(scene, cameraAt([0, 0, 1.5], [0.3, 0.2, 0], 'bottom')).subarray(0, SIZE.width * SIZE.height);
  expect([...new Set(luma)].filter((value) => Math.abs(value - lumaOf(127.5)) > 1)).toEqual([]);
});

test('colours are BT.601 in limited range, and light scales them as it does in sRGB', () => {
  const planes = (picture) => [0, 1, 1.25].map((start) => picture[start * SIZE.width * SIZE.height]);
  const camera = cameraAt([0, 0, 1], undefined, 'bottom');
  const floor = (material) => new three.Mesh(new three.PlaneGeometry(9, 9), material);
  expect(planes(draw(sceneOf(floor(basic({ color: 'red' }))), camera))).toEqual([81, 90, 240]);

  const sun = new three.DirectionalLight('white', 0.5 * Math.PI);
  sun.position.set(Math.sqrt(3), 0, 1);
  const lit = sceneOf(floor(new three.MeshLambertMaterial()), sun, new three.AmbientLight('white', 0.25 * Math.PI));
  const halfLight = new three.Color(0.5, 0.5, 0.5).getHex() & 255;
  expect(Math.abs(planes(draw(lit, camera))[0] - lumaOf(halfLight))).toBeLessThan(2);
});

test('the room has no cracks, and its walls are where its solids are', () => {
  const scene = buildScene(loadWorld('room'));
  scene.updateMatrixWorld();
  expect(hitAt(scene, cameraAt([0, 0, 2.8]), 307.9, 190.6).point.x).toBeCloseTo(5);
  const views = [0, 1, 2, 3, 4, 5].map((turn) =>
    cameraAt([turn - 2.5, 1, 0.5 * turn + 0.15], [0.2 * turn, 0.5 - 0.25 * turn, turn]),
  );
  const withSky = views.map((camera) => Buffer.from(draw(scene, camera)));
  scene.children.at(-1).visible = false;
  scene.background = new three.Color('magenta');
  expect(views.map((camera, view) => withSky[view].equals(draw(scene, camera)))).not.toContain(false);
});

test.each([
  [1, 64],
  [64, 1],
  [2, 2],
  [8, 32],
])('a map of %i x %i texels, seen from afar, shows its mean', (width, height) => {
  const map = paint(width, height, (brush, { u, v }) => brush.set([1, 1, 1], 100 * (u + v)));
  map.repeat.setScalar(100_000);
  const scene = sceneOf(new three.Mesh(new three.PlaneGeometry(9, 9), basic({ map })));
  const luma = draw(scene, cameraAt([0, 0, 1], undefined, 'bottom')).subarray(0, SIZE.width * SIZE.height);
  expect([...new Set(luma)].filter((value) => Math.abs(value - lumaOf(100)) > 1.5)).toEqual([]);
});

test('a map repeats with no seam', () => {
  const map = paint(4, 4, (brush, { u, v }) => brush.set([1, 1, 1], 100 * (u + v)));
  map.repeat.setScalar(30);
  const scene = sceneOf(new three.Mesh(new three.PlaneGeometry(9, 9), basic({ map })));
  const picture = draw(scene, cameraAt([0, 0, 1], undefined, 'bottom'));
  const stepsTo = (offset) =>
    picture.subarray(0, 300 * SIZE.width).map((luma, at) => Math.abs(luma - picture[at + offset]));
  // Where it wraps, luma falls by 64 over a texel of 50 pixels.
  expect(Math.max(...new Set(stepsTo(SIZE.width)))).toBe(2);
  expect(Math.max(...stepsTo(1).subarray(0, SIZE.width - 1))).toBe(2);
});

test('a picture of any even size has the same colours, to its last sample', () => {
  const scene = sceneOf(new three.Mesh(new three.PlaneGeometry(9, 9), basic({ color: 'red' })));
  const side = fc.integer({ min: 1, max: 60 }).map((half) => 2 * half);
  const property = fc.property(side, side, fc.boolean(), (width, height, distortion) => {
    const picture = drawView(scene, viewFrom([0, 0, 1], undefined, { camera: 'bottom', distortion }), {
      width,
      height,
    });
    const plane = (value, share) => Buffer.alloc(width * height * share, value);
    return Buffer.concat([plane(81, 1), plane(90, 0.25), plane(240, 0.25)]).equals(picture);
  });
  fc.assert(property, {
    seed: 1,
    examples: [
      [2, 2, true],
      [4096, 2, true],
      [2, 4096, true],
    ],
  });
});
