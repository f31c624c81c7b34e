import { Renderer } from '../../dist/emulator/render/renderer.js';
import { toFullRange } from '../../dist/emulator/video/vlib-picture.js';
import { loadWorld } from '../../dist/scenarios/files/load-world.js';

const FRAMES_PER_S = 15;
const TURN_RAD_PER_S = 0.7;
const CIRCLE_RADIUS_M = 0.5;

/** What an AR.Drone 1.0 sees at a frame of a flight round a small circle, banked, and bobbing a little. */
export function flightView(frame, camera = 'front') {
  const timeS = frame / FRAMES_PER_S;
  const yawRad = TURN_RAD_PER_S * timeS;
  const rollRad = -0.04 + 0.02 * Math.sin(2 * timeS);
  const position = {
    x: CIRCLE_RADIUS_M * Math.sin(yawRad),
    y: CIRCLE_RADIUS_M * (1 - Math.cos(yawRad)),
    z: 1 + 0.1 * Math.sin(timeS),
  };
  const [sinYaw, cosYaw] = [Math.sin(yawRad / 2), Math.cos(yawRad / 2)];
  const [sinRoll, cosRoll] = [Math.sin(rollRad / 2), Math.cos(rollRad / 2)];
  const rotation = { x: cosYaw * sinRoll, y: sinYaw * sinRoll, z: sinYaw * cosRoll, w: cosYaw * cosRoll };
  return { camera, optics: { model: '1.0', distortion: false }, pose: { position, rotation } };
}

/** That flight through the furnished room, as the encoders get it: `{ width, height, yuv }` in full range. */
export async function flightPictures(count, { width = 320, height = 240, camera = 'front', framesApart = 1 } = {}) {
  const renderer = new Renderer(loadWorld('room'));
  try {
    return await Promise.all(
      Array.from({ length: count }, async (_, index) => {
        const yuv = await renderer.render(flightView(index * framesApart, camera), { width, height });
        const picture = { width, height, yuv };
        toFullRange(picture);
        return picture;
      }),
    );
  } finally {
    await renderer.close();
  }
}

export function lumaPsnrDb(source, decoded) {
  const count = source.width * source.height;
  let squares = 0;
  for (let at = 0; at < count; at++) squares += (source.yuv[at] - decoded.yuv[at]) ** 2;
  return 10 * Math.log10((255 ** 2 * count) / squares);
}
