import type { Hull } from '../../physics/parameters/airframe.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import {
  flagRule,
  isText,
  isWithin,
  type OptionRules,
  type Resolved,
} from '../../scenarios/support/resolve-options.ts';
import type { Presets } from '../firmware/config/presets.ts';
import { DEFAULT_FIRMWARE, type FirmwareVersion, PROFILES, QUIRKS, type Quirk } from '../firmware/profiles.ts';

export interface SimulationOptions {
  /** The firmware version, which also decides the model of the drone. */
  firmware?: FirmwareVersion;
  /** Behaviours that only some real drones have. */
  quirks?: Quirk[];
  /** Configuration values that the drone starts with, such as `{ 'video:video_codec': 131 }`. Any key may be set. */
  set?: Presets;
  /** A built-in world's name, or the path of a world file. */
  world?: string;
  /** How many drones share the world. */
  drones?: number;
  /** The hull that is fitted. By default it is the one that `control:flight_without_shell` names. */
  hull?: Hull;
  /**
   * Starts every drone in a hover, as if it had just taken off. It ignores commands to land until the client's first
   * take-off command.
   */
  hovering?: boolean;
  /** The same seed and the same inputs give the same bytes. */
  seed?: number;
  /** Scales sensor noise and turbulence: 0 is none, 1 is a real drone. */
  noise?: number;
  /** Applies the distortion of the real lenses to pictures. */
  distortion?: boolean;
  /** A scenario to play from the start: a built-in scenario's name, a file's path or a scenario object. */
  scenario?: string | ScenarioInput;
  /** With `false`, the scenario injects its faults but does not judge the client. */
  expectations?: boolean;
}

/** This many addresses fit into the subnet that `exec` makes. */
const MAX_DRONES = 150;

export const SIMULATION_RULES = {
  firmware: {
    fallback: DEFAULT_FIRMWARE,
    accepts: (value) => isText(value) && Object.hasOwn(PROFILES, value),
    wanted: `one of ${Object.keys(PROFILES).join(', ')}`,
  },
  quirks: {
    fallback: [],
    accepts: (value) => Array.isArray(value) && value.every((quirk) => Object.hasOwn(QUIRKS, quirk)),
    wanted: `any of ${Object.keys(QUIRKS).join(', ')}`,
  },
  set: {
    fallback: {},
    accepts: (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
    wanted: 'an object of configuration keys and their values',
  },
  world: { fallback: 'room', accepts: isText, wanted: "a built-in world's name or the path of a world file" },
  drones: {
    fallback: 1,
    accepts: (value) => Number.isInteger(value) && isWithin(value, 1, MAX_DRONES),
    wanted: `a whole number from 1 to ${MAX_DRONES}`,
  },
  hull: {
    fallback: undefined,
    accepts: (value) => value === 'indoor' || value === 'outdoor',
    wanted: 'indoor or outdoor',
  },
  hovering: flagRule(false),
  seed: { fallback: 1, accepts: Number.isSafeInteger, wanted: 'a whole number' },
  noise: {
    fallback: 1,
    accepts: (value) => isWithin(value, 0, 10),
    wanted: 'a number from 0 to 10; 1 is a real drone',
  },
  distortion: flagRule(false),
  scenario: {
    fallback: undefined,
    accepts: (value) => isText(value) || (typeof value === 'object' && value !== null),
    wanted: "a built-in scenario's name or the path of a scenario file",
  },
  expectations: flagRule(true),
} satisfies OptionRules<SimulationOptions>;

export type SimulationSettings = Resolved<SimulationOptions, typeof SIMULATION_RULES>;
