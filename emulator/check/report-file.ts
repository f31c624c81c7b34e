import { toJUnit } from '../../scenarios/reports/junit.ts';
import type { Check, Report } from '../../scenarios/reports/report.ts';
import { checkOf, reportOf } from '../../scenarios/reports/report.ts';
import { writeReport } from '../../scenarios/reports/write-report.ts';
import type { Failure } from '../../scenarios/runner/scenario-run.ts';
import { escapedJson } from '../../scenarios/support/text.ts';
import { messagePageOf } from '../trace/html.ts';
import type { CheckReport } from './report.ts';

const UNFINISHED = 'The check was interrupted, or is still going on.';

export function writeCheckReport(file: string, report: CheckReport, page: string): void {
  writeReport(file, {
    '.json': () => escapedJson(report, 2),
    '.xml': () => toJUnit(asTestReport(report)),
    '.html': () => page,
  });
}

/** Writes a report that fails because the check has not ended. */
export function writeUnfinishedReport(file: string): void {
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
  writeCheckReport(file, unfinished, messagePageOf('No result', UNFINISHED));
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
      checkOf('run', 'the check comes to a verdict', interrupted ? failure(UNFINISHED) : undefined),
    ],
  });
}
