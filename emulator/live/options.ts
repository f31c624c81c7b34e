import { isIPv4 } from 'node:net';
import { PORTS } from '../../protocol/ports.ts';
import type { OptionRules, Resolved } from '../../scenarios/support/resolve-options.ts';
import { flagRule, isText, isWithin } from '../../scenarios/support/resolve-options.ts';
import type { SimulationOptions } from '../core/options.ts';
import { SIMULATION_RULES } from '../core/options.ts';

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
  /** The address that HTTP listens on. It needs `token` unless it is a loopback address. */
  httpHost?: string;
  /** A secret that every HTTP request must carry. */
  token?: string;
}

export const DEFAULT_HOST = '127.0.0.1';
const MAX_PORT_OFFSET = 65_535 - Math.max(...Object.values(PORTS));

export const EMULATOR_RULES = {
  ...SIMULATION_RULES,
  host: {
    fallback: DEFAULT_HOST,
    accepts: (value) => value === 'auto' || [value].flat().every((host) => isText(host) && isIPv4(host)),
    wanted: `an IPv4 address of this machine, such as ${DEFAULT_HOST}, or 0.0.0.0 for all of them, or auto for a free one`,
  },
  portOffset: {
    fallback: 0,
    accepts: (value) => value === 'auto' || (Number.isInteger(value) && isWithin(value, 0, MAX_PORT_OFFSET)),
    wanted: `a whole number from 0 to ${MAX_PORT_OFFSET}, or auto`,
  },
  ffmpeg: { fallback: undefined, accepts: isText, wanted: 'the path of an ffmpeg program' },
  stateDir: { fallback: undefined, accepts: isText, wanted: 'the path of a folder' },
  speed: {
    fallback: 1,
    accepts: (value) => isWithin(value, 0.01, 1000),
    wanted: 'a number from 0.01 to 1000; 1 is real time',
  },
  paused: flagRule(false),
  record: { fallback: undefined, accepts: isText, wanted: 'the path of a file' },
  httpPort: {
    fallback: undefined,
    accepts: (value) => Number.isInteger(value) && isWithin(value, 0, 65_535),
    wanted: 'a port from 1 to 65535, or 0 for a free one',
  },
  httpHost: {
    fallback: DEFAULT_HOST,
    accepts: (value) => isText(value) && isIPv4(value),
    wanted: 'an IPv4 address of this machine',
  },
  token: { fallback: undefined, accepts: isText, wanted: 'some text that is hard to guess' },
} satisfies OptionRules<EmulatorOptions>;

export type EmulatorSettings = Resolved<EmulatorOptions, typeof EMULATOR_RULES>;
