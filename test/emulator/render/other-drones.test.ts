import { once } from 'node:events';
import sharp from 'sharp';
import { Box3, Vector3 } from 'three';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createSimulation } from '../../../emulator/index.ts';
import { projectorOf, sphereInViewTest } from '../../../emulator/optics/cameras.ts';
import { DRONE_RADIUS_M } from '../../../emulator/optics/drone-shape.ts';
import { VisibleWorld } from '../../../emulator/optics/visible-world.ts';
import { polygonsOf } from '../../../emulator/render/raster/polygons.ts';
import { Renderer } from '../../../emulator/render/renderer.ts';
import { DroneModel } from '../../../emulator/scene/drone-model.ts';
import { OtherDrones } from '../../../emulator/scene/other-drones.ts';
import { BODY } from '../../../physics/parameters.ts';
import { loadWorld } from '../../../scenarios/files/load-world.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { withMoved } from '../../../scenarios/world-model/moves.ts';
import { Pilot } from '../../support/pilot.ts';
import { worldFile } from '../../support/worlds.ts';
import { viewFrom } from './pictures.ts';

const GREY = { material: 'plaster', color: '#909090' };
const SIZE = { width: 640, height: 360 };
const ANY_TAG = { wants: () => true, most: 4 };

const flyer = (at, yawDeg = 0, hull = 'indoor') => ({
  pose: viewFrom(at, [0, 0, yawDeg]).pose,
  hull,
  pwm: [0, 0, 0, 0],
});

/** The cameras of a drone at 1 m over the origin, among others that hang still. */
function among(others, world = loadWorld(worldFile({ ground: GREY })), leds) {
  const surroundings = new VisibleWorld(world, new Renderer(world));
  onTestFinished(() => surroundings.pictures.close());
  const optics = { model: '2.0', distortion: false };
  const rig = surroundings.addDrone(optics, flyer([0, 0, 1]));
  for (const other of others) surroundings.addDrone(optics, other, leds);
  return { rig, surroundings };
}

const pixelsOf = async (png) =>
  sharp(await png)
    .raw()
    .toBuffer();

/** The box round the pixels that pass a test. */
function boxOf(rgb, passes) {
  const [xs, ys] = [[], []];
  for (let at = 0; at < rgb.length / 3; at++) {
    if (!passes(rgb[3 * at], rgb[3 * at + 1], rgb[3 * at + 2], at)) continue;
    xs.push(at % SIZE.width);
    ys.push(Math.floor(at / SIZE.width));
  }
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs) + 1, Math.min(...ys), Math.max(...ys) + 1];
  return { count: xs.length, x: (left + right) / 2, y: (top + bottom) / 2, width: right - left };
}

const isOrange = (red, green, blue) => red > 190 && green > 70 && green < 135 && blue < 70;
const colourAt = (rgb, x, y) => {
  const at = 3 * (Math.floor(y * SIZE.height) * SIZE.width + Math.floor(x * SIZE.width));
  const [red, green] = rgb.subarray(at);
  return red > green + 40 ? 'orange' : green > red + 40 ? 'green' : 'neither';
};

describe('the model', () => {
  test.each([
    ['indoor', 0.516],
    ['outdoor', 0.452],
  ])('with the %s hull is %d m across, and stands on its feet', (hull, acrossM) => {
    const model = new DroneModel(hull);
    const box = new Box3();
    for (let turnedRad = 0; turnedRad < Math.PI; turnedRad += 0.1) {
      box.expandByObject(model.setRotors(Array(4).fill(turnedRad)), true);
    }
    const { x, y } = box.getSize(new Vector3());
    expect(x).toBeCloseTo(acrossM, 2);
    expect(y).toBeCloseTo(acrossM, 2);
    expect(box.min.z).toBeCloseTo(-BODY.centreAboveFeetM, 4);
    const reachM = model.children.flatMap(({ geometry, matrixWorld }) =>
      polygonsOf(geometry).flatMap(({ corners }) => corners.map((at) => at.clone().applyMatrix4(matrixWorld).length())),
    );
    expect(Math.max(...reachM)).toBeLessThan(DRONE_RADIUS_M);
  });

  test('turns neighbouring rotors opposite ways, and those of no other model', () => {
    const [still, turned] = [new DroneModel(), new DroneModel().setRotors([0.2, 0.2, 0.2, 0.2])];
    const turns = turned.children.map(({ rotation }, at) => +(rotation.z - still.children[at].rotation.z).toFixed(6));
    expect(turns.filter(Boolean)).toEqual([-0.2, 0.2, -0.2, 0.2]);
  });
});

describe('pictures', () => {
  test.each([1, 2.5, 6])('a drone %d m ahead is drawn in its place, at its size', async (aheadM) => {
    const [empty, seen] = await Promise.all(
      [[], [flyer([aheadM + 0.18, 0, 1])]].map((others) => pixelsOf(among(others).rig.snapshot({}))),
    );
    const { x, width } = boxOf(seen, (red, _green, _blue, at) => Math.abs(red - empty[3 * at]) > 8);
    // The outline is that of the two nearer rings.
    const halfRad = Math.atan2(0.126, aheadM - 0.126) + Math.asin(0.132 / Math.hypot(0.126, aheadM - 0.126));
    expect(Math.abs(x - 307.9)).toBeLessThan(1.5);
    expect(width / (2 * 562 * Math.tan(halfRad))).toBeCloseTo(1, 1);
  });

  test('a drone sees neither itself nor one behind it, and sees one below with its bottom camera', async () => {
    const [alone, followed, above] = [[], [flyer([-1, 0, 1])], [flyer([0, 0, 0.1])]].map((others) => among(others).rig);
    for (const camera of ['front', 'bottom']) {
      expect((await followed.snapshot({ camera })).equals(await alone.snapshot({ camera }))).toBe(true);
    }
    const orangeBelow = async (rig) => boxOf(await pixelsOf(rig.snapshot({ camera: 'bottom' })), isOrange).count;
    expect(await orangeBelow(alone)).toBe(0);
    expect(await orangeBelow(above)).toBeGreaterThan(500);
  });

  test('its LEDs show', async () => {
    const { rig } = among([flyer([1, 0, 1.1])], undefined, () => ['off', 'off', 'off', 'red']);
    const { count, x } = boxOf(await pixelsOf(rig.snapshot({})), (red, green) => red > 180 && green < 60);
    expect(count).toBeGreaterThan(50);
    expect(x).toBeCloseTo(307.9 - (0.126 * 562) / (1 - 0.18 - 0.126), -1);
  });

  test.each(['1.0', '2.0'])('the quick test leaves out nothing that a %s camera shows', (model) => {
    for (const camera of ['front', 'bottom']) {
      const view = viewFrom([0, 0, 0], [0, 0, 0], { model, camera, distortion: true });
      const [mayShow, { project }] = [sphereInViewTest(view, 0), projectorOf(view, SIZE)];
      const steps = Array.from({ length: 101 }, (_, step) => step / 50 - 1);
      const shown = steps
        .flatMap((a) => steps.map((b) => (camera === 'front' ? { x: 1.18, y: a, z: b } : { x: a, y: b, z: -1 })))
        .filter((point) => {
          const { xPx, yPx } = project(point) ?? {};
          return xPx >= -0.5 && xPx < SIZE.width && yPx >= -0.5 && yPx < SIZE.height;
        });
      expect(shown.length).toBeGreaterThan(500);
      expect(shown.filter((point) => !mayShow(point))).toEqual([]);
    }
  });

  test('among 150 drones, those in view have fewer faces than four seen close up', async () => {
    await using sim = createSimulation({ world: 'field', drones: 150 });
    const rearmost = sim.drones.toSorted((one, other) => one.state.position.x - other.state.position.x)[0];
    const { view } = rearmost.io.video.frameRequest();
    const crowd = new OtherDrones();
    crowd.show(view, SIZE);
    const faces = ({ children }) => children.reduce((sum, { geometry }) => sum + polygonsOf(geometry).length, 0);
    expect(crowd.children.length).toBeGreaterThan(60);
    expect(view.others.length).toBeLessThan(120);
    expect(crowd.children.reduce((sum, model) => sum + faces(model), 0)).toBeLessThan(4 * faces(new DroneModel()));
  });
});

describe('tags on drones', () => {
  test.each(['indoor', 'outdoor'])('one on an %s hull is detected from every side, where it is drawn', async (hull) => {
    const other = flyer([1.2, 0.2, 1], 0, hull);
    const { rig } = among([other]);
    for (let yawDeg = 0; yawDeg < 360; yawDeg += 15) {
      other.pose = flyer([1.2, 0.2, 1], yawDeg).pose;
      const sightings = rig.detectTags('front', ANY_TAG);
      expect(sightings, `at ${yawDeg}°`).toHaveLength(1);
      const [{ x, y, width }] = sightings;
      const rgb = await pixelsOf(rig.snapshot({}));
      const stripes = [-1, 0, 1].map((third) => colourAt(rgb, x + (third * width) / 3.2, y));
      expect(stripes, `at ${yawDeg}°`).toEqual(['orange', 'green', 'orange']);
    }
  });

  test('a drone hides the tags behind it, of the world and of other drones', async () => {
    const world = loadWorld(worldFile({ ground: GREY, tags: [{ kind: 'shell', at: [3, 0.3, 1.04], facing: 180 }] }));
    const between = flyer([1.5, 0, 1.4]);
    const { rig } = among([between, flyer([3, -0.2, 1])], world);
    const behind = () => rig.detectTags('front', ANY_TAG).filter(({ distanceM }) => distanceM > 2);
    const places = behind();
    const colours = async () => {
      const rgb = await pixelsOf(rig.snapshot({}));
      return places.map(({ x, y }) => colourAt(rgb, x, y));
    };
    expect(await colours()).toEqual(['green', 'green']);
    between.pose = flyer([1.5, 0, 0.99], 45).pose;
    expect(behind()).toEqual([]);
    expect(await colours()).toEqual(['neither', 'neither']);
  });

  test('of many, the nearest four are found, and none out of range', () => {
    const aheadM = [3.5, 2, 4, 3, 2.5, 5];
    const { rig } = among(aheadM.map((x, index) => flyer([x, 0, 1 + x * (index - 2.5) * 0.08])));
    const found = (most) => rig.detectTags('front', { ...ANY_TAG, most }).map(({ tag }) => tag.pose.position.x + 0.243);
    expect(found(4)).toEqual([2, 2.5, 3, 3.5].map((x) => expect.closeTo(x)));
    expect(found(6)).toHaveLength(5);
  });

  test.each([
    ['indoor', {}, 1],
    ['indoor', { 'detect:enemy_without_shell': 1 }, 0],
    ['outdoor', {}, 0],
    ['outdoor', { 'detect:enemy_without_shell': 1 }, 1],
    ['indoor', { 'detect:enemy_colors': 2 }, 0],
  ])('an %s hull with %j gives %i in navdata', async (hull, settings, count) => {
    await using sim = createSimulation({
      world: 'field',
      drones: 4,
      hull,
      set: { 'detect:detect_type': 13, ...settings },
    });
    // The fourth stands 1 m behind the first.
    const { visionDetect } = new Pilot({}, sim, sim.drones[3]).connect('full').navdata.options;
    expect(visionDetect.count).toBe(count);
    if (count) expect(visionDetect.distanceCm[0]).toBe(hull === 'indoor' ? 58 : 75);
  });
});

describe('a world that changes', () => {
  const tagged = () =>
    loadWorld(worldFile({ ground: GREY, tags: [{ name: 'target', kind: 'shell', at: [2, 0.5, 1], facing: 180 }] }));
  const drawnX = async (png) => boxOf(await pixelsOf(png), isOrange).x;
  const detectedX = (rig) => expect.closeTo(rig.detectTags('front', ANY_TAG)[0].x * SIZE.width, -0.5);

  test('detection and later pictures follow it, and earlier pictures do not', async () => {
    const { rig, surroundings } = among([], tagged());
    const [before, beforeX] = [rig.snapshot({}), detectedX(rig)];
    const moved = withMoved(surroundings.world, 'target', { at: [2, -0.5] });
    surroundings.setWorld(moved);
    const xs = await Promise.all([before, rig.snapshot({}), rig.snapshot({})].map(drawnX));
    expect(xs).toEqual([beforeX, detectedX(rig), detectedX(rig)]);
    expect(xs[1] - xs[0]).toBeGreaterThan(300);
    expect(surroundings.world).toBe(moved);
  });

  test('images are not sent again, and a thread that starts anew has both them and the move', async () => {
    const world = loadWorld(packageFile('docs/examples/yard.yaml'));
    const { rig, surroundings } = among([], world);
    const started = once(process, 'worker');
    const first = await rig.snapshot({});
    const [worker] = await started;
    const posted = [];
    const post = worker.postMessage.bind(worker);
    worker.postMessage = (request) => post(request, void posted.push(JSON.stringify(request)));

    const { name } = world.posters.find(({ name }) => name);
    surroundings.setWorld(withMoved(world, name, { at: [1.5, 0, 1], yaw: 180 }));
    const moved = await rig.snapshot({});
    expect(moved.equals(first)).toBe(false);
    expect(posted).toEqual([expect.not.stringContaining('base64')]);
    await worker.terminate();
    expect((await rig.snapshot({})).equals(moved)).toBe(true);
  });
});
