import { extname } from 'node:path';
import { toJUnit } from '../../scenarios/reports/junit.ts';
import type { Check, Report } from '../../scenarios/reports/report.ts';
import { checkOf, reportOf } from '../../scenarios/reports/report.ts';
import { writeReportText } from '../../scenarios/reports/write-report.ts';
import type { Failure } from '../../scenarios/runner/scenario-run.ts';
import { escapedJson } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { pageOf } from './page.ts';
import type { CheckReport } from './report.ts';

/** Writes the file of `--report`. With no report, it writes one that fails because the check has not ended. */
export function writeCheckReport(file: string, report: CheckReport | undefined): void {
  const unfinished: CheckReport = {
    version: 1,
    passed: false,
    flights: 0,
    problems: [],
    advice: [],
    allowed: [],
    handles: [],
    notApplicable: [],
    notJudged: [],
    interrupted: true,
    trials: [],
  };
  const formats: Record<string, (report: CheckReport) => string> = {
    '.json': (each) => escapedJson(each, 2),
    '.xml': (each) => toJUnit(asTestReport(each)),
    '.html': pageOf,
  };
  const format = formats[extname(file).toLowerCase()];
  if (!format)
    throw new UsageError(`The name of the report "${file}" tells no format. End it in .xml for JUnit, .json or .html.`);
  writeReportText(file, format(report ?? unfinished));
}

/** One test case for each problem, and one for each other kind of fault. */
function asTestReport({ problems, handles, notApplicable, interrupted }: CheckReport): Report {
  const failure = (message: string, ...details: string[]): Failure => ({ message, details, timeMs: 0 });
  return reportOf({
    name: 'ardrone-emulator check',
    startedAt: new Date().toISOString(),
    checks: [
      ...problems.map(({ code, title, cause, cure, again }) =>
        checkOf('rule', code, failure(title, cause, cure, again)),
      ),
      ...handles.map((fault) => checkOf('rule', `handles ${fault}`)),
      ...notApplicable.map(({ fault }): Check => ({ kind: 'rule', label: `handles ${fault}`, status: 'skipped' })),
      checkOf(
        'run',
        'the check comes to a verdict',
        interrupted ? failure('The check was interrupted, or is still going on.') : undefined,
      ),
    ],
  });
}
