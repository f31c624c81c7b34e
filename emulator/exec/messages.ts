// What a `ClientRunner` and the drone's process say to each other. `DroneProcess` explains each request.

import type { Report } from '../../scenarios/reports/report.ts';
import type { FlightLog } from '../../scenarios/safety/flight-log.ts';
import type { RunAddresses, SessionOptions } from '../session/options.ts';
import type { Ending } from './client-end.ts';
import type { OutputStream } from './client-output.ts';
import type { IpCommands } from './namespaces/private-network.ts';
import type { Membership } from './processes/membership.ts';

export interface VirtualClockRequest {
  launcherPid: number;
  timeoutMs: number | undefined;
}

export interface FlightRequest {
  options: SessionOptions;
  virtualClock: VirtualClockRequest | undefined;
  /** Whether the session prints nothing. */
  isQuiet: boolean;
  /** With these, a drone's shell can give it another address. */
  ipCommands: IpCommands | undefined;
  isInPrivateNetwork: boolean;
  untilLanded: boolean;
  addresses: RunAddresses;
}

/** Environment variables to set, and with a null, to take away. */
export type EnvironmentChanges = Record<string, string | null>;

export function withChanges(environment: NodeJS.ProcessEnv, changes: EnvironmentChanges): Record<string, string> {
  const entries = Object.entries({ ...environment, ...changes });
  return Object.fromEntries(
    entries.flatMap(([name, value]) => (value === null || value === undefined ? [] : [[name, value]])),
  );
}

/** What a client must be started with. */
export interface ClientNeeds {
  environment: EnvironmentChanges;
  /** The address of the dashboard on this machine. */
  url: string | undefined;
  /** For the virtual clock: the seccomp filter, in base64. */
  filter: string | undefined;
}

export interface FlightResult {
  report: Report;
  /** It is there if the scenario has `safety`. */
  log: FlightLog | undefined;
}

/** `graceOver` follows any of the others, if the client has had enough simulated time to land and is still there. */
export type StopReason = 'scenarioFailed' | 'scenarioOver' | 'landed' | 'simulatedTimeUp' | 'graceOver';

/** The time from SIGTERM to SIGKILL, in which a handler can land the drone. */
export const GRACE_MS = 5000;

export type ToDrone =
  | { type: 'listener' }
  | ({ type: 'start' } & FlightRequest)
  /** The answer to `stopClient`. */
  | { type: 'signalled' }
  | { type: 'killIfOrphaned'; pid: number; membership: Membership }
  /** A line that the client has printed. On the virtual clock, the tracer sees these by itself. */
  | { type: 'output'; stream: OutputStream; text: string }
  | { type: 'endScenario'; reason: string }
  | { type: 'finish'; ending: Ending }
  | { type: 'close' };

export type FromDrone =
  | ({ type: 'ready' } & ClientNeeds)
  | { type: 'stopClient'; why: StopReason }
  | ({ type: 'finished' } & FlightResult)
  /** Carries a `UsageError` from the start or from the finish, with its reason if it is about the virtual clock. */
  | { type: 'refused'; message: string; clockReason: string | undefined };
