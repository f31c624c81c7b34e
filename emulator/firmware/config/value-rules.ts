import { parseAnimationRequest, parseLedRequest, parseUserboxRequest } from '../../../protocol/config/action-keys.ts';
import type { ConfigKey } from '../../../protocol/config/keys.ts';
import { normaliseValue } from '../../../protocol/config/values.ts';
import { LED_ANIMATIONS } from '../../../protocol/leds.ts';
import { printable } from '../../../scenarios/support/text.ts';
import type { Profile } from '../profiles.ts';

export const NEXT_VIDEO_CHANNEL = 4;

/** Returns a description of the valid values if the drone cannot use this one. */
type Rule = (text: string, profile: Profile) => string | undefined;

const upTo =
  (max: number): Rule =>
  (text) =>
    Number(text) >= 0 && Number(text) <= max ? undefined : `from 0 to ${max}`;

const RULES: Record<string, Rule> = {
  'control:flight_anim': (text, { flightAnimationCount }) =>
    (parseAnimationRequest(text)?.id ?? Infinity) < flightAnimationCount
      ? undefined
      : `id,milliseconds with an id below ${flightAnimationCount}`,
  'control:flying_mode': (text, profile) => upTo(profile.flyingModeCount - 1)(text, profile),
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
