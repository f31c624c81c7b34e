import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { liveFormat, recordFormat } from '../../../emulator/video/formats.ts';
import { ffmpegPath } from '../../support/ffmpeg.ts';
import { expectBitrate, expectCleanPictures, PICTURES, SETTINGS, startVideo, streamsOf, unitsOf } from './pave-rig.ts';

function packagedFfmpeg() {
  try {
    return createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg').path;
  } catch {
    return undefined;
  }
}

const HEADERS = {
  mpeg4: { codec: 3, codedWidth: 640, codedHeight: 368, displayWidth: 640, displayHeight: 360 },
  '360p': { codec: 4, codedWidth: 640, codedHeight: 368, displayWidth: 640, displayHeight: 360 },
  '720p': { codec: 4, codedWidth: 1280, codedHeight: 720, displayWidth: 1280, displayHeight: 720 },
};

describe.for([
  ['the ffmpeg that is found', ffmpegPath],
  ['the ffmpeg of 2018', packagedFfmpeg()],
])('with %s', ([, path]) => {
  test.skipIf(!path).each([
    ['live', 128, 'mpeg4', 500, 30],
    ['live', 128, 'mpeg4', 4000, 30],
    ['live', 128, 'mpeg4', 1000, 10],
    ['live', 129, '360p', 500, 30],
    ['live', 129, '360p', 2000, 10],
    ['live', 131, '720p', 2000, 30],
    ['record', 130, '720p', 4000, 30],
    ['record', 136, '360p', 3000, 30],
  ])(
    '%s video of codec %i is %s, decodes, and meets %i kbit/s at %i frames/s',
    async (port, codec, kind, kbitPerS, framesPerS) => {
      const rate =
        port === 'live'
          ? { bitrateMode: 'manual', bitrate: kbitPerS, maxKbitPerS: 4000 }
          : { recordKbitPerS: kbitPerS };
      const rig = startVideo({ ffmpegPath: path, settings: { codec, framesPerS, ...rate } });
      const reader = port === 'live' ? rig.connect() : rig.connectRecorder();
      await rig.filmUntil(() => reader.frames.length >= 60);
      await rig.video.close();

      const [keyUnits, otherUnits] =
        kind === 'mpeg4' ? [[0xb0, 0xb5, 0, 0x20, 0xb3, 0xb6], [0xb6]] : [[0x67, 0x68, 0x65], [0x61]];
      for (const [index, frame] of reader.frames.entries()) {
        const key = index % 15 === 0;
        expect(frame).toMatchObject({ ...HEADERS[kind], frameType: key ? 1 : 3, control: 0 });
        expect(frame.streamId).toBe(4 | Object.keys(HEADERS).indexOf(kind));
        expect(unitsOf(frame)).toEqual(key ? keyUnits : otherUnits);
      }
      expectBitrate(reader.frames.slice(0, 60), kbitPerS, framesPerS);
      await expectCleanPictures({ frames: reader.frames }, PICTURES[kind], path);
      await expectCleanPictures(reader, PICTURES[kind], path);
    },
  );
});

test('every value of video_codec has its streams', () => {
  const name = (format) => format && `${format.kind.codec} ${format.kind.size.height}`;
  const streams = (codec, more) => [liveFormat, recordFormat].map((of) => name(of({ ...SETTINGS, codec, ...more })));
  expect([0, 32, 128, 129, 130, 131, 132, 133, 134, 135, 136].map((codec) => streams(codec).join())).toEqual([
    ...[',', ',', 'mpeg4 360,', 'h264 360,', 'mpeg4 360,h264 720', 'h264 720,'],
    ...['mpeg4 360,', 'h264 360,', 'h264 720,', 'h264 360,', 'mpeg4 360,h264 360'],
  ]);
  expect(streams(135, { maxKbitPerS: 2000 })[0]).toBe('h264 720');
});

test('only the manual mode follows video:bitrate', () => {
  const rateIn = (bitrateMode) => liveFormat({ ...SETTINGS, bitrateMode, bitrate: 700, maxKbitPerS: 3000 }).kbitPerS;
  expect(['off', 'dynamic', 'manual'].map(rateIn)).toEqual([3000, 3000, 700]);
});

test('the codec changes on an open connection, each time to a new stream with no number missing', async () => {
  const { connect, filmUntil, settings, kinds } = startVideo();
  const { frames } = connect();
  for (const [index, codec] of [129, 131, 128, 129].entries()) {
    settings.codec = codec;
    await filmUntil(() => streamsOf(frames)[index]?.length >= 3);
  }

  const streams = streamsOf(frames);
  expect(streams.map(([{ streamId }]) => streamId)).toEqual([5, 10, 12, 17]);
  expect(frames.at(-1).frameNumber - frames[0].frameNumber).toBe(frames.length - 1);
  expect(kinds()).toEqual(['started']);
  const pictures = ['360p', '720p', 'mpeg4', '360p'].map((kind) => PICTURES[kind]);
  await Promise.all(streams.map((frames, index) => expectCleanPictures({ frames }, pictures[index])));
});

test('the bitrate changes on an open connection, within one stream', async () => {
  const { connect, filmUntil, settings, ffmpegRuns } = startVideo({
    settings: { bitrateMode: 'manual', bitrate: 500, maxKbitPerS: 4000 },
  });
  const reader = connect();
  const { frames } = reader;
  await filmUntil(() => frames.length >= 45);
  settings.bitrate = 3000;
  await filmUntil(() => ffmpegRuns() === 2);
  const changedAt = frames.length;
  await filmUntil(() => frames.length >= changedAt + 60);

  expectBitrate(frames.slice(0, 45), 500);
  expectBitrate(frames.slice(-45), 3000);
  expect(streamsOf(frames)).toHaveLength(1);
  await expectCleanPictures(reader);
});

test('codec_fps thins the frames out in simulated time, and draws no others', async () => {
  const { connect, expose, settings, render } = startVideo();
  const { frames } = connect();
  const exposeAndWait = async () => {
    expose();
    await expect.poll(() => frames.length, { timeout: 60_000, interval: 1 }).toBe(render.mock.calls.length);
  };
  await exposeAndWait();
  for (const framesPerS of [30, 12, 1]) {
    settings.framesPerS = framesPerS;
    for (let count = 0; count < 30; count++) await exposeAndWait();
    const before = frames.length;
    for (let count = 0; count < 30; count++) await exposeAndWait();
    expect(frames.length - before).toBe(framesPerS);
  }
});

test.each([128, 129])('a change of camera gives a key frame of codec %i from the same ffmpeg', async (codec) => {
  const { connect, filmUntil, settings, render, ffmpegRuns } = startVideo({ settings: { codec } });
  const reader = connect();
  await filmUntil(() => reader.frames.length >= 3);
  settings.channel = 1;
  const switchedAt = render.mock.calls.length;
  await filmUntil(() => reader.frames.length > switchedAt + 2);

  expect(render.mock.calls[switchedAt][0].camera).toBe('bottom');
  expect(reader.frames.slice(switchedAt - 1, switchedAt + 2).map(({ frameType }) => frameType)).toEqual([3, 1, 3]);
  expect(ffmpegRuns()).toBe(1);
  await expectCleanPictures(reader, PICTURES[codec === 128 ? 'mpeg4' : '360p']);
});

test.each([0, -(2 ** 31), 2 ** 31 - 1])('rates of %i do no harm', async (absurd) => {
  const rates = { framesPerS: absurd, bitrate: absurd, maxKbitPerS: absurd, recordKbitPerS: absurd };
  const { connect, connectRecorder, filmUntil, notices } = startVideo({ settings: { codec: 136, ...rates } });
  const [live, record] = [connect(), connectRecorder()];
  await filmUntil(() => (live.frames.length >= 5 && record.frames.length >= 5) || notices.length > 1);
  expect(notices).toEqual([{ kind: 'started' }]);
  await Promise.all([expectCleanPictures(live, PICTURES.mpeg4), expectCleanPictures(record)]);
});

test('codec 0 is silence', () => {
  const { connect, connectRecorder, expose, render } = startVideo({ settings: { codec: 0 } });
  connect();
  connectRecorder();
  expose();
  expect(render).not.toHaveBeenCalled();
});

test('a client that changes everything at every frame gets video, and two ffmpegs a second for each port', async () => {
  const { connect, connectRecorder, filmUntil, settings, ffmpegRuns, kinds } = startVideo();
  const [live, record] = [connect(), connectRecorder()];
  const startMs = performance.now();
  let flips = 0;
  await filmUntil(() => {
    flips++;
    Object.assign(settings, { codec: [129, 130, 136][flips % 3], channel: flips % 2, maxKbitPerS: 500 + flips });
    return flips >= 200 && streamsOf(live.frames).length >= 2 && record.frames.length > 0;
  });
  expect(ffmpegRuns()).toBeLessThanOrEqual(2 * Math.ceil((performance.now() - startMs) / 500));
  expect(kinds()).toEqual(['started']);
  for (const [first] of [live, record].flatMap(({ frames }) => streamsOf(frames))) expect(first.frameType).toBe(1);
});
