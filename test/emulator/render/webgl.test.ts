import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { OtherDrones } from '../../../emulator/scene/other-drones.ts';
import { buildScene } from '../../../emulator/scene/scene.ts';
import { loadWorld } from '../../../scenarios/files/load-world.ts';
import { hasBrowser, launchBrowser, openModulePage, openWebGlCamera } from '../../support/browser.mjs';
import { draw, lumaOf, rmsDifference, viewFrom } from './pictures.ts';

const SIZE = { width: 640, height: 360 };
/**
 * Peak signal-to-noise ratios. Luma measures 36.6 to 42.8 dB, and at most 31.2 dB with the pose a pixel off. What differs
 * is mostly sharp detail in textures, which WebGL blends as linear light and we as gamma-encoded samples.
 */
const LEAST_LUMA_DB = 35;
const LEAST_CHROMA_DB = 40;

const OTHERS = [
  [[1.1, 0.3, 0.6], [10, -15, 30], 'indoor'],
  [[1, -0.25, 0.8], [-5, 10, 140], 'outdoor'],
].map(([at, anglesDeg, hull]) => ({
  pose: viewFrom(at, anglesDeg).pose,
  hull,
  rotorsRad: [0, 1, 2, 3],
  leds: ['green', 'green', 'red', 'red'],
}));

const psnrDb = (a, b) => 20 * Math.log10(255 / rmsDifference(a, b));

/** BT.601 in limited range, from RGBA whose bottom row comes first. */
function toYuv(rgba, { width, height }) {
  const luma = new Float32Array(width * height);
  const chroma = new Float32Array(luma.length / 2).fill(128);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = 4 * ((height - 1 - y) * width + x);
      const [red, green, blue] = [rgba[at] / 255, rgba[at + 1] / 255, rgba[at + 2] / 255];
      const grey = 0.299 * red + 0.587 * green + 0.114 * blue;
      const block = (y >> 1) * (width / 2) + (x >> 1);
      luma[y * width + x] = 16 + 219 * grey;
      chroma[block] += (224 * (blue - grey)) / 1.772 / 4;
      chroma[block + chroma.length / 2] += (224 * (red - grey)) / 1.402 / 4;
    }
  }
  return { luma, chroma };
}

describe.skipIf(!hasBrowser)("beside three.js's WebGLRenderer in Chromium", () => {
  let browser: Browser;
  let page: Page;
  beforeAll(async () => {
    browser = await launchBrowser();
    page = await openModulePage(browser);
  });
  afterAll(() => browser?.close());

  test.each([
    [
      'room',
      [
        [[0, 0, 0.75], [0, 0, 0], {}],
        [[0, 0, 0.75], [0, 0, 0], { others: OTHERS }],
        [[1, -1, 1.6], [15, -20, 220], {}],
        [[-1, 1, 0.2], [-5, 5, 80], { model: '1.0' }],
        [[2, 1, 1.2], [10, 5, 30], { camera: 'bottom' }],
      ],
    ],
    ['course', [[[0, 0, 1.2], [4, -8, 10], {}]]],
  ])('the %s looks the same, and does not when tilted by 0.1 degrees', async (name, poses) => {
    const world = loadWorld(name);
    const crowd = new OtherDrones();
    const scene = buildScene(world).add(crowd);
    const webGl = await openWebGlCamera(page, world, { antialias: true });
    for (const [position, [rollDeg, pitchDeg, yawDeg], options] of poses) {
      const view = viewFrom(position, [rollDeg, pitchDeg, yawDeg], options);
      const base64 = await webGl.evaluate((camera, [view, size]) => camera.drawBase64(view, size), [view, SIZE]);
      const { luma, chroma } = toYuv(Buffer.from(base64, 'base64'), SIZE);
      crowd.show(view, SIZE);
      const ours = draw(scene, view, SIZE);
      const turned = draw(scene, viewFrom(position, [rollDeg, pitchDeg + 0.1, yawDeg], options), SIZE);
      expect(psnrDb(luma, lumaOf(ours, SIZE))).toBeGreaterThan(LEAST_LUMA_DB);
      expect(psnrDb(chroma, ours.subarray(luma.length))).toBeGreaterThan(LEAST_CHROMA_DB);
      expect(psnrDb(luma, lumaOf(turned, SIZE))).toBeLessThan(LEAST_LUMA_DB);
    }
  });
});
