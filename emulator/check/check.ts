import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeFinding } from '../../scenarios/reports/report.ts';
import { tenths } from '../../scenarios/safety/queries.ts';
import type { Baseline } from '../../scenarios/search/baseline.ts';
import { Interrupted } from '../../scenarios/search/flier.ts';
import type { Found } from '../../scenarios/search/search.ts';
import { Search } from '../../scenarios/search/search.ts';
import type { Violation } from '../../scenarios/search/violation.ts';
import { escapedJson, printable } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { endingOf, whyNotRun } from '../exec/client-end.ts';
import type { ExecOptions } from '../exec/options.ts';
import { findObstacle } from '../exec/processes/start-command.ts';
import { VirtualClockUnavailable } from '../exec/virtual-clock/errors.ts';
import { hasVirtualClock } from '../exec/virtual-clock/launcher.ts';
import { ownCommand } from '../session/own-command.ts';
import type { RecordedFlight } from './flight-pool.ts';
import { FlightPool } from './flight-pool.ts';
import type { CheckOptions, CheckPlan } from './options.ts';
import { planOf } from './options.ts';
import { OutFolder } from './out-folder.ts';
import { pageOf } from './page.ts';
import type { CheckReport, ReportedProblem } from './report.ts';
import { coverageOf, remarkOf } from './report.ts';
import { writeCheckReport, writeUnfinishedReport } from './report-file.ts';
import { scenarioFileOf } from './scenario-file.ts';

export interface CheckHooks {
  /** Ends the check, which then reports what it has found so far. */
  signal?: AbortSignal;
  /** Called after each flight. `planned` is 0 until the client's phases are known. */
  onProgress?(progress: { flights: number; trials: number; planned: number; problems: number }): void;
  /** Gets a sentence for the user, as when the client may leave the private network. The default is `process.emitWarning`. */
  onWarning?(message: string): void;
}

export const DEFAULT_OUT = 'ardrone-check';
const LAST_OUTPUT_LINES = 8;

/**
 * Flies a client many times, and finds the faults under which it flies unsafely. A wrong option, or a client that cannot
 * be checked, gives a `UsageError`.
 */
export async function check(options: CheckOptions, hooks: CheckHooks = {}): Promise<CheckReport> {
  const plan = planOf(options, options.clock ?? (hasVirtualClock() ? 'virtual' : 'real'));
  const obstacle = findObstacle(options.command[0]);
  if (obstacle) throw new UsageError(whyNotRun(obstacle));
  // However this run ends, the verdict of an earlier one must not stay in place.
  if (options.report !== undefined) writeUnfinishedReport(options.report);
  const folder = new OutFolder(options.out ?? DEFAULT_OUT, ['report.json', 'index.html']);
  folder.clear();
  try {
    return await checkWith(plan, options, folder, hooks);
  } catch (error) {
    if (!(error instanceof VirtualClockUnavailable) || options.clock) throw error;
    return checkWith(planOf(options, 'real'), options, folder, hooks, error.reason);
  }
}

async function checkWith(
  plan: CheckPlan,
  options: CheckOptions,
  folder: OutFolder,
  { signal, onProgress, onWarning = process.emitWarning }: CheckHooks,
  whyReal?: string,
): Promise<CheckReport> {
  const onFlight = (): void => {
    const problems = [...search.found.values()].filter(({ violation }) => violation.level === 'problem').length;
    onProgress?.({ flights: pool.flights, trials: search.trialsFlown, planned: search.plannedTrials, problems });
  };
  const pool = new FlightPool({ exec: plan.exec, jobs: plan.jobs, signal, onFlight, onWarning });
  const search = new Search(pool, plan.search);
  try {
    try {
      const failed = await search.learn();
      if (failed) throw neverFlew(failed.grounded);
      await search.strike();
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
    }
    const found = [...search.found.values()];
    const isAllowed = ({ violation }: Found<unknown>): boolean => plan.search.allowed.includes(violation.code);
    const at = (level: Violation['level']): Found<RecordedFlight>[] =>
      found.filter((each) => !isAllowed(each) && each.violation.level === level);
    const { notJudged, ...coverage } = coverageOf(search);
    const interrupted = signal?.aborted ?? false;
    const report: CheckReport = {
      version: 1,
      passed: at('problem').length === 0 && !interrupted,
      flights: pool.flights,
      problems: at('problem').map((problem) => save(problem, plan.exec, folder)),
      advice: at('advice').map(remarkOf),
      allowed: found.filter(isAllowed).map(remarkOf),
      notJudged: [...whyNoTwins(plan, search.baseline, whyReal), ...notJudged],
      interrupted,
      ...coverage,
    };
    folder.write('report.json', `${escapedJson(report, 2)}\n`);
    const page = await pageOf(report, search);
    folder.write('index.html', page);
    if (options.report !== undefined) writeCheckReport(options.report, report, page);
    return report;
  } finally {
    await pool.close();
  }
}

function whyNoTwins({ exec }: CheckPlan, baseline: Baseline | undefined, whyReal: string | undefined): string[] {
  const cost = 'so no two flights could be compared exactly, and no fault was made shorter or milder.';
  if (exec.clock === 'real')
    return [
      `The flights were on the real clock, ${cost}${whyReal ? ` The virtual clock cannot run here. ${whyReal}` : ''}`,
    ];
  return baseline && !baseline.repeats
    ? [
        `The client sent other commands when it was flown again, ${cost} See docs/reference/virtual-clock.md for the usual causes.`,
      ]
    : [];
}

function save(found: Found<RecordedFlight>, exec: ExecOptions, folder: OutFolder): ReportedProblem {
  const { flight, violation } = found;
  const lastError =
    violation.code === 'dies-in-air' || violation.code === 'navdata-unread' ? lastErrorOf(flight.output) : undefined;
  const plain = remarkOf(found);
  const remark = lastError ? { ...plain, cause: `${plain.cause} It printed: "${printable(lastError)}".` } : plain;
  const stem = folder.freeStem(remark.code, ['.yaml', '.rec', '.txt']);
  const scenario = folder.write(`${stem}.yaml`, scenarioFileOf(found.scenario, remark, folder.path));
  return {
    ...remark,
    scenario,
    recording: folder.write(`${stem}.rec`, readFileSync(flight.recording)),
    output: folder.write(`${stem}.txt`, flight.output),
    again: againCommand(exec, join(folder.path, scenario)),
    faults: [...found.faults],
    confirmed: found.isConfirmed,
  };
}

/** The last line that names an error, as the trace of an uncaught one does in most languages. */
const lastErrorOf = (output: string): string | undefined =>
  output
    .split('\n')
    .findLast((line) => /^\S*(error|exception|panic|fatal)\b/i.test(line))
    ?.trim();

/** The options that a scenario file cannot hold go on the command line. */
function againCommand(
  { clock, network, quirks = [], noise, distortion, ffmpeg, stateDir, command }: ExecOptions,
  scenario: string,
): string {
  const flags = Object.entries({
    clock: clock === 'virtual' ? clock : undefined,
    network,
    noise,
    ffmpeg,
    'state-dir': stateDir,
    scenario,
  });
  const words = [
    ...ownCommand(),
    'exec',
    ...quirks.flatMap((quirk) => ['--quirk', quirk]),
    ...(distortion ? ['--distortion'] : []),
    ...flags.flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, String(value)])),
    '--',
    ...command,
  ];
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}

function neverFlew({ report, client, output, log }: RecordedFlight): UsageError {
  const ending =
    client.kind === 'scenarioOver' ? `it was still on the ground after ${tenths(log.exitMs)}` : endingOf(client).reason;
  const findings = report.findings.flatMap((finding) => [`  ${describeFinding(finding)}`, `    ${finding.cure}`]);
  const printed = output.trimEnd().split('\n').slice(-LAST_OUTPUT_LINES).filter(Boolean);
  const lines = [
    `The client never took off, so it cannot be checked: ${ending}.`,
    ...(log.commands.length === 0
      ? ['The drone accepted no command. It is at the address in ARDRONE_HOST, and the client gets no standard input.']
      : []),
    ...(findings.length > 0 ? ['Findings:', ...findings] : []),
    ...(printed.length > 0 ? ['It printed:', ...printed.map((line) => `  ${printable(line)}`)] : []),
    'To watch one flight, use ardrone-emulator exec in place of check.',
  ];
  return new UsageError(lines.join('\n'));
}
