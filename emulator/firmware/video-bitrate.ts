// The bitrate of the live stream, as section 8.8 of the developer guide describes it.
import { clamp } from '../../physics/maths.ts';
import { MAX_PICTURE_BYTES } from '../../protocol/vlib/picture.ts';
import type { Board } from './board.ts';
import type { ConfigStore } from './config/store.ts';

const BITRATE_MODES = ['off', 'dynamic', 'manual'] as const;

/** The lowest bitrate that a real drone chooses in dynamic mode. */
const MIN_KBIT_PER_S = 250;
/** The highest bitrate that H.264 allows at level 3.0. */
const MAX_KBIT_PER_S = 10_000;
/** The range of an AR.Drone 1.0's pictures in dynamic mode. */
const DYNAMIC_PICTURE_BYTES = { min: 5000, max: 25_000 };

// The guide says only that the rate falls on a bad link, so these three values are assumed.
const ADAPT_EVERY_MS = 1000;
const SHARE_OF_LINK = 0.8;
const GROWTH_FACTOR = 2;

/** Numbers are as the client wrote them, and may be far out of range. */
export interface BitrateSettings {
  bitrateMode: (typeof BITRATE_MODES)[number];
  /** Kilobits per second on a 2.0, and bytes per picture on a 1.0. */
  bitrate: number;
  maxKbitPerS: number;
  /** The rate that dynamic mode allows on the present link. It is undefined while the link sets no limit. */
  linkKbitPerS?: number | undefined;
}

export function readBitrateSettings(config: ConfigStore, linkKbitPerS?: number): BitrateSettings {
  return {
    bitrateMode: BITRATE_MODES[config.number('video:bitrate_ctrl_mode')] ?? 'off',
    bitrate: config.number('video:bitrate'),
    maxKbitPerS: config.number('video:max_bitrate'),
    linkKbitPerS,
  };
}

export const usableKbitPerS = (kbitPerS: number): number => clamp(kbitPerS, MIN_KBIT_PER_S, MAX_KBIT_PER_S);

/** The live rate of an AR.Drone 2.0. `video:max_bitrate` bounds it in every mode. */
export function liveKbitPerS({ bitrateMode, bitrate, maxKbitPerS, linkKbitPerS = Infinity }: BitrateSettings): number {
  const wanted = bitrateMode === 'manual' ? bitrate : bitrateMode === 'dynamic' ? linkKbitPerS : Infinity;
  return usableKbitPerS(Math.min(wanted, maxKbitPerS));
}

const BEYOND_RANGE = `the emulator encodes only from ${MIN_KBIT_PER_S} to ${MAX_KBIT_PER_S} kbit/s`;

/** Ends a sentence that says why the stream does not have the rate in `video:bitrate`, if it does not. */
export function whyBitrateIsNotUsed(config: ConfigStore): string | undefined {
  const settings = readBitrateSettings(config);
  const { bitrateMode, bitrate, maxKbitPerS } = settings;
  const isInKbitPerS = config.key('video:max_bitrate') !== undefined;
  // The ROS driver sets both keys to the same rate, and so gets that rate in any mode.
  if (isInKbitPerS && liveKbitPerS(settings) === bitrate) return undefined;
  if (bitrateMode !== 'manual') return 'it has no effect until video:bitrate_ctrl_mode is 2';
  if (!isInKbitPerS) {
    return bitrate > 0 && bitrate <= MAX_PICTURE_BYTES ? undefined : `a picture has 1 to ${MAX_PICTURE_BYTES} bytes`;
  }
  return bitrate > maxKbitPerS
    ? `video:max_bitrate limits the stream to ${liveKbitPerS(settings)} kbit/s`
    : BEYOND_RANGE;
}

export function whyMaxBitrateIsNotUsed(config: ConfigStore): string | undefined {
  const { maxKbitPerS } = readBitrateSettings(config);
  return usableKbitPerS(maxKbitPerS) === maxKbitPerS ? undefined : BEYOND_RANGE;
}

/** The size that an AR.Drone 1.0 aims at for each picture, or undefined if it aims at none. */
export function pictureBytes(settings: BitrateSettings, framesPerS: number): number | undefined {
  const { bitrateMode, bitrate, linkKbitPerS = Infinity } = settings;
  if (bitrateMode !== 'dynamic')
    return bitrateMode === 'manual' && bitrate > 0 ? Math.min(bitrate, MAX_PICTURE_BYTES) : undefined;
  const { min, max } = DYNAMIC_PICTURE_BYTES;
  return clamp(Math.floor((linkKbitPerS * 1000) / 8 / framesPerS), min, max);
}

/**
 * Follows what the link can carry, for dynamic mode: down at once, and up in steps. It goes by the link's faults and not
 * by the sockets, so that the rate is the same in every run and in a replay.
 */
export class LinkRate {
  kbitPerS: number | undefined;
  readonly #board: Board;

  constructor(board: Board) {
    this.#board = board;
  }

  tick(uptimeMs: number): void {
    if (uptimeMs % ADAPT_EVERY_MS !== 0) return;
    const available = Math.floor(SHARE_OF_LINK * this.#board.impairments.videoLinkKbitPerS);
    const next = Math.min(available, GROWTH_FACTOR * (this.kbitPerS ?? Infinity));
    this.kbitPerS = next < MAX_KBIT_PER_S ? usableKbitPerS(next) : undefined;
  }
}
