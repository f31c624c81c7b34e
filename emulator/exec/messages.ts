// What `exec` and the drone's process say to each other. `DroneProcess` explains each request.
import type { Report } from '../../scenarios/reports/report.ts';
import type { SessionOptions } from '../session/options.ts';
import type { Ending } from './client-end.ts';

export type ToDrone =
  | { type: 'listener' }
  | { type: 'start'; options: SessionOptions }
  | { type: 'killIfOrphaned'; pid: number }
  | { type: 'endScenario'; reason: string }
  | { type: 'finish'; ending: Ending | undefined };

export type FromDrone =
  | { type: 'ready'; environment: NodeJS.ProcessEnv }
  | { type: 'scenarioFailed' }
  | { type: 'finished'; report: Report }
  /** Carries a `UsageError` from the start or from the finish. */
  | { type: 'refused'; message: string };
