// These load their modules on the first call, so that they add nothing to the time of importing the library.
import type { CheckHooks } from './check/check.ts';
import type { CheckOptions } from './check/options.ts';
import type { CheckReport } from './check/report.ts';
import type { ExecControls, ExecReport } from './exec/library-exec.ts';
import type { ExecOptions } from './exec/options.ts';

/**
 * Runs a client's program beside a drone, as `ardrone-emulator exec` does. A flight that fails gives a report whose
 * `passed` is false. A wrong option, or a machine that cannot make the private network, gives a `UsageError`.
 */
export async function exec(options: ExecOptions & ExecControls): Promise<ExecReport> {
  return (await import('./exec/library-exec.ts')).execFromLibrary(options);
}

/**
 * Flies a client's program many times and finds the faults under which it flies unsafely, as `ardrone-emulator check`
 * does. It writes the same folder. A wrong option, or a client that cannot be checked, gives a `UsageError`.
 */
export async function check(options: CheckOptions & CheckHooks): Promise<CheckReport> {
  return (await import('./check/library-check.ts')).checkFromLibrary(options);
}
