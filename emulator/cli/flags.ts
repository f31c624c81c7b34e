import type { InferredOptionTypes, Options } from 'yargs';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { PROFILES, QUIRKS } from '../firmware/profiles.ts';
import { EMULATOR_RULES } from '../live/options.ts';
import type { SessionOptions } from '../session/options.ts';
import { DEFAULT_HTTP_PORT } from '../session/options.ts';

/** Values stay text here, so that the library's own checks can show a wrong one as it was typed. */
const value = (describe: string, fallback?: string | number) =>
  ({ type: 'string', requiresArg: true, describe, defaultDescription: fallback?.toString() }) as const;

const repeated = (describe: string) => ({ type: 'string', array: true, nargs: 1, describe }) as const;

export const EMULATOR_FLAGS = {
  scenario: value('A built-in scenario, or a scenario file, to play and to judge the client by'),
  'no-expectations': { type: 'boolean', describe: "Inject the scenario's faults, but do not judge the client" },
  report: value('Write the result to this file: .xml for JUnit, .json, or .html to watch the flight'),
  firmware: value(`Firmware version: ${Object.keys(PROFILES).join(', ')}`, EMULATOR_RULES.firmware.fallback),
  quirk: repeated(`Add a behaviour that only some real drones have: ${Object.keys(QUIRKS).join(', ')}`),
  set: repeated('Start with KEY=VALUE in the configuration; may be repeated'),
  'state-dir': value('Folder that keeps the configuration and the userbox between runs'),
  host: value(
    'IPv4 address to listen on, or auto for a free loopback one. For several drones, give the first address or a list with commas',
    EMULATOR_RULES.host.fallback,
  ),
  'port-offset': value('Number added to every port, or auto for free ports', EMULATOR_RULES.portOffset.fallback),
  world: value('A built-in world, or a world file', EMULATOR_RULES.world.fallback),
  drones: value('How many drones share the world, each on its own address', EMULATOR_RULES.drones.fallback),
  hull: value('The hull that is fitted: indoor or outdoor', 'as configured'),
  hovering: { type: 'boolean', describe: 'Start in a hover, so that the take-off takes no time' },
  seed: value('Seed of all randomness', EMULATOR_RULES.seed.fallback),
  noise: value('Scale of sensor noise and turbulence; 1 is a real drone', EMULATOR_RULES.noise.fallback),
  distortion: { type: 'boolean', describe: 'Bend pictures as the real lenses do' },
  ffmpeg: value('Path of the ffmpeg that encodes the video'),
  speed: value('Simulated seconds for each real one', EMULATOR_RULES.speed.fallback),
  paused: { type: 'boolean', describe: 'Start with the clock paused, to be stepped over HTTP' },
  record: value('Record the run in this file, for replay'),
  'http-port': value('Port of the dashboard and the HTTP API; 0 picks one', `${DEFAULT_HTTP_PORT}, or a free one`),
  'http-host': value(
    'IPv4 address of the dashboard and the HTTP API. It needs --token unless it is a loopback address',
    EMULATOR_RULES.httpHost.fallback,
  ),
  token: value('A secret that every HTTP request must carry', '$ARDRONE_EMULATOR_TOKEN'),
  strict: { type: 'boolean', describe: 'Exit with status 1 if there was a warning' },
  allow: repeated('Code of a finding that --strict lets pass; may be repeated'),
  json: { type: 'boolean', describe: 'Print one JSON event per line' },
} as const satisfies Record<string, Options>;

export const EXEC_FLAGS = {
  network: value(
    'With private, the drone is 192.168.1.1 and nothing else can be reached. With loopback, there is no isolation',
    'private',
  ),
  clock: value(
    'With virtual, the command sees only simulated time and flies many times faster. That needs Linux on x86-64',
    'real',
  ),
  'simulated-timeout': value('With --clock virtual, stop the command and fail after this much simulated time'),
  timeout: value('Stop the command and fail after this much real time, such as 90s or 5min'),
  'until-landed': { type: 'boolean', describe: 'Stop the command once the drone has flown and is back on the ground' },
  publish: repeated(
    "Make a TCP port of the command reachable at this machine's 127.0.0.1. Give PORT or HOST_PORT:PORT; may be repeated",
  ),
  name: value('The name by which attach finds this run', 'its process id'),
  ...EMULATOR_FLAGS,
  host: value('With --network loopback, the address to listen on', 'a free one'),
  'port-offset': {
    ...EMULATOR_FLAGS['port-offset'],
    describe: 'With --network loopback, a number added to every port',
  },
  'http-port': value('Port of the dashboard and the HTTP API', 'a free one'),
} as const satisfies Record<string, Options>;

const { firmware, quirk, set, world, drones, hull, noise, distortion, ffmpeg } = EMULATOR_FLAGS;

export const CHECK_FLAGS = {
  flights: value(
    'How many flights to plan. Confirming a problem takes a few more',
    '150; 42 with video; 22 on the real clock',
  ),
  seed: value('Seed of all randomness: the drone, the client, and the choice of faults', EMULATOR_RULES.seed.fallback),
  jobs: value('How many flights run side by side', 'one for each core'),
  shard: value('Fly only this share of the plan, such as 2/4, for one machine of a CI matrix'),
  scenario: value('A scenario file that says what the mission must achieve'),
  allow: repeated('Code of a problem to accept; may be repeated'),
  out: value('Folder for the report, and for the scenario and recording of each problem', 'ardrone-check'),
  report: value('Also write the result to this file: JUnit if it ends in .xml, or .json or .html'),
  clock: value('virtual or real', 'virtual, where it can run'),
  timeout: value('The most real time that one flight may take', 'ten times the duration of the first flight, plus 30s'),
  network: EXEC_FLAGS.network,
  json: { type: 'boolean', describe: 'Print the result as one line of JSON' },
  ...{ firmware, quirk, set, world, drones, hull, noise, distortion, ffmpeg },
  'state-dir': value('Folder with a configuration and userbox, of which each flight gets a copy'),
} as const satisfies Record<string, Options>;

export const SCENARIOS_FLAGS = {
  json: { type: 'boolean', describe: 'Print JSON' },
} as const satisfies Record<string, Options>;

export const VALIDATE_FLAGS = {
  firmware: value('Check scenarios against this firmware, in place of their own'),
  world: value('Check scenarios against this world, in place of their own'),
  drones: value('Check scenarios against this many drones, in place of their own number'),
} as const satisfies Record<string, Options>;

export const REPLAY_FLAGS = {
  csv: value('Write the flight to this file, as a table'),
  'csv-period': value('Milliseconds between two rows of the table', 50),
  html: value('Write the flight to this file, as a page to watch it on'),
  pcap: value('Write the UDP traffic to this file, for Wireshark'),
  json: { type: 'boolean', describe: 'Print the result as one line of JSON' },
} as const satisfies Record<string, Options>;

export type EmulatorFlags = InferredOptionTypes<typeof EMULATOR_FLAGS>;
export type ExecFlags = InferredOptionTypes<typeof EXEC_FLAGS>;
export type CheckFlags = InferredOptionTypes<typeof CHECK_FLAGS>;
export type ValidateFlags = InferredOptionTypes<typeof VALIDATE_FLAGS>;
export type ReplayFlags = InferredOptionTypes<typeof REPLAY_FLAGS>;

export const numeric = (text: string | undefined): number | string | undefined =>
  text?.trim() && Number.isFinite(Number(text)) ? Number(text) : text;

function keyAndValue(text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 0) throw new UsageError(`--set ${text} has no value. Write it as in --set control:altitude_max=2000.`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

export function sessionOptionsOf(flags: Partial<EmulatorFlags>): SessionOptions {
  // The session checks each value.
  return {
    firmware: flags.firmware,
    quirks: flags.quirk,
    set: Object.fromEntries((flags.set ?? []).map(keyAndValue)),
    stateDir: flags['state-dir'],
    host: flags.host?.includes(',') ? flags.host.split(',') : flags.host,
    portOffset: numeric(flags['port-offset']),
    world: flags.world,
    drones: numeric(flags.drones),
    hull: flags.hull,
    hovering: flags.hovering,
    seed: numeric(flags.seed),
    noise: numeric(flags.noise),
    distortion: flags.distortion,
    ffmpeg: flags.ffmpeg,
    scenario: flags.scenario,
    expectations: !flags['no-expectations'],
    speed: numeric(flags.speed),
    paused: flags.paused,
    record: flags.record,
    httpHost: flags['http-host'],
    httpPort: numeric(flags['http-port']),
    token: flags.token ?? (process.env.ARDRONE_EMULATOR_TOKEN || undefined),
    strict: flags.strict,
    allow: flags.allow,
    report: flags.report,
    json: flags.json,
  } as SessionOptions;
}

export async function durationOf(text: string | undefined, flag: string): Promise<number | undefined> {
  if (text === undefined) return undefined;
  // These modules are slow to load, and most calls do not need them.
  const [{ checkValue }, { duration }] = await Promise.all([
    import('../../scenarios/support/check-value.ts'),
    import('../../scenarios/vocabulary/quantities.ts'),
  ]);
  const aboveZero = duration.refine((durationMs) => durationMs > 0, 'Give a time above 0, or leave it out.');
  return checkValue(text, aboveZero, flag);
}
