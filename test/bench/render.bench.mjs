// The furnished room, seen from a drone that turns once round at hover height, swaying a little.

import { Renderer } from '../../dist/emulator/render/renderer.js';
import { startRasteriser } from '../../dist/emulator/render/start-rasteriser.js';
import { DroneCamera } from '../../dist/emulator/scene/drone-camera.js';
import { buildScene } from '../../dist/emulator/scene/scene.js';
import { rotationOf } from '../../dist/physics/maths.js';
import { loadWorld } from '../../dist/scenarios/files/load-world.js';
import { hasBrowser, launchBrowser, openModulePage, openWebGlCamera } from '../support/browser.mjs';
import { compare, report } from './measure.mjs';

const FRAMES = 12;
const SIZES = [
  { width: 640, height: 360 },
  { width: 1280, height: 720 },
];

function turnOf(distortion) {
  return Array.from({ length: FRAMES }, (_, frame) => {
    const yawRad = (2 * Math.PI * frame) / FRAMES;
    const { x, y, z, w } = rotationOf({ rollRad: 0.05 * Math.sin(frame), pitchRad: 0.05 * Math.cos(frame), yawRad });
    const pose = { position: { x: 0, y: 0, z: 0.75 }, rotation: { x, y, z, w } };
    return { camera: 'front', optics: { model: '2.0', distortion }, pose };
  });
}

const [plain, distorted] = [false, true].map(turnOf);
const world = loadWorld('room');
const renderer = new Renderer(world);
const startMs = performance.now();
await renderer.render(plain[0], SIZES[0]);
console.log(`  first picture, with the thread's start and the textures: ${Math.round(performance.now() - startMs)} ms`);

const browser = hasBrowser ? await launchBrowser() : undefined;
const page = browser && (await openModulePage(browser));
const webGl = page && (await openWebGlCamera(page, world, { antialias: true }));
const jaggedWebGl = page && (await openWebGlCamera(page, world, { antialias: false }));
if (!browser) console.log('  No Chromium on PATH or in CHROMIUM_PATH, so WebGL is not measured.');

const scene = buildScene(world);
const camera = new DroneCamera();
const rasteriser = startRasteriser();
for (const size of SIZES) {
  const picture = new Uint8Array(size.width * size.height * 1.5);
  const drawHere = (views) => () => {
    for (const view of views) rasteriser.render(scene, camera.aim(view, size), size, picture);
  };
  // The loop runs inside the page, and its pixels stay there as RGBA: both spare WebGL work that a user of it would have.
  const drawThere = (handle) => () =>
    handle.evaluate(
      (webGlCamera, [views, size]) => {
        for (const view of views) webGlCamera.draw(view, size);
      },
      [plain, size],
    );
  const turnMs = await compare(
    {
      direct: drawHere(plain),
      distorted: drawHere(distorted),
      async threaded() {
        for (const view of plain) await renderer.render(view, size);
      },
      ...(browser && { webGl: drawThere(webGl), jaggedWebGl: drawThere(jaggedWebGl) }),
    },
    { calls: 1, rounds: 5 },
  );
  const beside = (work, name, baseline, baselineName, atMost) =>
    report({
      work,
      value: turnMs[name] / FRAMES,
      unit: 'ms',
      baseline,
      baselineValue: turnMs[baselineName] / FRAMES,
      atMost,
    });
  const work = `render ${size.width}x${size.height}`;
  if (browser) {
    beside(work, 'direct', 'WebGL with read-back, equal settings', 'webGl', 0.5);
    beside(work, 'direct', 'WebGL without multisampling', 'jaggedWebGl');
  }
  beside(`${work} through its thread`, 'threaded', 'direct', 'direct');
  beside(`${work} with distortion`, 'distorted', 'without', 'direct');
}
await Promise.all([renderer.close(), browser?.close()]);
