import type { Board } from './board.ts';

const BITRATE_MODES = ['off', 'dynamic', 'manual'] as const;

/** The `video:*` keys, as the encoders need them. Numbers are as the client wrote them, and may be far out of range. */
export interface VideoSettings {
  /** The value of `video:video_codec`. */
  codec: number;
  /** 0 front, 1 bottom, 2 front with a bottom inset, 3 bottom with a front inset. */
  channel: number;
  framesPerS: number;
  bitrateMode: (typeof BITRATE_MODES)[number];
  /** Kilobits per second on a 2.0, and bytes per picture on a 1.0. */
  bitrate: number;
  maxKbitPerS: number;
  recordKbitPerS: number;
  /** Whether the recording goes to a USB key, in which case the record port sends nothing. */
  recordsToUsb: boolean;
}

export function readVideoSettings({ config, impairments }: Pick<Board, 'config' | 'impairments'>): VideoSettings {
  return {
    codec: config.number('video:video_codec'),
    channel: config.number('video:video_channel'),
    framesPerS: config.number(config.key('video:codec_fps') ? 'video:codec_fps' : 'video:camif_fps'),
    bitrateMode: BITRATE_MODES[config.number('video:bitrate_ctrl_mode')] ?? 'off',
    bitrate: config.number('video:bitrate'),
    maxKbitPerS: config.number('video:max_bitrate'),
    recordKbitPerS: config.number('video:bitrate_storage'),
    recordsToUsb: impairments.usbKey && config.flag('video:video_on_usb'),
  };
}
