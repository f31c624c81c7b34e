import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { scenarioPathOf } from '../../scenarios/files/load-scenario.ts';
import { BUILT_IN_WORLDS } from '../../scenarios/files/load-world.ts';
import { YamlFile } from '../../scenarios/files/yaml-file.ts';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import type { Habits } from '../../scenarios/search/fault-kinds.ts';
import { FAULT_KINDS } from '../../scenarios/search/fault-kinds.ts';
import { VIOLATION_CODES } from '../../scenarios/search/judge.ts';
import type { SearchOptions } from '../../scenarios/search/search.ts';
import { isWithin, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { didYouMean } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { assembleSimulation } from '../assembly/assemble-simulation.ts';
import { withScenario } from '../assembly/scenario-settings.ts';
import type { SimulationOptions } from '../core/options.ts';
import { SIMULATION_RULES } from '../core/options.ts';
import { checkExecOptions, type ExecOptions } from '../exec/options.ts';
import { DEFAULT_FIRMWARE, type FirmwareVersion, PROFILES } from '../firmware/profiles.ts';

export interface CheckOptions
  extends Pick<
    ExecOptions,
    | 'command'
    | 'network'
    | 'clock'
    | 'timeoutMs'
    | 'firmware'
    | 'quirks'
    | 'set'
    | 'world'
    | 'drones'
    | 'hull'
    | 'seed'
    | 'noise'
    | 'distortion'
    | 'ffmpeg'
    | 'stateDir'
  > {
  /** The path of a scenario file that says what the mission must achieve. */
  scenario?: string;
  /** How many flights to plan. Comparing flights, and simplifying and confirming a problem, takes a few more. */
  flights?: number;
  jobs?: number;
  /** Such as `2/4`. */
  shard?: string;
  /** The codes of problems to accept. */
  allow?: string[];
  /** The folder for the results. */
  out?: string;
  /** A further file to write the result to: .json, .xml for JUnit, or .html. */
  report?: string;
}

const BASELINE_FLIGHTS = 2;
/** Drawing and encoding video makes a flight about ten times as slow, and the real clock thirty times or more. */
const DEFAULT_FLIGHTS = { virtual: 150, withVideo: 42, real: 22 };
/** A flight on the real clock mostly sleeps, but too many at once would make each other late. */
const REAL_JOBS_PER_CORE = 3;

const wholeNumber = (least: number, most: number) => ({
  fallback: undefined,
  accepts: (value: unknown) => Number.isInteger(value) && isWithin(value, least, most),
  wanted: `a whole number from ${least} to ${most}`,
});

function shardOf(text: unknown): SearchOptions['shard'] | undefined {
  const [number, count] = /^(\d+)\/(\d+)$/.exec(String(text))?.slice(1).map(Number) ?? [];
  return number >= 1 && number <= count ? { index: number - 1, count } : undefined;
}

const RULES = {
  flights: wholeNumber(BASELINE_FLIGHTS, 10_000),
  jobs: wholeNumber(1, 256),
  shard: {
    fallback: '1/1',
    accepts: (value: unknown) => shardOf(value) !== undefined,
    wanted: 'a form such as 2/4, for the second of four',
  },
};

export interface CheckPlan {
  exec: ExecOptions;
  jobs: number;
  search: SearchOptions;
}

/** Checks the options, and sorts them into those of each flight and those of the search. */
export function planOf(options: CheckOptions, clock: 'real' | 'virtual'): CheckPlan {
  const { flights, jobs, shard } = resolveOptions(
    { flights: options.flights, jobs: options.jobs, shard: options.shard },
    RULES,
  );
  const { command, network, timeoutMs, quirks, noise, distortion, ffmpeg, stateDir, allow = [] } = options;
  for (const code of allow.filter((each) => !VIOLATION_CODES.includes(each))) {
    throw new UsageError(
      `There is no problem ${code} to allow.${didYouMean(code, VIOLATION_CODES) || ' docs/reference/problems.md lists the codes.'}`,
    );
  }
  const exec = { command, network, clock, timeoutMs, quirks, noise, distortion, ffmpeg, stateDir };
  if (!command?.[0])
    throw new UsageError('There is no command to run. Put it after --, as in: ardrone-emulator check -- node fly.js');
  checkExecOptions(exec);
  const mission = missionOf(options);
  const trialsFor = ({ readsVideo }: Habits): number =>
    (flights ?? DEFAULT_FLIGHTS[clock === 'real' ? 'real' : readsVideo ? 'withVideo' : 'virtual']) - BASELINE_FLIGHTS;
  return {
    exec,
    jobs: jobsOf(jobs, clock),
    search: {
      mission,
      kinds: FAULT_KINDS,
      canRepeat: clock === 'virtual',
      hasCompass:
        PROFILES[(mission.drone?.firmware as FirmwareVersion | undefined) ?? DEFAULT_FIRMWARE].hasMagnetometer,
      trialsFor,
      seed: mission.seed ?? 1,
      shard: shardOf(shard) ?? { index: 0, count: 1 },
      allowed: allow,
    },
  };
}

function jobsOf(asked: number | undefined, clock: 'real' | 'virtual'): number {
  if (process.platform === 'linux')
    return asked ?? availableParallelism() * (clock === 'real' ? REAL_JOBS_PER_CORE : 1);
  if (asked === undefined || asked === 1) return 1;
  throw new UsageError(
    `On ${process.platform}, flights cannot run side by side, because each needs the drone's ports on 127.0.0.1. ` +
      'Leave out --jobs, or use Linux or Docker.',
  );
}

/** The mission file with the options laid over it, so that each saved scenario names its own drone and world. */
function missionOf({
  scenario: source,
  firmware,
  set,
  world,
  drones,
  hull,
  seed,
  quirks,
  noise,
}: CheckOptions): Partial<ScenarioInput> {
  const given: SimulationOptions = { scenario: source, firmware, set, world, drones, hull, seed, quirks, noise };
  // This finds a wrong value or file before the first flight, and tells it in the usual words.
  const { scenario, settings } = withScenario(resolveOptions(given, SIMULATION_RULES), given);
  assembleSimulation(settings).close();
  const written = source === undefined ? {} : (new YamlFile(scenarioPathOf(source)).data as ScenarioInput);
  const drone = {
    ...scenario?.drone,
    ...(firmware && { firmware }),
    ...(hull && { hull }),
    ...(Object.keys(settings.set).length > 0 && { set: settings.set }),
  };
  return {
    ...written,
    world: BUILT_IN_WORLDS.includes(settings.world) ? settings.world : resolve(settings.world),
    seed: settings.seed,
    drones: settings.drones > 1 ? settings.drones : undefined,
    drone: Object.keys(drone).length > 0 ? drone : undefined,
  };
}
