import {
  parseAnimationRequest,
  parseFlyingCameraFields,
  parseLedRequest,
  parseUserboxRequest,
  parseWaypoint,
} from '../../../protocol/config/action-keys.ts';
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import { normaliseValue } from '../../../protocol/config/values.ts';
import { LED_ANIMATIONS } from '../../../protocol/leds.ts';
import { printable } from '../../../scenarios/support/text.ts';
import { MAC_PATTERN } from '../pairing.ts';
import type { Profile } from '../profiles.ts';

export const NEXT_VIDEO_CHANNEL = 4;

/** Returns a description of the valid values if the drone cannot use this one. */
type Rule = (text: string, profile: Profile) => string | undefined;

const upTo =
  (max: number): Rule =>
  (text) =>
    Number(text) >= 0 && Number(text) <= max ? undefined : `from 0 to ${max}`;

/** This is the longest name that a Wi-Fi network can have. */
const MAX_SSID_LENGTH = 32;

function checkFlyingCameraMode(text: string): string | undefined {
  if (!parseFlyingCameraFields(text)) return 'ten integers with commas between them';
  const { latitudeDeg = 0, longitudeDeg = 0 } = parseWaypoint(text) ?? {};
  return Math.abs(latitudeDeg) <= 90 && Math.abs(longitudeDeg) <= 180
    ? undefined
    : 'a place on Earth: fields 3 and 4 are the latitude and longitude, in degrees times 10000000';
}

const RULES: Record<string, Rule> = {
  'control:flight_anim': (text, { flightAnimationCount }) =>
    (parseAnimationRequest(text)?.id ?? Infinity) < flightAnimationCount
      ? undefined
      : `id,milliseconds with an id below ${flightAnimationCount}`,
  'control:flying_mode': (text, profile) => upTo(profile.flyingModeCount - 1)(text, profile),
  'control:flying_camera_mode': checkFlyingCameraMode,
  'network:wifi_mode': upTo(2),
  'network:owner_mac': (text) => (MAC_PATTERN.test(text) ? undefined : 'a MAC address, such as 01:23:45:67:89:ab'),
  'network:ssid_single_player': (text) =>
    text.length > 0 && text.length <= MAX_SSID_LENGTH ? undefined : `a name of 1 to ${MAX_SSID_LENGTH} characters`,
  'leds:leds_anim': (text) =>
    parseLedRequest(text)
      ? undefined
      : `id,frequency,seconds with an id below ${LED_ANIMATIONS.length} and the frequency as a float's bit pattern`,
  'userbox:userbox_cmd': (text) =>
    parseUserboxRequest(text) ? undefined : '0, 3, 1,DATE or 2,delay,count,DATE, where DATE is YYYYMMDD_hhmmss',
  'video:video_codec': (text, { videoCodecs }) =>
    videoCodecs.includes(Number(text)) ? undefined : `one of ${videoCodecs.join(', ')}`,
  'video:video_channel': upTo(NEXT_VIDEO_CHANNEL),
  'video:bitrate_ctrl_mode': upTo(2),
  'detect:detect_type': upTo(14),
};

/** Returns the text that the drone would store for a value, or its reason for refusing the value. */
export function checkConfigValue(
  key: ConfigKey,
  value: string,
  profile: Profile,
): { text: string } | { refusal: string } {
  const text = normaliseValue(key.type, value);
  if (text === undefined) return { refusal: `"${printable(value)}" is no ${key.type}` };
  const wanted = RULES[key.name]?.(text, profile);
  return wanted ? { refusal: `"${printable(value)}" is not ${wanted}` } : { text };
}
