// What optical flow and feature tracking need of the picture.
import { expect, test } from 'vitest';
import { intrinsicsOf } from '../../../emulator/optics/cameras.ts';
import { buildScene } from '../../../emulator/scene/scene.ts';
import { loadWorld } from '../../../scenarios/files/load-world.ts';
import { draw, lumaOf, rmsDifference, viewFrom } from './pictures.ts';

const SIZE = { width: 320, height: 180 };
const scenes = { room: buildScene(loadWorld('room')), field: buildScene(loadWorld('field')) };
const see = (world, view, size = SIZE) => lumaOf(draw(scenes[world], view, size), size);

/** Every fourth pixel of a picture that is four times as fine: the same view, unfiltered. */
function seeAliased(world, view) {
  const fine = see(world, view, { width: 4 * SIZE.width, height: 4 * SIZE.height });
  const indexOf = (at) => 16 * SIZE.width * Math.floor(at / SIZE.width) + 4 * (at % SIZE.width);
  return Uint8Array.from({ length: SIZE.width * SIZE.height }, (_, at) => fine[indexOf(at)]);
}

/**
 * A picture that moves by a quarter of a pixel each frame changes smoothly, so each frame is close to the mean of its
 * neighbours. Shimmer is what departs from that, in levels of luma.
 */
function shimmer(frameAt) {
  const [before, now, after] = [0, 1, 2].map(frameAt);
  return rmsDifference(
    now,
    Float32Array.from(before, (value, at) => (value + after[at]) / 2),
  );
}

test.each([
  ['room', false],
  ['room', true],
  ['field', false],
  ['field', true],
])('a slow turn in the %s does not shimmer, with distortion %s', (world, distortion) => {
  const stepDeg = (0.25 / 281) * (180 / Math.PI);
  for (const yawDeg of [0, 100, 200]) {
    const viewAt = (frame) =>
      viewFrom([0, 0, 1], [3, -10 + frame * stepDeg * 0.6, yawDeg + frame * stepDeg * 0.8], { distortion });
    const ours = shimmer((frame) => see(world, viewAt(frame)));
    const aliased = shimmer((frame) => seeAliased(world, viewAt(frame)));
    expect(ours).toBeLessThan(2);
    expect(ours).toBeLessThan(aliased / 2.5);
  }
});

test.each(['room', 'field'])('the ground of the %s keeps its brightness as it moves past', (world) => {
  const shiftPx = 7;
  const viewAt = (yM) => viewFrom([-2, yM, 1.52], undefined, { camera: 'bottom' });
  const before = see(world, viewAt(0));
  const after = see(world, viewAt((shiftPx * 1.5) / intrinsicsOf(viewAt(0), SIZE).focalXPx));
  const kept = before.filter((_, at) => at % SIZE.width < SIZE.width - shiftPx);
  const moved = after.filter((_, at) => at % SIZE.width >= shiftPx);
  expect(rmsDifference(kept, moved)).toBeLessThan(0.6);
  expect(rmsDifference(before, after)).toBeGreaterThan(4);
});

/** From -1 to 1, and blind to brightness and contrast, as a tracker's patch matching is. */
function correlation(a, b) {
  const centred = (values) => {
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return Float32Array.from(values, (value) => value - mean);
  };
  const dot = (x, y) => x.reduce((sum, value, at) => sum + value * y[at], 0);
  const [x, y] = [a, b].map(centred);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

test.each(['room', 'field'])('the ground of the %s does not repeat within 3 m', (world) => {
  const size = { width: 64, height: 36 };
  const from = (xM, yM) => see(world, viewFrom([xM, yM, 1], undefined, { camera: 'bottom' }), size);
  const start = from(-3, -2);
  const likenesses = [];
  for (let distanceM = 0.5; distanceM <= 3; distanceM += 0.01) {
    likenesses.push(correlation(start, from(-3 + distanceM, -2)), correlation(start, from(-3, -2 + distanceM)));
  }
  expect(Math.max(...likenesses)).toBeLessThan(0.8);
});
