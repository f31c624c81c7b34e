import type { Found, Search } from '../../scenarios/search/search.ts';
import { traceOfRecording } from '../recording/replay-file.ts';
import { checkPageOf } from '../trace/html.ts';
import type { PageRemark } from '../trace/page-data.ts';
import type { RecordedFlight } from './flight-pool.ts';
import type { CheckReport, Remark, ReportedProblem } from './report.ts';
import { describeNotApplicable, headlineOf } from './summary.ts';

/** The result of a check as one HTML file, with a flight for each remark. The search's recordings must still exist. */
export async function pageOf(report: CheckReport, search: Search<RecordedFlight>): Promise<string> {
  const remarkOf = async (level: PageRemark['level'], remark: Remark | ReportedProblem): Promise<PageRemark> => {
    const { code, title, cause, cure } = remark;
    const found = search.found.get(code) as Found<RecordedFlight>;
    return {
      level,
      code,
      title,
      cause,
      cure,
      ...('again' in remark && { again: remark.again, files: [remark.scenario, remark.recording, remark.output] }),
      flight: found.trial.length > 0 ? await traceOfRecording(found.flight.recording) : null,
      timeMs: found.violation.timeMs,
      savedMs: search.lastSavingMs(found) ?? null,
    };
  };
  const { plainFlight } = search;
  return checkPageOf({
    headline: headlineOf(report),
    flights: report.flights,
    interrupted: report.interrupted,
    remarks: await Promise.all([
      ...report.problems.map((each) => remarkOf('problem', each)),
      ...report.advice.map((each) => remarkOf('advice', each)),
      ...report.allowed.map((each) => remarkOf('allowed', each)),
    ]),
    baseline: plainFlight ? await traceOfRecording(plainFlight.recording) : null,
    trials: report.trials,
    handles: report.handles,
    limits: [...describeNotApplicable(report), ...report.notJudged],
  });
}
