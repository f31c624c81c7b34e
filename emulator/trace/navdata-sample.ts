import { createView } from '../../protocol/navdata/fields.ts';
import { OPTIONS, type OptionValues } from '../../protocol/navdata/options.ts';
import { HEADER_BYTES, STATE_OFFSET } from '../../protocol/navdata/packet.ts';
import type { NavdataSample } from './page-data.ts';

/** The demo option comes first in a packet, and its measurements end here. */
const MEASUREMENT_BYTES = OPTIONS.demo.fields.rightMmPerS.end;

const NOTHING: NavdataSample = {
  ageMs: null,
  stateWord: null,
  batteryPercent: null,
  rollDeg: null,
  pitchDeg: null,
  yawDeg: null,
  altitudeM: null,
  forwardMps: null,
  rightMps: null,
};

/** A row has the start of a packet, and then that packet's length and its age in milliseconds. */
const KEPT_BYTES = HEADER_BYTES + MEASUREMENT_BYTES;
const AT = { sizeBytes: KEPT_BYTES, ageMs: KEPT_BYTES + 2 };
export const NAVDATA_ROW_BYTES = KEPT_BYTES + 8;

/** Keeps the start of the last packet that reached a client. */
export class LatestNavdata {
  readonly #row = Buffer.alloc(NAVDATA_ROW_BYTES);
  #timeMs = 0;

  take(timeMs: number, packet: Uint8Array): void {
    this.#row.set(packet.subarray(0, KEPT_BYTES));
    this.#row.writeUInt16LE(Math.min(packet.length, KEPT_BYTES), AT.sizeBytes);
    this.#timeMs = timeMs;
  }

  /** The bytes are valid until the next call. */
  rowAt(timeMs: number): Buffer {
    this.#row.writeUIntLE(timeMs - this.#timeMs, AT.ageMs, 6);
    return this.#row;
  }
}

/** The packet is not checked, since a careless client believes a damaged one too. */
export function decodeNavdataRow(row: Buffer): NavdataSample {
  const sizeBytes = row.readUInt16LE(AT.sizeBytes);
  if (sizeBytes < HEADER_BYTES) return NOTHING;
  const [ageMs, stateWord] = [row.readUIntLE(AT.ageMs, 6), row.readUInt32LE(STATE_OFFSET)];
  if (sizeBytes < KEPT_BYTES || row.readUInt16LE(HEADER_BYTES) !== OPTIONS.demo.tag) {
    return { ...NOTHING, ageMs, stateWord };
  }
  const data = new DataView(row.buffer, row.byteOffset + HEADER_BYTES, MEASUREMENT_BYTES);
  const demo = createView(OPTIONS.demo, data) as OptionValues<'demo'>;
  return {
    ageMs,
    stateWord,
    batteryPercent: demo.batteryPercent,
    rollDeg: fromMilli(demo.rollMilliDeg),
    pitchDeg: fromMilli(demo.pitchMilliDeg),
    yawDeg: fromMilli(demo.yawMilliDeg),
    altitudeM: fromMilli(demo.altitudeMm),
    forwardMps: fromMilli(demo.forwardMmPerS),
    rightMps: fromMilli(demo.rightMmPerS),
  };
}

const fromMilli = (value: number): number => Math.round(value) / 1000;
