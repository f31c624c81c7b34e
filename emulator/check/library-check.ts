import { checkOptionNames } from '../../scenarios/support/resolve-options.ts';
import { type CheckHooks, check } from './check.ts';
import type { CheckOptions } from './options.ts';
import type { CheckReport } from './report.ts';

/** It is a record so that the compiler finds a name that is missing. */
const OPTIONS: Record<keyof (CheckOptions & CheckHooks), true> = {
  ...{ command: true, network: true, clock: true, timeoutMs: true, scenario: true, seed: true },
  ...{ flights: true, jobs: true, shard: true, allow: true, out: true, report: true },
  ...{ firmware: true, quirks: true, set: true, stateDir: true, world: true, drones: true, hull: true },
  ...{ noise: true, distortion: true, ffmpeg: true },
  ...{ signal: true, onProgress: true, onWarning: true },
};

export function checkFromLibrary(options: CheckOptions & CheckHooks): Promise<CheckReport> {
  checkOptionNames(options, Object.keys(OPTIONS));
  const { signal, onProgress, onWarning, ...search } = options;
  return check(search, { signal, onProgress, onWarning });
}
