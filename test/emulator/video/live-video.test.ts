import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { childrenOf, expectCleanPictures, SETTINGS, seesProcesses, startVideo, unitsOf } from './pave-rig.ts';

test('the stream has the shape of a real one, with no gap for dropped exposures', async () => {
  const { connect, filmUntil, kinds } = startVideo();
  const reader = connect();
  const { frames, writes } = reader;
  await filmUntil(() => frames.length >= 90);

  expect(writes).toHaveLength(frames.length);
  let bytePosition = 0;
  for (const [index, frame] of frames.entries()) {
    const key = index % 15 === 0;
    expect(frame).toMatchObject({
      ...{ version: 3, headerBytes: 76, codec: 4, codedHeight: 368, displayHeight: 360, frameType: key ? 1 : 3 },
      ...{ frameNumber: frames[0].frameNumber + index, bytePosition, advertisedBytes: frame.payload.length },
      ...{ controlState: 0x30000, rollRad: 0.25, pitchRad: -0.5, yawRad: 2 },
    });
    expect(unitsOf(frame)).toEqual(key ? [0x67, 0x68, 0x65] : [0x61]);
    expect(frame.payload.toString('hex', 0, 4)).toBe('00000001');
    expect(frame.payload.toString('hex', frame.spsBytes + frame.ppsBytes).slice(0, 9)).toBe('000000016');
    bytePosition += frame.payload.length - frame.spsBytes - frame.ppsBytes;
  }
  // Profile, constraint flags and level, as in the captures.
  expect(frames[0].payload.toString('hex', 5, 8)).toBe('42801e');
  expect(Math.abs((bytePosition * 8 * 30) / frames.length / 1e6 - 1)).toBeLessThan(0.2);
  expect(kinds()).toEqual(['started']);
  await expectCleanPictures(reader);
});

test('the newest reader is fed, and the older again from a key frame once it has gone', async () => {
  const { connect, filmUntil, kinds, ffmpegRuns } = startVideo();
  const older = connect();
  await filmUntil(() => older.frames.length >= 5);
  const newer = connect();
  const fedBefore = older.frames.length;
  await filmUntil(() => newer.frames.length >= 5);
  expect(older.frames).toHaveLength(fedBefore);
  newer.socket.destroy(new Error('reset'));
  await filmUntil(() => older.frames.length >= fedBefore + 5);

  expect([older.frames[fedBefore].frameType, ffmpegRuns()]).toEqual([1, 1]);
  expect(kinds()).toEqual(['started', 'secondReader']);
  await Promise.all([older, newer].map((reader) => expectCleanPictures(reader)));
});

test('a client that reconnects at once is not taken for a second reader', async () => {
  const { connect, filmUntil, kinds } = startVideo();
  const before = connect();
  await filmUntil(() => before.frames.length > 0);
  const after = connect();
  before.socket.destroy();
  await filmUntil(() => after.frames.length > 0);
  expect(kinds()).toEqual(['started']);
});

test('drawing starts before ffmpeg is found, and a client that gives up and comes back restarts neither', async () => {
  const { connect, filmUntil, expose, render, ffmpegRuns } = startVideo();
  const impatient = connect();
  expose();
  expect([render.mock.calls.length, ffmpegRuns()]).toEqual([1, 0]);
  await once(impatient.socket.destroy(), 'close');
  const patient = connect();
  await filmUntil(() => patient.frames.length > 0);

  expect([patient.frames[0].frameNumber, ffmpegRuns()]).toEqual([1, 1]);
  await expectCleanPictures(patient);
});

test('nothing is drawn without a reader, while the numbers run on', async () => {
  const { video, connect, filmUntil, expose, render, kinds } = startVideo();
  const first = connect();
  await filmUntil(() => first.frames.length > 0);
  await once(first.socket.destroy(), 'close');
  expect([video.hasReader, kinds()]).toEqual([false, ['started', 'stopped']]);
  if (seesProcesses) await expect.poll(() => childrenOf(process.pid), { timeout: 20_000 }).toEqual([]);
  render.mockClear();
  for (let count = 0; count < 1000; count++) expose();
  expect(render).not.toHaveBeenCalled();

  const second = connect();
  await filmUntil(() => second.frames.length > 0);
  expect(second.frames[0].frameNumber).toBeGreaterThan(first.frames[0].frameNumber + 1000);
});

test('a slow reader costs bounded memory, and goes on at a key frame', async () => {
  const { connect, filmUntil, render, kinds } = startVideo();
  const reader = connect();
  reader.stalled = true;
  await filmUntil(() => render.mock.calls.length >= 100);
  expect(reader.socket.writableLength).toBeLessThan(200_000);
  reader.stalled = false;
  reader.resume();
  const beforeLoss = reader.frames.length;
  await filmUntil(() => reader.frames.length > beforeLoss + 2);

  expect(reader.frames[beforeLoss].frameType).toBe(1);
  expect(reader.frames[beforeLoss].frameNumber).toBeGreaterThan(reader.frames[beforeLoss - 1].frameNumber + 30);
  expect(kinds()).toEqual(['started', 'slowReader']);
  await expectCleanPictures(reader);
});

test('without ffmpeg there is one notice, and connections stay open and silent', async () => {
  const { connect, filmUntil, expose, render, notices } = startVideo({ ffmpegPath: '/no/such/ffmpeg' });
  const first = connect();
  await filmUntil(() => notices.length > 0);
  await once(first.socket.destroy(), 'close');
  render.mockClear();
  const second = connect();
  second.socket.push(Buffer.alloc(100_000));
  await expect.poll(() => second.socket.readableLength).toBe(0);
  expose();

  expect(notices).toEqual([{ kind: 'unavailable', message: expect.stringMatching(/was not found.*--ffmpeg/) }]);
  expect([second.socket.destroyed, second.writes, render.mock.calls]).toEqual([false, [], []]);
});

test('a failing renderer is tried again after ever longer waits', async () => {
  const { connect, filmUntil, render, notices } = startVideo();
  const draw = render.getMockImplementation();
  render.mockImplementation(async (view, size) => {
    if (notices.length === 0) throw new Error('no scene');
    return notices.length === 1 ? new Uint8Array(3) : draw(view, size);
  });
  const reader = connect();
  const startMs = performance.now();
  await filmUntil(() => reader.frames.length >= 3);

  expect(performance.now() - startMs).toBeGreaterThan(750);
  expect(notices).toEqual([
    { kind: 'encoderFailed', message: expect.stringMatching(/no scene.* 0\.25 s/) },
    { kind: 'encoderFailed', message: expect.stringMatching(/3 bytes.* 0\.5 s/) },
    { kind: 'started' },
  ]);
  await expectCleanPictures(reader);
});

test.skipIf(!seesProcesses).each([
  ['SIGKILL', /ended by SIGKILL/, 0],
  ['SIGSTOP', /encoder gave nothing/, 200],
])('the stream recovers after %s to ffmpeg', async (signal, message, skipMs) => {
  const { connect, filmUntil, notices } = startVideo();
  const reader = connect();
  await filmUntil(() => reader.frames.length >= 3);
  process.kill(childrenOf(process.pid)[0], signal);
  const realNow = performance.now.bind(performance);
  let skippedMs = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => realNow() + skippedMs);
  onTestFinished(() => clock.mockRestore());
  await filmUntil(() => {
    skippedMs += skipMs;
    return notices.length > 1;
  });
  const before = reader.frames.length;
  await filmUntil(() => reader.frames.length >= before + 3);

  expect(notices.slice(1)).toEqual([{ kind: 'encoderFailed', message: expect.stringMatching(message) }]);
  expect(reader.frames[before].frameType).toBe(1);
  await expectCleanPictures(reader);
});

test.skipIf(!seesProcesses)('rapid connections never run two ffmpegs, and closing leaves none', async () => {
  const { video, connect, filmUntil, expose, kinds } = startVideo();
  const first = connect();
  await filmUntil(() => first.frames.length > 0);
  first.socket.destroy();
  for (let count = 0; count < 100; count++) {
    const { socket } = connect();
    expose();
    expect(childrenOf(process.pid).length).toBeLessThanOrEqual(1);
    socket.destroy(new Error('reset'));
    await sleep(count % 3);
  }
  const last = connect();
  await filmUntil(() => last.frames.length > 0);
  await video.close();

  expect([childrenOf(process.pid), last.socket.destroyed]).toEqual([[], true]);
  expect(kinds()).not.toContain('encoderFailed');
});

test.skipIf(!seesProcesses)('ffmpeg outlasts a Ctrl-C that is handled, but not a killed process', async () => {
  const program = `
    import { PassThrough } from 'node:stream';
    import { PaveVideo } from '${new URL('../../../dist/emulator/video/pave-video.js', import.meta.url)}';
    const pictures = { render: async () => new Uint8Array(640 * 360 * 1.5) };
    const video = new PaveVideo({ pictures, paveHeaderBytes: 64, report: ({ kind }) => console.log(kind) });
    let frames = 0;
    process.on('SIGINT', () => { frames = 1; });
    video.addLiveReader(new PassThrough().on('data', () => frames && ++frames === 30 && console.log('still filming')));
    const exposure = { timeMs: 0, controlState: 0, attitude: {}, view: {}, settings: ${JSON.stringify(SETTINGS)} };
    let frameNumber = 0;
    setInterval(() => video.push({ ...exposure, frameNumber: frameNumber++ }), 5);`;
  const node = spawn(process.execPath, ['--input-type=module', '-e', program], { detached: true });
  onTestFinished(() => void node.kill('SIGKILL'));
  const nextLine = async () => String(await once(node.stdout, 'data'));
  expect(await nextLine()).toBe('started\n');
  const [ffmpegPid] = childrenOf(node.pid);
  // A terminal signals the whole foreground group.
  process.kill(-node.pid, 'SIGINT');
  expect(await nextLine()).toBe('still filming\n');

  const status = `/proc/${ffmpegPid}/status`;
  const isRunning = () => existsSync(status) && !/State:\s+Z/.test(readFileSync(status, 'utf8'));
  expect(isRunning()).toBe(true);
  node.kill('SIGKILL');
  await expect.poll(isRunning, { timeout: 20_000 }).toBe(false);
});
