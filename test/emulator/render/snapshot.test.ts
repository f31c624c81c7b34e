import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { createSimulation } from '../../../emulator/index.ts';
import { Pilot } from '../../support/pilot.ts';

function simulation(options) {
  const sim = createSimulation(options);
  onTestFinished(() => sim.close());
  return sim;
}

test.each([
  ['2.4.8', {}, { format: 'png', width: 640, height: 360 }],
  ['2.4.8', { format: 'jpeg', width: 1280 }, { format: 'jpeg', width: 1280, height: 720 }],
  ['1.7.4', { height: 120 }, { format: 'png', width: 160, height: 120 }],
  ['1.7.4', { camera: 'bottom' }, { format: 'png', width: 176, height: 144 }],
])('firmware %s gives %j as %j', async (firmware, options, expected) => {
  const image = await simulation({ firmware, world: 'field' }).drone.snapshot(options);
  expect(await sharp(image).metadata()).toMatchObject(expected);
});

test('it shows the moment of the call, however far time has moved when it is ready', async () => {
  const sim = simulation({ world: 'field', noise: 0 });
  const pilot = new Pilot({}, sim).connect();
  const [early, sameMoment] = [await sim.drone.snapshot(), sim.drone.snapshot()];
  pilot.takeOff();
  expect((await sameMoment).equals(early)).toBe(true);
  expect((await sim.drone.snapshot()).equals(early)).toBe(false);
});

test('intrinsics follow the size of the picture', () => {
  expect(simulation().drone.intrinsics({ width: 1280 })).toMatchObject({ width: 1280, height: 720, focalXPx: 1124 });
});

test.each([
  [{ camera: 'rear' }, 'Use front or bottom'],
  [{ format: 'jpg' }, 'Use png or jpeg'],
  [{ width: 63 }, 'Use even sides'],
  [{ widht: 64 }, 'width'],
])('%j is refused', async (options, cure) => {
  await expect(simulation().drone.snapshot(options)).rejects.toThrow(cure);
});
