// What chapter 8 of the developer guide advises against. A drone stores such values all the same.
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import type { Profile } from '../profiles.ts';
import type { ConfigStore } from './store.ts';

type Range = readonly [min: number, max: number];

const LIMITS = { euler_angle_max: [0, 0.52], control_vz_max: [200, 2000], control_yaw: [0.698, 6.11] } as const;

const RANGES: Record<string, Range> = {
  ...Object.fromEntries(
    Object.entries(LIMITS).flatMap(([name, range]) =>
      ['', 'indoor_', 'outdoor_'].map((twin) => [`control:${twin}${name}`, range]),
    ),
  ),
  'video:codec_fps': [1, 30],
  'pic:ultrasound_freq': [7, 8],
  'detect:enemy_colors': [1, 3],
  'detect:groundstripe_colors': [16, 17],
};

/** The guide gives this for a 1.0. On a 2.0 too, less is most likely meant as metres or centimetres. */
const LOWEST_CEILING_MM = 500;

const RESERVED = 'it is reserved, and FALSE can have unexpected effects';
const DEBUG = 'it is for debugging, and should be left alone';

/** Why these keys should keep their factory values. */
const HANDS_OFF: Record<string, string> = {
  'general:com_watchdog': 'it is disabled, and the delay stays 250 ms',
  'general:video_enable': RESERVED,
  'general:vision_enable': RESERVED,
  'control:autonomous_flight': 'it is deprecated',
  'network:wifi_rate': DEBUG,
  'pic:ultrasound_watchdog': DEBUG,
  'video:video_slices': DEBUG,
  'video:video_live_socket': DEBUG,
  'video:bitrate_storage': 'it should be left alone',
  'video:video_file_index': 'it should be left alone',
  'syslog:output': DEBUG,
  'syslog:max_size': DEBUG,
  'syslog:nb_files': DEBUG,
};

/** Each should be 0 while the other is not. */
const RIVALS: Record<string, string> = {
  'detect:detections_select_v': 'detect:detections_select_v_hsync',
  'detect:detections_select_v_hsync': 'detect:detections_select_v',
};

/** The advised range, if the value lies outside it. */
export function adviceAgainst(name: string, text: string, profile: Profile): string | undefined {
  const value = Number(text);
  if (name === 'control:altitude_max') return adviceOnCeiling(value, profile);
  const [min, max] = RANGES[name] ?? [];
  // Stored floats have 32 bits, and 30 degrees is a little over the guide's 0.52.
  return value < min * 0.99 || value > max * 1.01 ? `${min} to ${max}` : undefined;
}

function adviceOnCeiling(ceilingMm: number, { sonarCeiling }: Profile): string | undefined {
  if (!sonarCeiling) return ceilingMm < LOWEST_CEILING_MM ? 'millimetres, such as 3000' : undefined;
  const { highestMm, noneMm } = sonarCeiling;
  const isAdvised = ceilingMm === noneMm || (ceilingMm >= LOWEST_CEILING_MM && ceilingMm <= highestMm);
  return isAdvised ? undefined : `${LOWEST_CEILING_MM} to ${highestMm}, or ${noneMm} for no limit`;
}

/** Why the write should not be made, if it should not. */
export function cautionAgainst(
  { name, defaultText }: ConfigKey,
  text: string,
  config: ConfigStore,
): string | undefined {
  const rival = RIVALS[name];
  if (rival && text !== '0' && config.number(rival) !== 0) return `it should not be used together with ${rival}`;
  // A client that restores a dump writes the value that is there.
  return text === defaultText || text === config.text(name) ? undefined : HANDS_OFF[name];
}
