import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ffmpegPath } from '../../support/ffmpeg.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { expectCleanPictures, startVideo } from './pave-rig.ts';

afterEach(() => vi.unstubAllEnvs());

function fakeFfmpeg(body) {
  const folder = scratchFolder();
  const path = join(folder, 'ffmpeg');
  writeFileSync(path, `#!/bin/sh\necho "$*" >> "$0.calls"\n${body}\n`, { mode: 0o755 });
  return { folder, path, calls: () => readFileSync(`${path}.calls`, 'utf8') };
}

describe.skipIf(process.platform === 'win32')('the first ffmpeg', () => {
  test('is started without being asked for its encoders', async () => {
    const { path, calls } = fakeFfmpeg(`exec '${ffmpegPath}' "$@"`);
    const { connect, filmUntil } = startVideo({ ffmpegPath: path });
    const reader = connect();
    await filmUntil(() => reader.frames.length > 0);
    expect(calls()).toMatch(/^.*-c:v libx264/);
  });

  test.each([
    ['exits', 'exit 1', 129],
    ['hangs', 'exec sleep 100', 129],
    ['has only MPEG-4', `exec '${ffmpegPath}' "$@"`, 128],
  ])('is said to lack libx264 if it does, and %s', async (_, encode, codec) => {
    const { path } = fakeFfmpeg(`[ "$2" = -encoders ] && exit 0\n${encode}`);
    const { connect, filmUntil, notices } = startVideo({ ffmpegPath: path, settings: { codec } });
    connect();
    await filmUntil(() => notices.length > 0);
    expect(notices).toEqual([{ kind: 'unavailable', message: expect.stringContaining('has no libx264 encoder') }]);
  });

  test('is tried again if it has libx264 and yet fails', async () => {
    const { path } = fakeFfmpeg('[ "$2" = -encoders ] && echo " libx264 " || exit 3');
    const { connect, filmUntil, notices } = startVideo({ ffmpegPath: path });
    connect();
    await filmUntil(() => notices.length > 1);
    expect(notices[1]).toEqual({ kind: 'encoderFailed', message: expect.stringContaining('exited with status 3') });
  });

  test('gives way to one from npm if it is unfit, and no frame is lost', async () => {
    vi.stubEnv('PATH', fakeFfmpeg('exit 1').folder);
    vi.stubEnv('FFMPEG_PATH', '');
    const { connect, filmUntil, kinds } = startVideo();
    const reader = connect();
    await filmUntil(() => reader.frames.length >= 5);
    expect(kinds()).toEqual(['started']);
    expect(reader.frames[0].frameNumber).toBe(1);
    await expectCleanPictures(reader);
  });
});
