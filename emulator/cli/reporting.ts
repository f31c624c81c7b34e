import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkOf, reportOf } from '../../scenarios/reports/report.ts';
import { writeReport } from '../../scenarios/reports/write-report.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { EmulatorFlags } from './flags.ts';

const NO_VERDICT = 'The run came to no verdict: it was killed, or is still going on.';

/**
 * Writes a failing report before the run, whose verdict then replaces it. That tries the path early, and no way of
 * ending can leave an earlier run's pass in place.
 */
export async function reporting(flags: EmulatorFlags, run: () => Promise<number>): Promise<number> {
  const { report } = flags;
  if (report === undefined) return run();
  for (const name of ['scenario', 'world', 'record'] as const) {
    if (flags[name] === undefined || identityOf(flags[name]) !== identityOf(report)) continue;
    throw new UsageError(`--report would overwrite the file of --${name}, ${report}. Give the report another name.`);
  }
  reportNoVerdict(flags, NO_VERDICT);
  try {
    return await run();
  } catch (error) {
    if (error instanceof UsageError) reportNoVerdict(flags, error.message);
    throw error;
  }
}

export function reportNoVerdict({ report, scenario }: EmulatorFlags, message: string): void {
  const check = checkOf('run', 'the run comes to a verdict', { message, details: [], timeMs: 0 });
  if (report !== undefined)
    writeReport(report, reportOf({ name: scenario, startedAt: new Date().toISOString(), checks: [check] }));
}

/** The same for all paths of one file. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return resolve(path);
  }
}
