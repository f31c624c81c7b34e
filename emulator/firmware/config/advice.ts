// Finds configuration values that chapter 8 of the developer guide advises against. A drone still stores them.
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import type { Profile } from '../profiles.ts';
import type { ConfigStore } from './store.ts';

type Range = readonly [min: number, max: number];

const LIMITS = { euler_angle_max: [0, 0.52], control_vz_max: [200, 2000], control_yaw: [0.698, 6.11] } as const;

const RANGES: Record<string, Range> = {
  ...Object.fromEntries(
    Object.entries(LIMITS).flatMap(([name, range]) =>
      ['', 'indoor_', 'outdoor_'].map((prefix) => [`control:${prefix}${name}`, range]),
    ),
  ),
  'video:codec_fps': [1, 30],
  'pic:ultrasound_freq': [7, 8],
  'detect:enemy_colors': [1, 3],
  'detect:groundstripe_colors': [16, 17],
  'detect:enemy_without_shell': [0, 1],
  'detect:detections_select_h': [0, 255],
  'detect:detections_select_v': [0, 255],
  'detect:detections_select_v_hsync': [0, 255],
  'control:control_level': [0, 3],
};

/**
 * The guide gives this minimum for an AR.Drone 1.0. It is applied to a 2.0 too, since a smaller number was most likely
 * meant as metres or centimetres.
 */
const LOWEST_CEILING_MM = 500;
/** The drone cannot hover lower than this, so a smaller `control:hovering_range` was meant in other units. */
const LOWEST_HOVERING_RANGE_MM = 250;

const RESERVED = 'it is reserved, and FALSE can have unexpected effects';
const DEBUG = 'it is for debugging, and should be left alone';

/** Keys that should keep their factory values, each with the guide's reason. */
const DO_NOT_CHANGE: Record<string, string> = {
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

/** Pairs of keys that should not both be non-zero. */
const CONFLICTING_KEYS: Record<string, string> = {
  'detect:detections_select_v': 'detect:detections_select_v_hsync',
  'detect:detections_select_v_hsync': 'detect:detections_select_v',
};

/** Returns the advised range as text if the value lies outside it. */
export function rangeAdvice(name: string, text: string, profile: Profile): string | undefined {
  const value = Number(text);
  if (name === 'control:altitude_max') return adviceOnCeiling(value, profile);
  if (name === 'control:hovering_range' && value < LOWEST_HOVERING_RANGE_MM) return 'millimetres, such as 1000';
  const [min, max] = RANGES[name] ?? [];
  // Allow 1 %, because stored floats have only 32 bits, and 30 degrees is a little over the guide's 0.52 rad.
  return value < min * 0.99 || value > max * 1.01 ? `${min} to ${max}` : undefined;
}

function adviceOnCeiling(ceilingMm: number, { sonarCeiling }: Profile): string | undefined {
  if (!sonarCeiling) return ceilingMm < LOWEST_CEILING_MM ? 'millimetres, such as 3000' : undefined;
  const { highestMm, noneMm } = sonarCeiling;
  const isAdvised = ceilingMm === noneMm || (ceilingMm >= LOWEST_CEILING_MM && ceilingMm <= highestMm);
  return isAdvised ? undefined : `${LOWEST_CEILING_MM} to ${highestMm}, or ${noneMm} for no limit`;
}

/** Returns the guide's reason not to make this write, if there is one. */
export function reasonNotToWrite(
  { name, defaultText }: ConfigKey,
  text: string,
  config: ConfigStore,
): string | undefined {
  const conflicting = CONFLICTING_KEYS[name];
  if (conflicting && text !== '0' && config.number(conflicting) !== 0)
    return `it should not be used together with ${conflicting}`;
  // An unchanged value is no mistake: a client that restores a saved dump writes the current value back.
  return text === defaultText || text === config.text(name) ? undefined : DO_NOT_CHANGE[name];
}
