// How long a client waits from connecting to the video port of a new emulator until it has a whole frame.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { ffmpegArguments } from '../../dist/emulator/video/ffmpeg-encoder.js';
import { findFfmpeg } from '../../dist/emulator/video/find-ffmpeg.js';
import { H264_360P } from '../../dist/emulator/video/formats.js';
import { movingPicture } from '../support/moving-picture.mjs';
import { report } from './measure.mjs';
import { serve } from './served.mjs';

const ROUNDS = 11;
const ffmpegPath = await findFfmpeg();
const picture = movingPicture(0, H264_360P.size);

/** Resolves with the time since `startMs` at which the bytes from a stream first satisfy `isEnough`. */
async function timeUntil(stream, isEnough, startMs) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stream) {
    bytes = Buffer.concat([bytes, chunk]);
    if (isEnough(bytes)) return performance.now() - startMs;
  }
  throw new Error('The stream ended before its first frame.');
}

async function fromEmulator() {
  const { host, ports, stop } = await serve();
  // A PaVE header has its own size at byte 6, and that of its payload at byte 8.
  const isWhole = (bytes) => bytes.length >= 12 && bytes.length >= bytes.readUInt16LE(6) + bytes.readUInt32LE(8);
  const waitMs = await timeUntil(connect(ports.video, host), isWhole, performance.now());
  await stop();
  return waitMs;
}

async function fromFfmpeg() {
  const startMs = performance.now();
  const ffmpeg = spawn(ffmpegPath, ffmpegArguments({ kind: H264_360P, framesPerS: 30, kbitPerS: 1000 }));
  ffmpeg.stdin.write(picture);
  // In AVI, frames follow the name of the list `movi`.
  const waitMs = await timeUntil(ffmpeg.stdout, (bytes) => bytes.includes('movi00dc'), startMs);
  await Promise.all([once(ffmpeg, 'exit'), ffmpeg.kill('SIGKILL')]);
  return waitMs;
}

const rounds = [];
for (let round = 0; round < ROUNDS; round++) rounds.push([await fromEmulator(), await fromFfmpeg()]);
const median = (column) => rounds.map((round) => round[column]).sort((a, b) => a - b)[ROUNDS >> 1];
report({
  work: 'connecting to the first frame',
  value: median(0),
  unit: 'ms',
  baseline: "a bare ffmpeg's first frame",
  baselineValue: median(1),
});
