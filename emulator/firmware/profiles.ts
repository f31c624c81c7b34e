import { CONFIG_KEYS, type ConfigKey } from '../../protocol/config/keys.ts';
import {
  ARDRONE_1_SIZES,
  OPTION_NAMES,
  OPTIONS,
  type OptionName,
  type OptionSizes,
} from '../../protocol/navdata/options.ts';
import { CONTROL_STATES } from '../../protocol/navdata/state.ts';
import type { PaveHeaderBytes } from '../../protocol/pave.ts';

/** Everything that differs between firmware versions. docs/drone/firmware.md gives the evidence. */
export interface Profile {
  version: string;
  model: '1.0' | '2.0';
  keys: readonly ConfigKey[];
  /** The navdata options of full mode. */
  options: readonly OptionName[];
  optionSizes: OptionSizes;
  /** Whether tags 28 and 29, which the SDK does not know, follow those options. */
  sendsLateOptions?: boolean;
  acceptsLineFeed: boolean;
  /** Whether PCMD_MAG is a command. It came with SDK 2.0, which never sends it to a 1.0. */
  hasPcmdMag: boolean;
  /** Whether only COMWDG clears the watchdog bit. Otherwise any accepted command does. */
  needsComwdg: boolean;
  /** Whether a lost link returns the drone to bootstrap mode, the default configuration and navdata packet number 1. */
  forgetsLostClient: boolean;
  hasMagnetometer: boolean;
  /** Whether state bit 7 means that the camera is ready. In early firmware it reported a firmware update. */
  reportsCameraReady: boolean;
  /** Whether `vision_detect` reports a tag's type as well as the camera that saw it. */
  reportsTagType: boolean;
  hoverHeightM: number;
  /** For a drone without a barometer: the highest advised `control:altitude_max`, and the value that means no limit. */
  sonarCeiling?: { highestMm: number; noneMm: number };
  /** The number of values of `control:flying_mode`. Hovering over an oriented roundel came with firmware 1.10. */
  flyingModeCount: number;
  /** The number of flight animations. The last four ids are the flips, which a 1.0 lacks. */
  flightAnimationCount: number;
  /** The values that `video:video_codec` takes. */
  videoCodecs: readonly number[];
  /**
   * The number of channels that the "next channel" value cycles through. Only a 1.0 has the two picture-in-picture
   * ones.
   */
  videoChannelCount: number;
  /** The major control states of take-off and landing. */
  transitStates: { takeOff: number; landing: number };
  framesPerS: number;
  /** The size of the PaVE header. It is absent for a 1.0, whose video goes over UDP with no framing. */
  paveHeaderBytes?: PaveHeaderBytes;
}

const allBut = (absent: OptionName): OptionName[] => OPTION_NAMES.filter((name) => name !== absent);

const ARDRONE_2 = {
  model: '2.0',
  options: allBut('gps'),
  optionSizes: {},
  acceptsLineFeed: true,
  hasPcmdMag: true,
  needsComwdg: false,
  forgetsLostClient: false,
  hasMagnetometer: true,
  reportsCameraReady: true,
  reportsTagType: true,
  hoverHeightM: 0.75,
  flyingModeCount: 3,
  flightAnimationCount: 20,
  videoCodecs: [0, 128, 129, 130, 131, 132, 133, 134, 135, 136],
  videoChannelCount: 2,
  transitStates: CONTROL_STATES,
  framesPerS: 30,
} as const;

const ARDRONE_1 = {
  model: '1.0',
  options: OPTION_NAMES.filter((name) => OPTIONS[name].tag <= OPTIONS.games.tag),
  optionSizes: ARDRONE_1_SIZES,
  acceptsLineFeed: false,
  hasPcmdMag: false,
  needsComwdg: true,
  forgetsLostClient: true,
  hasMagnetometer: false,
  reportsCameraReady: false,
  reportsTagType: true,
  hoverHeightM: 0.5,
  sonarCeiling: { highestMm: 5000, noneMm: 10_000 },
  flyingModeCount: 2,
  flightAnimationCount: 16,
  videoCodecs: [0, 32, 64],
  videoChannelCount: 4,
  transitStates: CONTROL_STATES,
  framesPerS: 15,
} as const;

export type FirmwareVersion = keyof typeof CONFIG_KEYS;
export const DEFAULT_FIRMWARE: FirmwareVersion = '2.4.8';

const release = (version: FirmwareVersion) => ({ version, keys: CONFIG_KEYS[version] });

/** An AR.Drone 2.0 cannot do without the size of its PaVE header. */
type CompleteProfile = Profile & ({ model: '1.0' } | { paveHeaderBytes: PaveHeaderBytes });

export const PROFILES: Record<FirmwareVersion, CompleteProfile> = {
  '2.4.8': { ...ARDRONE_2, ...release('2.4.8'), options: allBut('zimmu3000'), paveHeaderBytes: 76 },
  '2.3.3': { ...ARDRONE_2, ...release('2.3.3'), paveHeaderBytes: 68 },
  '2.1.18': { ...ARDRONE_2, ...release('2.1.18'), paveHeaderBytes: 64 },
  '1.7.4': { ...ARDRONE_1, ...release('1.7.4') },
};

/** Behaviours that were seen only on some real drones. */
export const QUIRKS = {
  /**
   * In every log of one university laboratory's drones with late 2.4 firmware, take-off is state 7 and landing is 9.
   */
  'late-control-states': { transitStates: { takeOff: 7, landing: 9 } },
  /** The same drones send two more navdata options. */
  'late-navdata-options': { sendsLateOptions: true },
  /** One log reports a roundel below the drone as type 131072, which means camera 2 and tag type 0. */
  'untyped-tags': { reportsTagType: false },
} satisfies Record<string, Partial<Profile>>;

export type Quirk = keyof typeof QUIRKS;

export function profileOf(version: FirmwareVersion, quirks: readonly Quirk[]): Profile {
  return Object.assign({}, PROFILES[version], ...quirks.map((quirk) => QUIRKS[quirk]));
}
