// What `exec` and the drone's process say to each other. `DroneProcess` explains each request.
import type { Report } from '../../scenarios/reports/report.ts';
import type { SessionOptions } from '../session/options.ts';
import type { Ending } from './client-end.ts';

export interface VirtualClockRequest {
  launcherPid: number;
  timeoutMs: number | undefined;
}

/** What a client must be started with. */
export interface ClientNeeds {
  environment: NodeJS.ProcessEnv;
  /** For the virtual clock: the seccomp filter, in base64. */
  filter: string | undefined;
}

/** `graceOver` follows either of the others, if the client has had enough simulated time to land and is still there. */
export type StopReason = 'scenarioFailed' | 'simulatedTimeUp' | 'graceOver';

/** The time from SIGTERM to SIGKILL, in which a handler can land the drone. */
export const GRACE_MS = 5000;

export type ToDrone =
  | { type: 'listener' }
  | { type: 'start'; options: SessionOptions; virtualClock: VirtualClockRequest | undefined }
  /** The answer to `stopClient`. */
  | { type: 'signalled' }
  | { type: 'killIfOrphaned'; pid: number }
  | { type: 'endScenario'; reason: string }
  | { type: 'finish'; ending: Ending | undefined };

export type FromDrone =
  | ({ type: 'ready' } & ClientNeeds)
  | { type: 'stopClient'; why: StopReason }
  | { type: 'finished'; report: Report }
  /** Carries a `UsageError` from the start or from the finish. */
  | { type: 'refused'; message: string };
