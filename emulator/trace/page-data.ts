// What a report page holds. The page's script is compiled against this file, and both go into one HTML file, so this is
// no stored format.
import type { Report } from '../../scenarios/reports/report.ts';
import type { DroneEvent } from '../../scenarios/vocabulary/events.ts';
import type { World } from '../../scenarios/world-model/schema.ts';
import type { Truth } from './truth.ts';

export type PageData = { release: string } & ({ kind: 'run'; flight: FlightTrace } | ({ kind: 'check' } & CheckPage));

/** A report without its real times, which would make two recordings of the same flight differ. */
export type Verdict = Omit<Report, 'startedAt' | 'realDurationMs'>;

/** One run. All times are simulated. */
export interface FlightTrace {
  /** `simulated` is a version 1 recording, which holds only inputs and was flown again. */
  source: 'live' | 'recorded' | 'simulated';
  /** `running` is a flight so far, and `cut` a recording that stops early, as after a kill. */
  ending: 'closed' | 'running' | 'cut';
  /** Sample `n` of each column is from `startMs + n * sampleMs`. The start is above 0 if older samples were dropped. */
  startMs: number;
  endMs: number;
  sampleMs: number;
  model: '1.0' | '2.0';
  firmware: string;
  seed: number;
  /** Whether pictures had the distortion of the real lenses. */
  distortion: boolean;
  /** As it was at the start; the events of `move` faults tell of later changes. The images of posters may be missing. */
  world: World;
  drones: DroneTrace[];
  output: OutputLine[];
  /** Only `serve` and `exec` judge a run, and only at its end. */
  verdict: Verdict | null;
}

export interface DroneTrace {
  truth: { [Field in keyof Truth]: Truth[Field][] };
  navdata: { [Field in keyof NavdataSample]: NavdataSample[Field][] };
  /** In order of `firstMs`. */
  commands: CommandRun[];
  events: DroneEvent[];
}

/**
 * What the latest packet to reach the client said, damaged or not. All is null before the first packet, and the
 * measurements are null for a packet without the demo option.
 */
export type NavdataSample = Record<
  | 'ageMs'
  | 'stateWord'
  | 'batteryPercent'
  | 'rollDeg'
  | 'pitchDeg'
  | 'yawDeg'
  | 'altitudeM'
  | 'forwardMps'
  | 'rightMps',
  number | null
>;

/** `ignored` reached the drone, but was malformed, unknown or out of order. `lost` never reached it. */
export type Fate = 'accepted' | 'ignored' | 'lost';

/** A command that was sent once, or repeated with only its number changing. The times are those of sending. */
export interface CommandRun {
  firstMs: number;
  lastMs: number;
  count: number;
  /** The first of them as it was sent, without its ending. It may be any text. */
  text: string;
  fate: Fate;
}

export interface OutputLine {
  timeMs: number;
  stream: 'stdout' | 'stderr';
  /** Without its line ending. It may hold control characters, such as those of colours. */
  text: string;
}

export interface CheckPage {
  /** Such as "2 problems". */
  headline: string;
  flights: number;
  /** The check was stopped early, so a lack of problems proves nothing. */
  interrupted: boolean;
  /** Problems come first, then advice, then the problems that `--allow` accepts. */
  remarks: PageRemark[];
  /** The flight without faults. It is missing if the check was interrupted before that. */
  baseline: FlightTrace | null;
  /** Each flight with faults, and the code of what it showed. */
  trials: { faults: string[]; phase: string; timeMs: number; code: string | null }[];
  handles: string[];
  /** Sentences on what did not apply, or could not be judged. */
  limits: string[];
}

export interface PageRemark {
  level: 'problem' | 'advice' | 'allowed';
  code: string;
  title: string;
  cause: string;
  cure: string;
  /** For a problem: the command that flies it again, and the files that lie beside the page in the folder of the check. */
  again?: string;
  files?: string[];
  /** It is null if this happens even without a fault, and so in the baseline. */
  flight: FlightTrace | null;
  /** When the rule was broken. */
  timeMs: number;
  /** For a flight that crashed: the last moment at which a hover would have saved it, if there was one. */
  savedMs: number | null;
}
