import * as three from 'three';
import { describe, expect, test } from 'vitest';
import { intrinsicsOf, projectorOf } from '../../../emulator/optics/cameras.ts';
import { DroneCamera } from '../../../emulator/scene/drone-camera.ts';
import { paint } from '../../../emulator/scene/textures/paint.ts';
import { centroid, draw, viewFrom } from './pictures.ts';

const CAMERAS = [
  { model: '2.0', camera: 'front', size: { width: 640, height: 360 } },
  { model: '2.0', camera: 'bottom', size: { width: 640, height: 360 } },
  { model: '1.0', camera: 'front', size: { width: 320, height: 240 } },
  { model: '1.0', camera: 'bottom', size: { width: 176, height: 144 } },
];

/** The point 2 m ahead that the projector puts at a pixel, found by trial, in the camera's own axes and the world's. */
function pointAt(view, size, xPx, yPx) {
  const { project } = projectorOf(view, size);
  const camera = new DroneCamera().aim(view, size);
  const local = new three.Vector3(0, 0, -2);
  for (let round = 0; round < 200; round++) {
    const world = camera.localToWorld(local.clone());
    const seen = project(world);
    if (Math.hypot(seen.xPx - xPx, seen.yPx - yPx) < 1e-3) return { local, world };
    local.x += (xPx - seen.xPx) / size.width;
    local.y -= (yPx - seen.yPx) / size.width;
  }
  throw new Error(`No ray reaches (${xPx}, ${yPx}).`);
}

describe.each(CAMERAS.flatMap((camera) => [false, true].map((distortion) => ({ ...camera, distortion }))))(
  'the $camera camera of a $model, with distortion $distortion',
  ({ size, ...options }) => {
    const view = viewFrom([1, -2, 3], [20, -10, 130], options);
    const camera = new DroneCamera().aim(view, size);

    test('draws points where the projector says', () => {
      const across = (side) => [0, 1, 2, 3, 4].map((step) => Math.round(8 + (step * (side - 16)) / 4));
      const places = across(size.width).flatMap((x) => across(size.height).map((y) => [x, y]));
      const scene = new three.Scene();
      for (const [x, y] of places) {
        const radiusM = (2 * 3) / intrinsicsOf(view, size).focalXPx;
        const dot = new three.Mesh(new three.CircleGeometry(radiusM, 24), new three.MeshBasicMaterial());
        dot.position.copy(pointAt(view, size, x, y).world);
        dot.quaternion.copy(camera.quaternion);
        scene.add(dot);
      }
      const picture = draw(scene, view, size);
      for (const [x, y] of places) {
        const [seenX, seenY] = centroid(picture, size, [x - 7, y - 7, x + 7, y + 7]);
        expect(Math.hypot(seenX - x, seenY - y), `at ${x}, ${y}`).toBeLessThan(0.2);
      }
    });

    test('shows the world right into its corners', () => {
      // A wall that brightens to the right, so that a black or a smeared corner has the wrong luma.
      const greyAt = (xM) => 128 + 60 * xM;
      const map = paint(256, 1, (brush, { u }) => brush.set([1, 1, 1], greyAt(4 * (u - 0.5))));
      const wall = new three.Mesh(
        new three.PlaneGeometry(4, 4).translate(0, 0, -2),
        new three.MeshBasicMaterial({ map }),
      );
      wall.applyMatrix4(camera.matrixWorld);
      const picture = draw(new three.Scene().add(wall), view, size);
      for (const x of [0, size.width - 1]) {
        for (const y of [0, size.height - 1]) {
          const luma = 16 + (greyAt(pointAt(view, size, x, y).local.x) * 219) / 255;
          expect(Math.abs(picture[y * size.width + x] - luma)).toBeLessThan(1.5);
        }
      }
    });
  },
);

test('the front lens of a 2.0 follows its calibration, and sees 70 degrees across', () => {
  const { size } = CAMERAS[0];
  const view = viewFrom([-0.18, 0, -0.01], undefined, { distortion: true });
  expect(intrinsicsOf(view, size).distortion).toEqual([-0.508, 0.249, 0, 0, 0]);
  const { xPx, yPx, depthM } = projectorOf(view, size).project({ x: 2, y: -1, z: 0 });
  expect(xPx).toBeCloseTo(307.4 + 562 * 0.5 * (1 - 0.508 / 4 + 0.249 / 16));
  expect([yPx, depthM]).toEqual([expect.closeTo(190.1), expect.closeTo(2)]);
  const [left, right] = [-0.5, 639.5].map((x) => pointAt(view, size, x, 190.1).world);
  expect(Math.abs((left.angleTo(right) * 180) / Math.PI - 70)).toBeLessThan(1);
});

test('a point behind the lens, or beyond the turn of its polynomial, is not projected into the picture', () => {
  const view = viewFrom([0, 0, 1.02], undefined, { model: '1.0', camera: 'bottom', distortion: true });
  const { project } = projectorOf(view, CAMERAS[3].size);
  expect(project({ x: 0, y: 0, z: 2 })).toBeUndefined();
  expect(project({ x: 0, y: 0.7, z: 0 }).xPx).toBeLessThan(0);
  // The polynomial alone would put this one near the middle.
  expect(project({ x: 0, y: 1.1, z: 0 })).toBeUndefined();
});
