import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decodeNavdata, PaveParser, VlibDecoder } from '../../../protocol/index.ts';
import { ffmpegPath } from '../../support/ffmpeg.ts';
import { Pilot } from '../../support/pilot.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';
import { worldFile } from '../../support/worlds.ts';

const GREY = { material: 'plaster', color: '#909090' };
const shell = (at, more = {}) => ({ kind: 'shell', at, facing: 180, ...more });

function pilotAmong(sections, settings, options = {}) {
  const pilot = new Pilot({ world: worldFile({ ground: GREY, ...sections }), ...options }).connect('full');
  onTestFinished(() => pilot.sim.close());
  for (const [key, value] of Object.entries(settings)) pilot.configure(key, value);
  return pilot.run(100);
}

const seenBy = (pilot) => pilot.navdata.options.visionDetect;

/** The middle of the pixels that pass a test, from 0 to 1000 like navdata. */
function middleOf(width, height, passes) {
  const hits = Array.from({ length: width * height }, (_, index) => index).filter(passes);
  expect(hits.length).toBeGreaterThan(20);
  const between = (values) => (Math.min(...values) + Math.max(...values) + 1) / 2;
  return [
    (1000 * between(hits.map((index) => index % width))) / width,
    (1000 * between(hits.map((index) => Math.floor(index / width)))) / height,
  ];
}

describe('what is detected', () => {
  test('a shell tag ahead, with its place, size and distance', () => {
    const found = seenBy(pilotAmong({ tags: [shell([1.18, -0.2, 0.2])] }, { 'detect:detect_type': 13 }));
    // From the calibration: the lens is at (0.18, 0, 0.058), with a focal length of 562 pixels.
    expect(found).toMatchObject({ count: 1, type: [6, 0, 0, 0], cameraSource: [0, 0, 0, 0] });
    expect(found.centreX[0]).toBeCloseTo(((307.9 + 0.2 * 562) / 640) * 1000, -1);
    expect(found.centreY[0]).toBeCloseTo(((190.6 - 0.142 * 562) / 360) * 1000, -1);
    expect([found.width[0], found.height[0], found.distanceCm[0]]).toEqual([88, 78, 103]);
  });

  test.each([
    ['nothing is asked for', { tags: [shell([1, 0, 0.2])] }, { 'detect:detect_type': 3 }],
    ['another kind is asked for', { tags: [shell([1, 0, 0.2])] }, { 'detect:detect_type': 7 }],
    ['it has another colour', { tags: [shell([1, 0, 0.2], { color: 'blue' })] }, {}],
    ['it is too far away', { tags: [shell([4.3, 0, 0.2])] }, {}],
    ['it faces away', { tags: [shell([1, 0, 0.2], { facing: 0 })] }, {}],
    ['it is seen almost edge on', { tags: [shell([1, 0, 0.2], { facing: 105 })] }, {}],
    ['the edge of the picture cuts it', { tags: [shell([1.18, 0.53, 0.2])] }, {}],
    [
      'a post hides a part',
      { tags: [shell([2, 0, 0.2])], cylinders: [{ at: [1, 0.03], radius: 0.02, height: 1 }] },
      {},
    ],
  ])('not when %s', (_, sections, settings) => {
    expect(seenBy(pilotAmong(sections, { 'detect:detect_type': 13, ...settings })).count).toBe(0);
  });

  test('the four nearest of the enemy colour, though they are stuck to a wall', () => {
    const tags = [0.8, 0.6, -0.4, 0.2, 0].map((y) => shell([3.9, y, 0.2], { color: 'blue' }));
    const walls = [{ from: [4, -3], to: [4, 3], height: 2 }];
    const found = seenBy(pilotAmong({ tags, walls }, { 'detect:detect_type': 2, 'detect:enemy_colors': 3 }));
    expect(found).toMatchObject({ count: 4, type: [1, 1, 1, 1], distanceCm: [372, 372, 374, 377] });
  });

  test("both cameras at once, set up as ardrone_autonomy does, and a roundel's orientation", () => {
    const tags = [shell([2, 0, 0.75]), { kind: 'black-roundel', at: [0, 0], yaw: 120, width: 0.15 }];
    const settings = {
      'detect:detect_type': 10,
      'detect:detections_select_h': 32,
      'detect:detections_select_v_hsync': 128,
    };
    const pilot = pilotAmong({ tags }, settings, { noise: 0 }).takeOff();
    const found = seenBy(pilot);
    expect(found).toMatchObject({ count: 2, type: [6, (2 << 16) | 8, 0, 0], cameraSource: [0, 2, 0, 0] });
    expect(found.orientationDeg[1]).toBeCloseTo(120, -0.5);
    expect(found.distanceCm[1]).toBeCloseTo(77, -1);

    pilot.configure('detect:detect_type', 10).run(100);
    expect(seenBy(pilot)).toMatchObject({ count: 0, type: [0, 0, 0, 0], centreX: [0, 0, 0, 0] });
    expect(pilot.run(1000).codes).toEqual(['selection-cleared']);
  });

  test('some units give only the camera as the type', () => {
    const tags = [{ kind: 'black-roundel', at: [0, 0], width: 0.15 }];
    const pilot = pilotAmong({ tags }, { 'detect:detect_type': 12 }, { noise: 0, quirks: ['untyped-tags'] });
    expect(seenBy(pilot.takeOff()).type[0]).toBe(131072);
  });
});

describe('a tag is where the picture has it, within 2 %', () => {
  const world = () =>
    worldFile({
      ground: GREY,
      walls: [{ from: [3, -9], to: [3, 9], height: 5, ...GREY }],
      tags: [shell([1.4, -0.45, 0.3], { width: 0.2 })],
    });

  async function reported(emulator) {
    const navdata = await udpClient(emulator.host, emulator.ports.navdata);
    const at = await udpClient(emulator.host, emulator.ports.at);
    return eventually(async () => {
      await navdata.send('\x01');
      await at.send('AT*CONFIG=1,"general:navdata_demo","FALSE"\rAT*CONFIG=2,"detect:detect_type","2"\r');
      const { count, centreX, centreY } = decodeNavdata(navdata.received.at(-1).data).options.visionDetect;
      expect(count).toBe(1);
      return [centreX[0], centreY[0]];
    });
  }

  /** Only the tag's orange stripes are red. */
  function expectStripesAt([x, y], yuv, width, height) {
    const red = yuv.subarray(width * height * 1.25);
    const [foundX, foundY] = middleOf(width / 2, height / 2, (index) => red[index] > 150);
    expect(Math.hypot(foundX - x, foundY - y)).toBeLessThan(20);
  }

  test.each([false, true])('in H.264, with distortion %s', async (distortion) => {
    const emulator = await testEmulator({ world: world(), distortion });
    const place = await reported(emulator);
    const video = await tcpClient(emulator.host, emulator.ports.video);
    const frames = await eventually(() => {
      const frames = new PaveParser().push(video.bytes());
      expect(frames.length).toBeGreaterThan(0);
      return frames;
    });
    const flags = '-v error -f h264 -i - -frames:v 1 -f rawvideo -'.split(' ');
    expectStripesAt(place, execFileSync(ffmpegPath, flags, { input: frames[0].payload }), 640, 360);
  });

  test('in the video of a 1.0', async () => {
    const emulator = await testEmulator({ world: world(), firmware: '1.7.4' });
    const place = await reported(emulator);
    const video = await udpClient(emulator.host, emulator.ports.video);
    await eventually(async () => {
      await video.send('\x01');
      expect(video.received).not.toEqual([]);
    });
    expectStripesAt(place, new VlibDecoder().decode(video.received[0].data).yuv, 320, 240);
  });

  test('in a snapshot from the bottom camera of a flying drone', async () => {
    const tags = [{ kind: 'roundel', at: [0.1, -0.3] }];
    const pilot = pilotAmong({ tags }, { 'detect:detect_type': 4 }).takeOff();
    pilot.move({ gaz: 1, yaw: 0.2, flags: 0 }).until(() => pilot.state.position.z > 1.8);
    const { centreX, centreY } = seenBy(pilot.hover().run(2000));
    const rgb = await sharp(await pilot.drone.snapshot({ camera: 'bottom' }))
      .raw()
      .toBuffer();
    const [x, y] = middleOf(640, 360, (index) => Math.abs(rgb[3 * index] - rgb[3 * index + 2]) > 60);
    expect(Math.hypot(x - centreX[0], y - centreY[0])).toBeLessThan(20);
  });
});

describe('hovering over a roundel', () => {
  const tags = [{ kind: 'black-roundel', at: [0.2, -0.45], yaw: -100 }];

  function hoverHigh(settings) {
    const pilot = pilotAmong({ tags }, {}).takeOff();
    pilot.move({ gaz: 1, flags: 0 }).until(() => pilot.state.position.z > 1.8);
    for (const [key, value] of Object.entries({ 'control:hovering_range': 3000, ...settings }))
      pilot.hover().configure(key, value);
    const { position, attitude } = pilot.run(10_000).state;
    const offM = Math.hypot(position.x - 0.2, position.y + 0.45);
    return { pilot, offM, heightM: position.z, yawDeg: (attitude.yawRad * 180) / Math.PI };
  }

  test('mode 1 moves over it and keeps its heading', () => {
    const { offM, yawDeg, heightM } = hoverHigh({ 'detect:detect_type': 12, 'control:flying_mode': 1 });
    expect(offM).toBeLessThan(0.08);
    expect(Math.abs(yawDeg)).toBeLessThan(20);
    expect(heightM).toBeGreaterThan(1.8);
  });

  test('mode 2 also faces the way that it points, and comes down to the hovering range', () => {
    const settings = { 'detect:detect_type': 12, 'control:flying_mode': 2, 'control:hovering_range': 1200 };
    const { pilot, offM, yawDeg, heightM } = hoverHigh(settings);
    expect(offM).toBeLessThan(0.08);
    expect(yawDeg).toBeCloseTo(-100, -1);
    expect(heightM).toBeLessThan(1.25);
    // The sticks still work.
    expect(pilot.move({ pitch: -1 }).run(2000).state.position.y).toBeGreaterThan(0.5);
  });

  test('without detection it stays where it is, and the client is told why', () => {
    const { pilot, offM } = hoverHigh({ 'control:flying_mode': 1 });
    expect(offM).toBeGreaterThan(0.25);
    expect(pilot.codes).toEqual(['roundel-not-sought']);
  });
});
