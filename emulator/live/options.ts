import { isIPv4 } from 'node:net';
import type { Hull } from '../../physics/parameters.ts';
import { PORTS } from '../../protocol/ports.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import type { OptionRules, Resolved } from '../../scenarios/support/resolve-options.ts';
import type { Presets } from '../firmware/config/presets.ts';
import { DEFAULT_FIRMWARE, type FirmwareVersion, PROFILES, QUIRKS, type Quirk } from '../firmware/profiles.ts';

export interface SimulationOptions {
  firmware?: FirmwareVersion;
  /** Behaviours that only some real units show. */
  quirks?: Quirk[];
  /** Configuration values that the drone starts with, such as `{ 'video:video_codec': 131 }`. Any key may be set. */
  set?: Presets;
  /** A built-in world's name, or the path of a world file. */
  world?: string;
  /** How many drones share the world. */
  drones?: number;
  /** The hull that is on. Without this, it is the one that `control:flight_without_shell` names. */
  hull?: Hull;
  /** The same seed and the same inputs give the same bytes. */
  seed?: number;
  /** Scales sensor noise and turbulence: 0 is none, 1 is a real drone. */
  noise?: number;
  /** Bends pictures as the real lenses do. */
  distortion?: boolean;
  /** To play from the start: a built-in scenario's name, a file's path, or what such a file would hold. */
  scenario?: string | ScenarioInput;
  /** With `false`, only the scenario's faults are kept. */
  expectations?: boolean;
}

export interface EmulatorOptions extends SimulationOptions {
  /**
   * The IPv4 address to listen on; `'auto'` picks a free loopback one. Further drones take the following addresses,
   * unless this lists one for each.
   */
  host?: string | string[];
  /** Added to each of the drone's ports. With `'auto'` the system picks free ones: read them from `ports`. */
  portOffset?: number | 'auto';
  /** The path of the ffmpeg program that encodes the video. */
  ffmpeg?: string;
  /** A folder that keeps the configuration and the userbox from one run to the next. */
  stateDir?: string;
  /** Simulated seconds for each real one. */
  speed?: number;
  /** Starts with the clock paused, to be stepped. */
  paused?: boolean;
  /** A file to record the run in, for `ardrone-emulator replay`. */
  record?: string;
  /** Serves the HTTP API and the dashboard on this port; 0 picks a free one. Read the address from `url`. */
  httpPort?: number;
  /** The address that HTTP listens on. Any but a loopback one needs `token`. */
  httpHost?: string;
  /** A secret that every HTTP request must carry. */
  token?: string;
}

export const DEFAULT_HOST = '127.0.0.1';
/** They all fit into the subnet of `exec`. */
const MAX_DRONES = 150;
const MAX_PORT_OFFSET = 65_535 - Math.max(...Object.values(PORTS));

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';
const within = (value: unknown, min: number, max: number): boolean =>
  typeof value === 'number' && value >= min && value <= max;

const toggle = (fallback: boolean) => ({
  fallback,
  accepts: (value: unknown) => typeof value === 'boolean',
  wanted: 'true or false',
});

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
    accepts: (value) => Number.isInteger(value) && within(value, 1, MAX_DRONES),
    wanted: `a whole number from 1 to ${MAX_DRONES}`,
  },
  hull: {
    fallback: undefined,
    accepts: (value) => value === 'indoor' || value === 'outdoor',
    wanted: 'indoor or outdoor',
  },
  seed: { fallback: 1, accepts: Number.isSafeInteger, wanted: 'a whole number' },
  noise: { fallback: 1, accepts: (value) => within(value, 0, 10), wanted: 'a number from 0 to 10; 1 is a real drone' },
  distortion: toggle(false),
  scenario: {
    fallback: undefined,
    accepts: (value) => isText(value) || (typeof value === 'object' && value !== null),
    wanted: "a built-in scenario's name or the path of a scenario file",
  },
  expectations: toggle(true),
} satisfies OptionRules<SimulationOptions>;

export const EMULATOR_RULES = {
  ...SIMULATION_RULES,
  host: {
    fallback: DEFAULT_HOST,
    accepts: (value) => value === 'auto' || [value].flat().every((host) => isText(host) && isIPv4(host)),
    wanted: `an IPv4 address of this machine, such as ${DEFAULT_HOST}, or 0.0.0.0 for all of them, or auto for a free one`,
  },
  portOffset: {
    fallback: 0,
    accepts: (value) => value === 'auto' || (Number.isInteger(value) && within(value, 0, MAX_PORT_OFFSET)),
    wanted: `a whole number from 0 to ${MAX_PORT_OFFSET}, or auto`,
  },
  ffmpeg: { fallback: undefined, accepts: isText, wanted: 'the path of an ffmpeg program' },
  stateDir: { fallback: undefined, accepts: isText, wanted: 'the path of a folder' },
  speed: {
    fallback: 1,
    accepts: (value) => within(value, 0.01, 1000),
    wanted: 'a number from 0.01 to 1000; 1 is real time',
  },
  paused: toggle(false),
  record: { fallback: undefined, accepts: isText, wanted: 'the path of a file' },
  httpPort: {
    fallback: undefined,
    accepts: (value) => Number.isInteger(value) && within(value, 0, 65_535),
    wanted: 'a port from 1 to 65535, or 0 for a free one',
  },
  httpHost: {
    fallback: DEFAULT_HOST,
    accepts: (value) => isText(value) && isIPv4(value),
    wanted: 'an IPv4 address of this machine',
  },
  token: { fallback: undefined, accepts: isText, wanted: 'some text that is hard to guess' },
} satisfies OptionRules<EmulatorOptions>;

export type SimulationSettings = Resolved<SimulationOptions, typeof SIMULATION_RULES>;
export type EmulatorSettings = Resolved<EmulatorOptions, typeof EMULATOR_RULES>;
