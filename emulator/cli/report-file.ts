import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { reportNoVerdict } from '../session/no-verdict.ts';
import type { EmulatorFlags } from './flags.ts';

/**
 * Writes a failing report before the run, which the run's own report then replaces. So a wrong path is found early, and
 * however the run ends, the passing report of an earlier run cannot stay in place.
 */
export async function withReportFile(flags: EmulatorFlags, run: () => Promise<number>): Promise<number> {
  const { report } = flags;
  if (report === undefined) return run();
  for (const name of ['scenario', 'world', 'record'] as const) {
    if (flags[name] === undefined || identityOf(flags[name]) !== identityOf(report)) continue;
    throw new UsageError(`--report would overwrite the file of --${name}, ${report}. Give the report another name.`);
  }
  reportNoVerdict(flags);
  try {
    return await run();
  } catch (error) {
    if (error instanceof UsageError) reportNoVerdict(flags, error.message);
    throw error;
  }
}

/** Gives the same text for all paths that lead to one file. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return resolve(path);
  }
}
