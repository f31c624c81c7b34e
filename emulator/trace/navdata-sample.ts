import { createView } from '../../protocol/navdata/fields.ts';
import { OPTIONS, type OptionValues } from '../../protocol/navdata/options.ts';
import { HEADER_BYTES } from '../../protocol/navdata/packet.ts';
import type { NavdataSample } from './page-data.ts';

const STATE_OFFSET = 4;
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

/** Keeps the start of the last packet that reached a client. It is not checked, since a careless client believes it. */
export class LatestNavdata {
  readonly #bytes = Buffer.from(new ArrayBuffer(HEADER_BYTES + MEASUREMENT_BYTES));
  readonly #demo = createView(OPTIONS.demo, new DataView(this.#bytes.buffer, HEADER_BYTES)) as OptionValues<'demo'>;
  #sizeBytes = 0;
  #timeMs = 0;

  take(timeMs: number, packet: Uint8Array): void {
    this.#bytes.set(packet.subarray(0, this.#bytes.length));
    this.#sizeBytes = packet.length;
    this.#timeMs = timeMs;
  }

  sampleAt(timeMs: number): NavdataSample {
    if (this.#sizeBytes < HEADER_BYTES) return NOTHING;
    const ageMs = timeMs - this.#timeMs;
    const stateWord = this.#bytes.readUInt32LE(STATE_OFFSET);
    if (this.#sizeBytes < this.#bytes.length || this.#bytes.readUInt16LE(HEADER_BYTES) !== OPTIONS.demo.tag) {
      return { ...NOTHING, ageMs, stateWord };
    }
    const demo = this.#demo;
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
}

const fromMilli = (value: number): number => Math.round(value) / 1000;
