import { startRasteriser } from '../../../emulator/render/start-rasteriser.ts';
import { DroneCamera } from '../../../emulator/scene/drone-camera.ts';
import { RAD_PER_DEG, rotationOf } from '../../../physics/maths.ts';

const rasteriser = startRasteriser();

export function viewFrom(
  [x, y, z],
  anglesDeg = [0, 0, 0],
  { camera = 'front', model = '2.0', distortion = false, others = [] } = {},
) {
  const [rollRad, pitchRad, yawRad] = anglesDeg.map((angleDeg) => angleDeg * RAD_PER_DEG);
  const rotation = { ...rotationOf({ rollRad, pitchRad, yawRad }) };
  return { camera, optics: { model, distortion }, pose: { position: { x, y, z }, rotation }, others };
}

export const draw = (scene, view, size) => rasteriser.render(scene, new DroneCamera().aim(view, size), size);

export const lumaOf = (picture, { width, height }) => picture.subarray(0, width * height);

export const rmsDifference = (a, b) =>
  Math.sqrt(a.reduce((sum, value, at) => sum + (value - b[at]) ** 2, 0) / a.length);

/** The middle of what is bright in a picture, or in a square of it. */
export function centroid(picture, { width, height }, [left, top, right, bottom] = [0, 0, width, height]) {
  let [sumX, sumY, sum] = [0, 0, 0];
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) {
      const weight = picture[y * width + x] - 16;
      sumX += weight * x;
      sumY += weight * y;
      sum += weight;
    }
  }
  return [sumX / sum, sumY / sum];
}
