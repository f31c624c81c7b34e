// Says what a write of each key does, so that no write goes without an effect or a finding.

import { parseWaypoint } from '../../../protocol/config/action-keys.ts';
import {
  ENEMY_DETECTIONS,
  GAME_DETECTIONS,
  MULTIPLE_DETECTION_MODE,
  SELECTION_KEYS,
  SINGLE_DETECTIONS,
  selectionMaskOf,
} from '../../../protocol/detection.ts';
import { whyBitrateIsNotUsed, whyMaxBitrateIsNotUsed } from '../video-bitrate.ts';
import type { ConfigStore } from './store.ts';

/** Each function returns the end of a sentence, or undefined if it does not apply to the present configuration. */
export interface KeyEffect {
  /** Why the value has no effect yet, here or on a drone. */
  inactive?(config: ConfigStore): string | undefined;
  /** What a real drone does with the value, and the emulator does not. */
  notEmulated?(config: ConfigStore): string | undefined;
}

const ACTS: KeyEffect = {};
/** A name or a description, whose only purpose is to be read back. */
const LABEL: KeyEffect = {};
/** The guide says to leave the key alone, so advice.ts reports a change. */
const UNADVISED: KeyEffect = {};

const notEmulated = (onADrone: string): KeyEffect => ({ notEmulated: () => onADrone });
const UNDOCUMENTED = notEmulated('what a real drone does with it is not documented');
const AT_NEXT_BOOT = notEmulated('a real drone changes its Wi-Fi network at the next boot');
const CAMERA_SETTING = notEmulated("a real drone adjusts its camera's picture");

const onlyWhile = (isActive: (config: ConfigStore) => boolean, condition: string): KeyEffect => ({
  inactive: (config) => (isActive(config) ? undefined : `it has no effect until ${condition}`),
});

const INDOOR_LIMIT = onlyWhile((config) => !config.flag('control:outdoor'), 'control:outdoor is FALSE');
const OUTDOOR_LIMIT = onlyWhile((config) => config.flag('control:outdoor'), 'control:outdoor is TRUE');

const GAME_OBJECTS = "a real drone looks for the objects of Parrot's games, which no world has";

/** The tag types that are looked for, as a mask like those of the `detect:detections_select_*` keys. */
function soughtMask(config: ConfigStore): number {
  const detectType = config.number('detect:detect_type');
  if (detectType === MULTIPLE_DETECTION_MODE) return SELECTION_KEYS.reduce((mask, key) => mask | config.number(key), 0);
  const single = SINGLE_DETECTIONS[detectType];
  return single ? selectionMaskOf([single[1]]) : 0;
}

const seeksGameObjects = (config: ConfigStore): string | undefined =>
  soughtMask(config) & selectionMaskOf(GAME_DETECTIONS) ? GAME_OBJECTS : undefined;

const SELECTION: KeyEffect = {
  ...onlyWhile(
    (config) =>
      config.number('detect:detect_type') === MULTIPLE_DETECTION_MODE ||
      SELECTION_KEYS.every((key) => config.number(key) === 0),
    `detect:detect_type is ${MULTIPLE_DETECTION_MODE}`,
  ),
  notEmulated: seeksGameObjects,
};

const ENEMY_LOOK = onlyWhile(
  (config) => (soughtMask(config) & selectionMaskOf(ENEMY_DETECTIONS)) !== 0,
  'detect:detect_type makes the drone look for shell tags, as 13 does',
);

const CONTROLLER_PLACE: KeyEffect = {
  inactive: () =>
    'it only tells the drone where the controller is, and moves nothing. To fly to a place, write control:flying_camera_mode',
};

const WAYPOINT_SETTING = onlyWhile(
  (config) => config.flag('control:flying_camera_enable'),
  'control:flying_camera_enable is TRUE',
);

/** A name that ends in `*` covers every key with that prefix, except those that have an entry of their own. */
const KEY_EFFECTS: Record<string, KeyEffect> = {
  'general:ardrone_name': LABEL,
  'general:navdata_demo': ACTS,
  'general:navdata_options': ACTS,
  'general:com_watchdog': UNADVISED,
  'general:video_enable': UNADVISED,
  'general:vision_enable': UNADVISED,
  'general:localtime_zone': LABEL,
  'general:timezone': LABEL,
  'general:battery_type': UNDOCUMENTED,

  'control:altitude_max': ACTS,
  'control:altitude_min': ACTS,
  'control:outdoor': ACTS,
  'control:flight_without_shell': ACTS,
  'control:flight_anim': ACTS,
  'control:control_level': ACTS,
  'control:euler_angle_max': ACTS,
  'control:control_vz_max': ACTS,
  'control:control_yaw': ACTS,
  'control:indoor_*': INDOOR_LIMIT,
  'control:outdoor_*': OUTDOOR_LIMIT,
  'control:flying_mode': ACTS,
  'control:hovering_range': onlyWhile(
    (config) => config.number('control:flying_mode') !== 0,
    'control:flying_mode is 1 or 2',
  ),
  'control:flying_camera_mode': {
    ...WAYPOINT_SETTING,
    notEmulated: (config) =>
      parseWaypoint(config.text('control:flying_camera_mode'))
        ? undefined
        : 'a real drone takes modes other than 10000 and 10001 as camera moves',
  },
  'control:flying_camera_enable': onlyWhile(
    (config) =>
      !config.flag('control:flying_camera_enable') ||
      parseWaypoint(config.text('control:flying_camera_mode')) !== undefined,
    'control:flying_camera_mode holds a waypoint',
  ),
  'control:autonomous_flight': UNADVISED,
  'control:control_iphone_tilt': notEmulated("a real drone uses it to scale a phone's tilt"),
  'control:manual_trim': UNDOCUMENTED,
  'control:control_trim_z': UNDOCUMENTED,
  'control:shield_enable': UNDOCUMENTED,
  'control:brushless': UNDOCUMENTED,

  'network:owner_mac': ACTS,
  'network:ssid_single_player': AT_NEXT_BOOT,
  'network:wifi_mode': AT_NEXT_BOOT,
  'network:ssid_multi_player': { inactive: () => 'the drone does not use it' },
  'network:wifi_rate': UNADVISED,
  'network:secure': UNDOCUMENTED,
  'network:passkey': UNDOCUMENTED,

  'pic:ultrasound_freq': notEmulated(
    "a real drone changes its sonar's rate, so that two drones disturb each other less",
  ),
  'pic:ultrasound_watchdog': UNADVISED,

  'video:video_slices': UNADVISED,
  'video:video_live_socket': UNADVISED,
  'video:exposure_mode': CAMERA_SETTING,
  'video:saturation_mode': CAMERA_SETTING,
  'video:whitebalance_mode': CAMERA_SETTING,
  'video:video_codec': ACTS,
  'video:video_channel': ACTS,
  'video:codec_fps': ACTS,
  'video:bitrate': { inactive: whyBitrateIsNotUsed },
  'video:max_bitrate': { inactive: whyMaxBitrateIsNotUsed },
  'video:bitrate_ctrl_mode': ACTS,
  'video:bitrate_storage': ACTS,
  'video:video_on_usb': ACTS,
  'video:video_file_index': ACTS,

  'detect:detect_type': { notEmulated: seeksGameObjects },
  'detect:detections_select_*': SELECTION,
  'detect:enemy_colors': ENEMY_LOOK,
  'detect:enemy_without_shell': ENEMY_LOOK,
  'detect:groundstripe_colors': notEmulated(GAME_OBJECTS),

  'flightplan:default_validation_radius': ACTS,
  'flightplan:default_validation_time': ACTS,
  'flightplan:*': notEmulated('a real drone uses it for flight plans that it gets by MAVLink'),

  'leds:leds_anim': ACTS,
  'userbox:userbox_cmd': ACTS,
  'gps:*': CONTROLLER_PLACE,
  'syslog:*': UNADVISED,
  'rescue:rescue': UNDOCUMENTED,
  'custom:*': LABEL,
};

const PATTERNS = Object.keys(KEY_EFFECTS).filter((name) => name.endsWith('*'));

/** Every key that a client may write has an effect, which a test checks. */
export function effectOf(name: string): KeyEffect | undefined {
  return KEY_EFFECTS[name] ?? KEY_EFFECTS[PATTERNS.find((pattern) => name.startsWith(pattern.slice(0, -1))) ?? ''];
}
