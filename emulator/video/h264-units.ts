// Rewrites the NAL units that x264 produces to match what a real drone sends.
import type { CodedFrame } from './encoder.ts';

const START_CODE = Buffer.of(0, 0, 0, 1);
const SHORT_START_CODE = START_CODE.subarray(1);
const TYPE_MASK = 0x1f;
const TYPE = { slice: 1, idrSlice: 5, sps: 7, pps: 8 };
const HIGHEST_REFERENCE_PRIORITY = 0x60;
const ONLY_CONSTRAINT_SET_0 = 0x80;

/** Keeps only the slice and, for an IDR frame, the SPS and PPS before it. Each gets a four-byte start code. */
export function toH264Frame(stream: Buffer): CodedFrame {
  const units = unitsByType(stream);
  const unitOf = (type: number): Buffer => {
    const body = units.get(type);
    if (!body) throw new Error(`ffmpeg gave a frame that lacks a unit of type ${type}`);
    // A real drone's slices begin with 0x65 or 0x61, and x264's with 0x65 or 0x41. All mark a reference picture.
    return Buffer.concat([START_CODE, Buffer.of(HIGHEST_REFERENCE_PRIORITY | type), body]);
  };
  if (!units.has(TYPE.idrSlice)) return { key: false, spsBytes: 0, ppsBytes: 0, bytes: unitOf(TYPE.slice) };

  const sps = withoutVui(unitOf(TYPE.sps));
  const [pps, slice] = [TYPE.pps, TYPE.idrSlice].map(unitOf);
  // A drone declares Baseline. x264 declares its subset, Constrained Baseline, which more decoders would accept.
  sps[START_CODE.length + 2] = ONLY_CONSTRAINT_SET_0;
  return { key: true, spsBytes: sps.length, ppsBytes: pps.length, bytes: Buffer.concat([sps, pps, slice]) };
}

/**
 * Removes the video usability information (VUI), which holds the frame rate, from x264's SPS. A real drone sends none,
 * so a client must not come to rely on it.
 * The fields are those of H.264 section 7.3.2.1.1, for Baseline with picture order type 2.
 */
function withoutVui(sps: Buffer): Buffer {
  const bits = [...sps].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  // Skip the NAL header byte, the profile, the constraint flags and the level.
  let at = (START_CODE.length + 4) * 8;
  const skipExpGolombs = (count: number): void => {
    for (let left = count; left > 0; left--) at += 2 * (bits.indexOf('1', at) - at) + 1;
  };
  skipExpGolombs(4); // id, frame number bits, order type, reference frames
  at += 1; // gaps allowed
  skipExpGolombs(2); // width, height
  at += 2; // frames only, 8x8 inference
  if (bits[at++] === '1') skipExpGolombs(4); // crop
  // Append vui_parameters_present_flag = 0 and the stop bit.
  const kept = `${bits.slice(0, at)}01`.match(/.{1,8}/g) ?? [];
  return Buffer.from(kept.map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)));
}

/** Returns the body of each NAL unit, without its header byte, by unit type. */
function unitsByType(stream: Buffer): Map<number, Buffer> {
  const units = new Map<number, Buffer>();
  for (let at = stream.indexOf(SHORT_START_CODE); at >= 0; ) {
    const start = at + SHORT_START_CODE.length;
    at = stream.indexOf(SHORT_START_CODE, start);
    let end = at < 0 ? stream.length : at;
    while (stream[end - 1] === 0) end--;
    units.set(stream[start] & TYPE_MASK, stream.subarray(start + 1, end));
  }
  return units;
}
