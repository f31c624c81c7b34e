import type { Report } from '../../scenarios/reports/report.ts';
import { checkOf, reportOf } from '../../scenarios/reports/report.ts';
import type { SessionOptions } from './options.ts';
import { writeRunReport } from './report-file.ts';

const KILLED = 'The run came to no verdict: it was killed, or is still going on.';

/** Makes the failing report of a run that was not judged, and writes it if the options name a file for it. */
export function reportNoVerdict(
  { report: file, scenario }: Pick<SessionOptions, 'report' | 'scenario'>,
  message = KILLED,
): Report {
  const report = reportOf({
    name: typeof scenario === 'string' ? scenario : scenario?.name,
    startedAt: new Date().toISOString(),
    checks: [checkOf('run', 'the run comes to a verdict', { message, details: [], timeMs: 0 })],
  });
  if (file !== undefined) writeRunReport(file, report);
  return report;
}
