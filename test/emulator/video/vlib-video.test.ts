import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { VlibVideo } from '../../../emulator/video/vlib-video.ts';
import { seededRandom } from '../../../physics/random.ts';
import { VlibDecoder } from '../../../protocol/index.ts';
import { BitReader } from '../../../protocol/vlib/bits.ts';
import { readPictureHeader, syntaxOf } from '../../../protocol/vlib/headers.ts';
import { flightView } from '../../support/flight-pictures.mjs';
import { movingPicture } from '../../support/moving-picture.mjs';
import { eventually, testEmulator, udpClient } from '../../support/sockets.ts';

const UVLC = 32;
const P264 = 64;

function headerOf(datagram) {
  const syntax = syntaxOf(datagram);
  return { codec: syntax.startCode, ...readPictureHeader(new BitReader(datagram), syntax) };
}

/** The front camera sees limited-range white and the bottom one black, each with a tint of its own. */
function plainPicture({ camera }, { width, height }) {
  const [luma, cb, cr] = camera === 'front' ? [235, 100, 156] : [16, 184, 72];
  const count = width * height;
  return new Uint8Array(count * 1.5)
    .fill(luma)
    .fill(cb, count)
    .fill(cr, count * 1.25);
}

const random = seededRandom(1, 'noise');
/** New each time, so that nothing can be predicted. */
const noisePicture = (_, { width, height }) => new Uint8Array(width * height * 1.5).map(() => 256 * random.next());

function studio(draw = (_, size) => movingPicture(0, size)) {
  const sent = [];
  const notices = [];
  const render = vi.fn(async (view, size) => draw(view, size));
  const video = new VlibVideo({
    pictures: { render },
    send: (datagram) => sent.push(datagram),
    report: (notice) => notices.push(notice),
  });
  onTestFinished(() => video.close());
  const push = (settings) =>
    video.push({
      view: flightView(0),
      settings: { codec: UVLC, channel: 0, framesPerS: 15, bitrateMode: 'off', bitrate: 6172, ...settings },
    });
  /** Offers exposures until one is sent. */
  async function film(settings) {
    const count = sent.length;
    await eventually(() => {
      if (sent.length === count) push(settings);
      expect(sent.length).toBe(count + 1);
    });
    return sent[count];
  }
  return { video, sent, notices, render, push, film };
}

describe('channels', () => {
  const FRONT = [255, 96, 160];
  const BOTTOM = [0, 192, 64];

  test.each([
    [0, 320, 240, FRONT, FRONT, 88, 72],
    [1, 176, 144, BOTTOM, BOTTOM, 58, 42],
    [2, 320, 240, FRONT, BOTTOM, 88, 72],
    [3, 176, 144, BOTTOM, FRONT, 58, 42],
    [99, 320, 240, FRONT, FRONT, 88, 72],
  ])('%i is %ix%i, in full range', async (channel, width, height, main, corner, insetWidth, insetHeight) => {
    const picture = new VlibDecoder().decode(await studio(plainPicture).film({ channel }));
    expect(picture).toMatchObject({ width, height });
    const expectColour = (x, y, colour, tolerance) => {
      const chroma = width * height + (y >> 1) * (width / 2) + (x >> 1);
      for (const [plane, at] of [y * width + x, chroma, chroma + (width * height) / 4].entries()) {
        expect(Math.abs(picture.yuv[at] - colour[plane]), `plane ${plane} at ${x}, ${y}`).toBeLessThan(tolerance);
      }
    };
    expectColour(0, 0, corner, 2);
    expectColour(width - 1, height - 1, main, 2);
    // The inset's edge rings, but the two colours differ by at least 96 in every plane.
    expectColour(insetWidth - 1, insetHeight - 1, corner, 32);
    expectColour(insetWidth, 0, main, 32);
    expectColour(0, insetHeight, main, 32);
  });
});

test('numbers rise by 1, and a change of codec, size or subscriber brings a key picture', async () => {
  const { video, sent, film } = studio();
  await film({ codec: P264 });
  await film({ codec: P264 });
  await film({ codec: UVLC });
  await film({ codec: P264 });
  await film({ codec: P264, channel: 1 });
  await film({ codec: P264, channel: 1 });
  video.restart();
  await film({ codec: P264, channel: 1 });
  await film({ codec: 129 });
  const headers = sent.map(headerOf);
  expect(headers.map(({ codec }) => codec)).toEqual([P264, P264, UVLC, P264, P264, P264, P264, UVLC]);
  expect(headers.map(({ key }) => (key ? 'I' : 'P')).join('')).toBe('IPIIIPII');
  const decoder = new VlibDecoder();
  expect(sent.map((datagram) => decoder.decode(datagram).frameNumber)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

describe.each([
  ['UVLC', UVLC],
  ['P264', P264],
])('the size of %s noise', (_, codec) => {
  test('follows the bitrate mode, and always fits a datagram', async () => {
    const { film, notices } = studio(noisePicture);
    const sizeWith = async (bitrateMode, bitrate) => (await film({ codec, bitrateMode, bitrate })).length;
    expect(await sizeWith('off', 9000)).toSatisfy((size) => size > 25_000 && size <= 65504);
    expect(await sizeWith('dynamic', 9000)).toSatisfy((size) => size > 9000 && size <= 25_000);
    expect(await sizeWith('manual', 9000)).toBeLessThanOrEqual(9000);
    for (const bitrate of [1, 0, -7, 2 ** 31, Number.NaN]) {
      expect(await sizeWith('manual', bitrate)).toBeLessThanOrEqual(65504);
    }
    expect(notices).toEqual([]);
  });
});

test('exposures are dropped while a picture is under way', async () => {
  const { push, sent, render } = studio();
  for (let count = 0; count < 10; count++) push();
  await eventually(() => expect(sent).toHaveLength(1));
  expect(render).toHaveBeenCalledTimes(1);
});

/** Calls back once, just after the next picture has gone to the encoder's thread. */
function duringNextEncoding(act) {
  const spy = vi.spyOn(Worker.prototype, 'postMessage').mockImplementationOnce(function (...args) {
    spy.mockRestore();
    act(this, () => this.postMessage(...args));
  });
}

test('a subscriber that comes during an encoding gets a key picture first', async () => {
  const { video, film } = studio();
  await film({ codec: P264 });
  duringNextEncoding((_, post) => {
    post();
    video.restart();
  });
  expect(headerOf(await film({ codec: P264 }))).toMatchObject({ key: true, frameNumber: 1 });
});

test('a thread that dies is reported and replaced', async () => {
  const { film, notices } = studio();
  await film({ codec: P264 });
  duringNextEncoding((worker) => worker.terminate());
  expect(headerOf(await film({ codec: P264 }))).toMatchObject({ key: true, frameNumber: 1 });
  expect(notices).toEqual([{ kind: 'encoderFailed', message: expect.stringMatching(/thread ended.*again in 0.25 s/) }]);
});

test('closing drops the picture under way in silence', async () => {
  const { video, push, sent, notices, render } = studio();
  await new Promise((resolve) => {
    duringNextEncoding((_, post) => resolve(post()));
    push();
  });
  await video.close();
  push();
  expect([sent, notices, render.mock.calls.length]).toEqual([[], [], 1]);
});

test('a client wakes UDP 5555, reads the room, and switches codec and camera', async () => {
  const { host, ports } = await testEmulator({ firmware: '1.7.4' });
  const video = await udpClient(host, ports.video);
  const at = await udpClient(host, ports.at);
  const waitForPictures = (header) =>
    eventually(async () => {
      await video.send('\x01\0\0\0');
      expect(video.received.slice(-4).map(({ data }) => headerOf(data))).toMatchObject(Array(4).fill(header));
    });
  await waitForPictures({ codec: UVLC, width: 320 });
  await at.send('AT*CONFIG=1,"video:video_channel","1"\r');
  await waitForPictures({ codec: UVLC, width: 176 });
  await at.send('AT*CTRL=1,5,0\rAT*CONFIG_IDS=2,"00000000","00000000","0000000a"\r');
  await at.send('AT*CONFIG=3,"custom:application_id","0000000a"\rAT*CTRL=4,5,0\r');
  await at.send('AT*CONFIG_IDS=5,"00000000","00000000","0000000a"\rAT*CONFIG=6,"video:video_codec","64"\r');
  await waitForPictures({ codec: P264, width: 176 });

  const decoder = new VlibDecoder();
  const pictures = video.received.map(({ data }) => decoder.decode(data));
  expect(pictures.map(({ frameNumber }) => frameNumber)).toEqual([...pictures.keys()]);
  expect(new Set(pictures[0].yuv).size).toBeGreaterThan(100);
  expect(video.received[0].from.port).toBe(ports.video);
});
