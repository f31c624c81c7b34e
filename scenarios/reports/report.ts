import type { Failure, Outcome } from '../runner/scenario-run.ts';
import type { Finding } from '../vocabulary/findings.ts';

/** `drone` is its number, where there are several. */
export type NumberedFinding = Finding & { drone: number | undefined };

/** One thing that a run was judged by. Its times are simulated ones. */
export interface Check extends Outcome {
  /** `rule` is an `always` or `never`; `run` stands for all of a run that came to no verdict. */
  kind: 'step' | 'rule' | 'strict' | 'command' | 'run';
}

/** The verdict on one run of the command line. A JSON report holds just this. */
export interface Report {
  version: 1;
  /** Of the scenario, if there was one. */
  name: string;
  passed: boolean;
  /** By the wall clock, in ISO 8601. */
  startedAt: string;
  /** Simulated. */
  durationMs: number;
  /** What it takes to have the same drone again. */
  settings: Record<string, string | number>;
  checks: Check[];
  findings: NumberedFinding[];
}

export function reportOf(
  parts: Partial<Omit<Report, 'version' | 'passed'>> & Pick<Report, 'checks' | 'startedAt'>,
): Report {
  const { name = 'ardrone-emulator', startedAt, durationMs = 0 } = parts;
  const { settings = {}, checks, findings = [] } = parts;
  const passed = checks.every(({ status }) => status !== 'failed');
  return { version: 1, name, passed, startedAt, durationMs, settings, checks, findings };
}

export function checkOf(kind: Check['kind'], label: string, failure?: Failure): Check {
  return failure ? { kind, label, status: 'failed', failure } : { kind, label, status: 'passed' };
}

export function describeFinding({ level, code, count, cause, drone }: NumberedFinding): string {
  return `${drone === undefined ? '' : `drone ${drone}: `}${level} ${code}${count > 1 ? ` (${count} times)` : ''}: ${cause}`;
}
