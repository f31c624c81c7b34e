import { once } from 'node:events';
import { expect, test } from 'vitest';
import { SharedPicture } from '../../../emulator/video/shared-picture.ts';
import { movingPicture } from '../../support/moving-picture.mjs';
import { childrenOf, expectCleanPictures, PICTURES, seesProcesses, startVideo, streamsOf } from './pave-rig.ts';

const hasEnded = (stream) => stream?.at(-1).control === 2;

test('each recording is a stream of its own, from a key frame to a flagged frame, on one connection', async () => {
  const { connectRecorder, filmUntil, expose, settings, render, kinds } = startVideo();
  const { frames, socket } = connectRecorder();
  expose();
  expect(render).not.toHaveBeenCalled();
  for (const [index, [codec, nextCodec]] of [
    [136, 129],
    [136, 130],
    [130, 128],
  ].entries()) {
    settings.codec = codec;
    await filmUntil(() => streamsOf(frames)[index]?.length >= 4);
    settings.codec = nextCodec;
    await filmUntil(() => hasEnded(streamsOf(frames)[index]));
  }

  const streams = streamsOf(frames);
  expect(streams.map(([{ streamId }]) => streamId)).toEqual([5, 9, 14]);
  for (const [index, frames] of streams.entries()) {
    expect(frames.map(({ control }) => control)).toEqual([...frames.slice(1).fill(0), 2]);
    expect([frames[0].spsBytes > 0, frames[0].bytePosition, frames.at(-1).payload.length > 0]).toEqual([true, 0, true]);
    await expectCleanPictures({ frames }, PICTURES[index === 2 ? '720p' : '360p']);
  }
  expect([socket.destroyed, kinds()]).toEqual([false, []]);
});

test('a recording that ends before ffmpeg has started still arrives whole', async () => {
  const { connectRecorder, filmUntil, expose, settings, render } = startVideo({ settings: { codec: 136 } });
  const reader = connectRecorder();
  for (let count = 0; count < 10; count++) {
    expose();
    await new Promise(setImmediate);
  }
  settings.codec = 129;
  await filmUntil(() => reader.frames.at(-1)?.control === 2);
  expect([render.mock.calls.length, reader.frames.length]).toEqual([11, 11]);
  await expectCleanPictures(reader);
});

test('a recording costs nothing until it is read, is pointed out, and then starts at a key frame', async () => {
  const { connect, connectRecorder, filmUntil, render, kinds, ffmpegRuns } = startVideo({ settings: { codec: 130 } });
  const live = connect();
  await filmUntil(() => live.frames.length > 0 && kinds().includes('unreadRecording'));
  expect([ffmpegRuns(), new Set(render.mock.calls.map(([, { width }]) => width))]).toEqual([1, new Set([640])]);

  const record = connectRecorder();
  await filmUntil(() => record.frames.length >= 5);
  expect(kinds().sort()).toEqual(['started', 'unreadRecording']);
  await Promise.all([expectCleanPictures(live, PICTURES.mpeg4), expectCleanPictures(record, PICTURES['720p'])]);
});

test('a reader that comes back never meets the id that it saw last', async () => {
  const { connectRecorder, filmUntil } = startVideo({ settings: { codec: 136 } });
  const before = connectRecorder();
  await filmUntil(() => before.frames.length >= 3);
  await once(before.socket.destroy(), 'close');
  const after = connectRecorder();
  await filmUntil(() => after.frames.length >= 3);
  expect(after.frames[0].streamId).not.toBe(before.frames[0].streamId);
  await expectCleanPictures(after);
});

test.each([130, 136])('with codec %i, a view is drawn once for both ports', async (codec) => {
  const { connect, connectRecorder, filmUntil, render } = startVideo({ settings: { codec } });
  const [live, record] = [connect(), connectRecorder()];
  await filmUntil(() => live.frames.length >= 10 && record.frames.length >= 10);
  const steps = render.mock.calls.map(([{ step }]) => step);
  expect(new Set(steps).size).toBe(steps.length);
  expect(live.frames[0].timestampMs).toBe(record.frames[0].timestampMs);
  await expectCleanPictures(live, PICTURES.mpeg4);
});

test('the half-size picture holds the mean of each four samples', async () => {
  const size = { width: 64, height: 36 };
  const whole = movingPicture(0, size).map((_, at) => Math.imul(at, 0x9e3779b1) >>> 24);
  const negative = new SharedPicture({ render: async () => whole }, {});
  negative.atSize(size);
  const expected = [];
  for (const [start, width, height] of [
    [0, 64, 36],
    [2304, 32, 18],
    [2880, 32, 18],
  ]) {
    for (let y = 0; y < height; y += 2) {
      for (let at = start + y * width; at < start + (y + 1) * width; at += 2) {
        expected.push(Math.round((whole[at] + whole[at + 1] + whole[at + width] + whole[at + width + 1]) / 4));
      }
    }
  }
  expect([...(await negative.atSize({ width: 32, height: 18 }))]).toEqual(expected);
});

test('a reader that pauses loses none of a recording', async () => {
  const { connectRecorder, filmUntil, kinds } = startVideo({ settings: { codec: 136 } });
  const reader = connectRecorder();
  reader.stalled = true;
  await filmUntil(() => reader.socket.writableLength > 1_000_000);
  reader.stalled = false;
  reader.resume();
  expect(reader.frames.at(-1).frameNumber - reader.frames[0].frameNumber).toBe(reader.frames.length - 1);
  expect(kinds()).toEqual([]);
});

test.skipIf(!seesProcesses)('when both ffmpegs die, both ports go on at a key frame in the same streams', async () => {
  const { connect, connectRecorder, filmUntil, kinds } = startVideo({ settings: { codec: 136 } });
  const readers = [connect(), connectRecorder()];
  await filmUntil(() => readers.every(({ frames }) => frames.length >= 3));
  for (const pid of childrenOf(process.pid)) process.kill(pid, 'SIGKILL');
  await filmUntil(() => kinds().length === 3);
  const counts = readers.map(({ frames }) => frames.length);
  await filmUntil(() => readers.every(({ frames }, index) => frames.length >= counts[index] + 3));

  expect(kinds()).toEqual(['started', 'encoderFailed', 'encoderFailed']);
  for (const [index, reader] of readers.entries()) {
    expect([reader.frames[counts[index]].frameType, streamsOf(reader.frames).length]).toEqual([1, 1]);
    await expectCleanPictures(reader, PICTURES[index === 0 ? 'mpeg4' : '360p']);
  }
});

test.skipIf(!seesProcesses).each(['before', 'after'])(
  'a recording whose ffmpeg dies just %s its end is closed by an empty frame',
  async (when) => {
    const { connectRecorder, filmUntil, settings, kinds } = startVideo({ settings: { codec: 136 } });
    const reader = connectRecorder();
    await filmUntil(() => reader.frames.length >= 3);
    process.kill(childrenOf(process.pid)[0], 'SIGKILL');
    if (when === 'before') await filmUntil(() => kinds().length > 0);
    settings.codec = 129;
    await filmUntil(() => hasEnded(reader.frames));

    expect([reader.frames.at(-1).payload.length, streamsOf(reader.frames).length]).toEqual([0, 1]);
    await expectCleanPictures(reader);
  },
);
