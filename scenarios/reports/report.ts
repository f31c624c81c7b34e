import type { Failure, Outcome } from '../runner/scenario-run.ts';
import type { Finding } from '../vocabulary/findings.ts';

/** A finding with the number of its drone. `drone` is set only if there are several drones. */
export type NumberedFinding = Finding & { drone: number | undefined };

/** One check that counts towards a run's result. Its times are in simulated time. */
export interface Check extends Outcome {
  /** `rule` is an `always` or `never` condition, or a safety rule. `file` is a recording or report that could
   * not be written. `run` stands for a whole run that ended without a result. */
  kind: 'step' | 'rule' | 'strict' | 'command' | 'file' | 'run';
}

/** The result of one run of the command line. A JSON report contains exactly this object. */
export interface Report {
  version: 1;
  /** The scenario's name, if there was a scenario. */
  name: string;
  passed: boolean;
  /** `skipped` means that nothing failed, but that the scenario does not apply. `passed` is false then too. */
  status: 'passed' | 'failed' | 'skipped';
  /** Why the scenario does not apply, if it does not. */
  notApplicable?: string | undefined;
  /** What the scenario's pass does not show. */
  caveats?: string[] | undefined;
  /** The wall-clock time of the start, in ISO 8601. */
  startedAt: string;
  /** The length of the run in simulated time. */
  durationMs: number;
  /** How long the run really took. */
  realDurationMs: number;
  /** The settings that are needed to reproduce the run with the same drone. */
  settings: Record<string, string | number>;
  checks: Check[];
  findings: NumberedFinding[];
}

export function reportOf(
  parts: Partial<Omit<Report, 'version' | 'passed' | 'status'>> & Pick<Report, 'checks' | 'startedAt'>,
): Report {
  const { name = 'ardrone-emulator', startedAt, durationMs = 0, realDurationMs = 0 } = parts;
  const { settings = {}, checks, findings = [], notApplicable, caveats } = parts;
  const status = checks.some((check) => check.status === 'failed') ? 'failed' : notApplicable ? 'skipped' : 'passed';
  const verdict = { passed: status === 'passed', status, notApplicable, caveats } as const;
  return { version: 1, name, ...verdict, startedAt, durationMs, realDurationMs, settings, checks, findings };
}

export function checkOf(kind: Check['kind'], label: string, failure?: Failure): Check {
  return failure ? { kind, label, status: 'failed', failure } : { kind, label, status: 'passed' };
}

export function describeFinding({ level, code, count, cause, drone }: NumberedFinding): string {
  return `${drone === undefined ? '' : `drone ${drone}: `}${level} ${code}${count > 1 ? ` (${count} times)` : ''}: ${cause}`;
}
