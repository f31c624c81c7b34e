// Maps the `video:` configuration keys of an AR.Drone 2.0 to the formats of its live and recording streams.
import { clamp } from '../../physics/maths.ts';
import { liveKbitPerS, usableKbitPerS } from '../firmware/video-bitrate.ts';
import type { VideoSettings } from '../firmware/video-settings.ts';
import type { PictureSize } from '../optics/view.ts';

/** The properties that are fixed within a stream. There is one object for each kind, so they compare with `===`. */
export interface StreamKind {
  codec: 'h264' | 'mpeg4';
  size: PictureSize;
  /** The low bits of the stream's id, from the SDK's video_encapsulation.h. */
  idSuffix: number;
}

export interface VideoFormat {
  kind: StreamKind;
  framesPerS: number;
  kbitPerS: number;
}

export const MPEG4_360P: StreamKind = { codec: 'mpeg4', size: { width: 640, height: 360 }, idSuffix: 0 };
export const H264_360P: StreamKind = { codec: 'h264', size: { width: 640, height: 360 }, idSuffix: 1 };
export const H264_720P: StreamKind = { codec: 'h264', size: { width: 1280, height: 720 }, idSuffix: 2 };

export const CAMERA_FRAMES_PER_S = 30;
export const FRAMES_PER_KEY_FRAME = 15;
/** This threshold is assumed: the SDK says only that the picture size follows the bitrate. */
const AUTO_720P_FROM_KBIT_PER_S = 2000;
const MACROBLOCK_PIXELS = 16;

/**
 * The streams for each value of `video:video_codec`.
 * 132 to 134 are the SDK's undocumented "SLRS" codecs. Any other value gives no video.
 */
const CODECS: Partial<Record<number, { live: StreamKind | 'byBitrate'; record?: StreamKind }>> = {
  128: { live: MPEG4_360P },
  129: { live: H264_360P },
  130: { live: MPEG4_360P, record: H264_720P },
  131: { live: H264_720P },
  132: { live: MPEG4_360P },
  133: { live: H264_360P },
  134: { live: H264_720P },
  135: { live: 'byBitrate' },
  136: { live: MPEG4_360P, record: H264_360P },
};

export function liveFormat(settings: VideoSettings): VideoFormat | undefined {
  const kind = CODECS[settings.codec]?.live;
  if (!kind) return undefined;
  const kbitPerS = liveKbitPerS(settings);
  return {
    kind: kind !== 'byBitrate' ? kind : kbitPerS >= AUTO_720P_FROM_KBIT_PER_S ? H264_720P : H264_360P,
    framesPerS: clamp(settings.framesPerS, 1, CAMERA_FRAMES_PER_S),
    kbitPerS,
  };
}

export function recordFormat({
  codec,
  recordKbitPerS,
}: Pick<VideoSettings, 'codec' | 'recordKbitPerS'>): VideoFormat | undefined {
  const kind = CODECS[codec]?.record;
  return kind && { kind, framesPerS: CAMERA_FRAMES_PER_S, kbitPerS: usableKbitPerS(recordKbitPerS) };
}

export function isSameFormat(a: VideoFormat, b: VideoFormat): boolean {
  return a.kind === b.kind && a.framesPerS === b.framesPerS && a.kbitPerS === b.kbitPerS;
}

export function codedSize({ size }: StreamKind): PictureSize {
  return { width: wholeMacroblocks(size.width), height: wholeMacroblocks(size.height) };
}

const wholeMacroblocks = (pixels: number): number => Math.ceil(pixels / MACROBLOCK_PIXELS) * MACROBLOCK_PIXELS;

/**
 * On virtual time, drawing a picture takes this long, and encoding it as long again. Together that is more than the time
 * between two frames, so that one frame is encoded while the next is drawn.
 */
export const VIRTUAL_RENDER_OR_ENCODE_MS = 20;
