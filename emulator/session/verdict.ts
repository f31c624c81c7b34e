import {
  type Check,
  checkOf,
  describeFinding,
  type NumberedFinding,
  type Report,
  reportOf,
} from '../../scenarios/reports/report.ts';
import type { ScenarioResult } from '../../scenarios/runner/scenario-run.ts';
import { describeHistory } from '../../scenarios/vocabulary/history.ts';
import type { Drone } from '../core/drone.ts';
import type { Emulator } from '../live/emulator.ts';
import type { Verdict } from '../trace/page-data.ts';

/** How the command of `exec` ended. It is `skipped` if it was stopped because the scenario had failed. */
export type CommandOutcome = { status: 'passed' | 'skipped' } | { status: 'failed'; message: string };

export interface RunRecord {
  startedAt: string;
  realDurationMs: number;
  scenario: ScenarioResult | undefined;
  command: CommandOutcome | undefined;
  /** The finding codes that a strict run lets pass. It is missing if the run is not strict. */
  allowed: string[] | undefined;
}

/** A drone's number for messages. It is left out when there is only one drone. */
export const numberOf = ({ number }: Drone, { drones }: Emulator): number | undefined =>
  drones.length > 1 ? number : undefined;

export function judge(
  emulator: Emulator,
  { startedAt, realDurationMs, scenario, command, allowed }: RunRecord,
): Report {
  const findings = emulator.drones.flatMap((drone) =>
    drone.findings.map((finding) => ({ ...finding, drone: numberOf(drone, emulator) })),
  );
  const { firmware, world, seed, drones } = emulator.simulation.settings;
  return reportOf({
    name: scenario?.name,
    startedAt,
    realDurationMs,
    durationMs: emulator.clock.timeMs,
    settings: { firmware, world, seed, drones },
    checks: [
      ...stepChecks(scenario),
      ...(scenario?.rules ?? []).map((rule) => ({ kind: 'rule' as const, ...rule })),
      ...(allowed ? strictChecks(findings, allowed) : []),
      ...(command ? [commandCheck(command, emulator)] : []),
      ...(emulator.recordingFailure ? [fileCheck('recording', emulator.recordingFailure, emulator)] : []),
    ],
    findings,
    notApplicable: scenario?.notApplicable,
    caveats: scenario?.caveats,
  });
}

export const withoutRealTimes = ({ startedAt, realDurationMs, ...verdict }: Report): Verdict => verdict;

/** A scenario that does not apply has shown nothing, so its first steps must not be counted as tests that passed. */
function stepChecks(scenario: ScenarioResult | undefined): Check[] {
  const skipped = scenario?.status === 'skipped' && { status: 'skipped' as const };
  return (scenario?.steps ?? []).map((step) => ({ kind: 'step', ...step, ...skipped }));
}

export const fileCheck = (what: string, message: string, { clock }: Emulator): Check =>
  checkOf('file', `the ${what} is written`, { message, details: [], timeMs: clock.timeMs });

function strictChecks(findings: NumberedFinding[], allowed: string[]): Check[] {
  const warnings = findings.filter(({ level, code }) => level === 'warning' && !allowed.includes(code));
  if (warnings.length === 0) return [checkOf('strict', 'no warning')];
  return warnings.map((warning) =>
    checkOf('strict', `${warning.code}${warning.drone ? ` of drone ${warning.drone}` : ''}`, {
      message: describeFinding(warning),
      details: [warning.cure],
      timeMs: warning.firstMs,
    }),
  );
}

function commandCheck(command: CommandOutcome, { drone, clock }: Emulator): Check {
  const label = 'the command succeeds';
  if (command.status !== 'failed') return { kind: 'command', label, status: command.status };
  return checkOf('command', label, { message: command.message, details: describeHistory(drone), timeMs: clock.timeMs });
}
