// Writes H.264 frames as an MP4 file (ISO/IEC 14496-12 and 14496-15), with one track and its index first.
import type { PictureSize } from '../optics/view.ts';
import type { CodedFrame } from './encoder.ts';
import { CAMERA_FRAMES_PER_S } from './formats.ts';

export interface Mp4Frame extends CodedFrame {
  /** The camera's number for the frame. A frame is shown until the next one, so a gap does not shorten the video. */
  frameNumber: number;
}

const START_CODE = Buffer.of(0, 0, 0, 1);
/** An upper bound on the file's headers, and on what the index takes for each frame. */
export const MP4_OVERHEAD_BYTES = { file: 1024, frame: 16 };

const FIXED_ONE = 0x10000;
const IDENTITY_MATRIX = [FIXED_ONE, 0, 0, 0, FIXED_ONE, 0, 0, 0, 0x40000000];
const UNDETERMINED_LANGUAGE = 0x55c4;
const DPI_72 = 72 * FIXED_ONE;

const zeros = (bytes: number): Buffer => Buffer.alloc(bytes);
const text = (ascii: string): Buffer => Buffer.from(ascii, 'latin1');

function u16(values: number[]): Buffer {
  const bytes = Buffer.alloc(2 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt16BE(value, 2 * index);
  return bytes;
}

function u32(values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

const totalBytes = (parts: Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);
const boxHeader = (type: string, parts: Uint8Array[]): Buffer[] => [u32([8 + totalBytes(parts)]), text(type)];
const box = (type: string, ...parts: Uint8Array[]): Buffer => Buffer.concat([...boxHeader(type, parts), ...parts]);
/** A box that starts with a version, which is 0 here, and flags. */
const fullBox = (type: string, flags: number, ...parts: Uint8Array[]): Buffer => box(type, u32([flags]), ...parts);
const table = (type: string, rows: number[][]): Buffer => fullBox(type, 0, u32([rows.length]), u32(rows.flat()));

/** The first frame must be a key frame. */
export function encodeMp4(frames: Mp4Frame[], size: PictureSize): Buffer {
  const fileType = box('ftyp', text('isom'), u32([0]), text('isomavc1'));
  const samples = frames.flatMap(withUnitLengths);
  const dataHeader = boxHeader('mdat', samples);
  // The index holds the offset of the data behind it, but its size does not depend on that offset.
  const dataOffset = totalBytes([fileType, movieBox(frames, size, 0), ...dataHeader]);
  return Buffer.concat([fileType, movieBox(frames, size, dataOffset), ...dataHeader, ...samples]);
}

/** A frame's NAL units without their start codes: the SPS and PPS of a key frame, and then the slice. */
function unitsOf({ bytes, spsBytes, ppsBytes }: CodedFrame): Uint8Array[] {
  const bounds = [0, spsBytes, spsBytes + ppsBytes, bytes.length];
  return [0, 1, 2]
    .filter((index) => bounds[index + 1] > bounds[index])
    .map((index) => bytes.subarray(bounds[index] + START_CODE.length, bounds[index + 1]));
}

/** In an MP4, each unit's length takes the place of its start code, so a frame keeps its size. */
const withUnitLengths = (frame: CodedFrame): Uint8Array[] =>
  unitsOf(frame).flatMap((unit) => [u32([unit.length]), unit]);

/** Times count camera frames. The zeros are reserved fields, and dates that are left unset. */
function movieBox(frames: Mp4Frame[], size: PictureSize, dataOffset: number): Buffer {
  const durations = frames.map(
    ({ frameNumber }, index) => (frames[index + 1]?.frameNumber ?? frameNumber + 1) - frameNumber,
  );
  const duration = durations.reduce((sum, each) => sum + each, 0);
  const times = u32([0, 0, CAMERA_FRAMES_PER_S, duration]);
  const matrix = u32(IDENTITY_MATRIX);
  const trackId = 1;
  const sampleTable = box(
    'stbl',
    fullBox('stsd', 0, u32([1]), sampleEntry(frames[0], size)),
    table(
      'stts',
      durations.map((each) => [1, each]),
    ),
    table(
      'stss',
      frames.flatMap(({ key }, index) => (key ? [[index + 1]] : [])),
    ),
    table('stsc', [[1, frames.length, 1]]),
    fullBox('stsz', 0, u32([0, frames.length]), u32(frames.map(({ bytes }) => bytes.length))),
    table('stco', [[dataOffset]]),
  );
  const dataIsInThisFile = box('dinf', fullBox('dref', 0, u32([1]), fullBox('url ', 1)));
  const media = box(
    'mdia',
    fullBox('mdhd', 0, times, u16([UNDETERMINED_LANGUAGE, 0])),
    fullBox('hdlr', 0, zeros(4), text('vide'), zeros(13)),
    box('minf', fullBox('vmhd', 1, zeros(8)), dataIsInThisFile, sampleTable),
  );
  const enabledAndInMovie = 3;
  const dimensions = u32([size.width * FIXED_ONE, size.height * FIXED_ONE]);
  const trackHeader = fullBox(
    'tkhd',
    enabledAndInMovie,
    u32([0, 0, trackId, 0, duration]),
    zeros(16),
    matrix,
    dimensions,
  );
  const normalRateAndVolume = u16([1, 0, 0x100]);
  const movieHeader = fullBox('mvhd', 0, times, normalRateAndVolume, zeros(10), matrix, zeros(24), u32([trackId + 1]));
  return box('moov', movieHeader, box('trak', trackHeader, media));
}

function sampleEntry(keyFrame: CodedFrame, { width, height }: PictureSize): Buffer {
  const [sps, pps] = unitsOf(keyFrame);
  const [version, fourByteLengths, oneSps, onePps] = [1, 0xff, 0xe1, 1];
  const profileAndLevel = sps.subarray(1, 4);
  const decoderConfiguration = box(
    'avcC',
    Buffer.of(version, ...profileAndLevel, fourByteLengths),
    ...[Buffer.of(oneSps), u16([sps.length]), sps],
    ...[Buffer.of(onePps), u16([pps.length]), pps],
  );
  const [dataReference, framesPerSample, colorDepth, noPalette] = [1, 1, 24, 0xffff];
  return box(
    'avc1',
    ...[zeros(6), u16([dataReference]), zeros(16), u16([width, height]), u32([DPI_72, DPI_72, 0])],
    ...[u16([framesPerSample]), zeros(32), u16([colorDepth, noPalette]), decoderConfiguration],
  );
}
