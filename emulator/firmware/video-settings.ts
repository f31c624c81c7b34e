import type { ConfigStore } from './config/store.ts';
import { type BitrateSettings, readBitrateSettings } from './video-bitrate.ts';

/** The `video:*` keys, as the encoders need them. Numbers are as the client wrote them, and may be far out of range. */
export interface VideoSettings extends BitrateSettings {
  /** The value of `video:video_codec`. */
  codec: number;
  /** 0 front, 1 bottom, 2 front with a bottom inset, 3 bottom with a front inset. */
  channel: number;
  framesPerS: number;
  recordKbitPerS: number;
  /** Whether a recording goes to a USB key, in which case the record port sends nothing. */
  recordsToUsb: boolean;
}

export function readVideoSettings(
  config: ConfigStore,
  { linkKbitPerS, recordsToUsb }: Pick<VideoSettings, 'linkKbitPerS' | 'recordsToUsb'>,
): VideoSettings {
  return {
    ...readBitrateSettings(config, linkKbitPerS),
    codec: config.number('video:video_codec'),
    channel: config.number('video:video_channel'),
    framesPerS: config.number(config.key('video:codec_fps') ? 'video:codec_fps' : 'video:camif_fps'),
    recordKbitPerS: config.number('video:bitrate_storage'),
    recordsToUsb,
  };
}
