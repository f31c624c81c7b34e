import * as z from 'zod';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { inline } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { type CommandPattern, matchesCommand } from '../../scenarios/vocabulary/command-patterns.ts';
import { type Condition, commandPattern } from '../../scenarios/vocabulary/conditions.ts';
import { describeCommand } from '../../scenarios/vocabulary/describe-command.ts';
import { FINDING_CODES, type Finding, type FindingCode } from '../../scenarios/vocabulary/findings.ts';
import { describeHistory, seconds } from '../../scenarios/vocabulary/history.ts';
import { Drone } from '../core/drone.ts';
import { Simulation } from '../core/simulation.ts';
import { Emulator } from '../live/emulator.ts';
import { findingLines } from './failure-text.ts';
import { passTime } from './pass-time.ts';
import { followsTimers } from './timers.ts';

/** Each takes a drone, or an emulator or simulation, which stands for its first drone. */
export interface DroneMatchers {
  /**
   * Waits until the condition holds, for up to `timeoutMs` of simulated time (30 s). With `.not`, it must not hold at
   * any tick of that time. Fake timers are advanced meanwhile.
   */
  toReach(condition: Condition, options?: { timeoutMs?: number }): Promise<void>;
  /** The drone has accepted such a command, at any time or since the simulated time `sinceMs`. */
  toHaveReceived(command: CommandPattern, options?: { sinceMs?: number }): void;
  /** The client has caused no warning and no note. */
  toHaveNoFindings(options?: { except?: FindingCode[] }): void;
  /** The client has done nothing that a drone ignores or refuses. */
  toHaveNoWarnings(options?: { except?: FindingCode[] }): void;
  /**
   * Plays a scenario on an emulator or simulation, or with no argument awaits the one that is being played. Fake timers
   * are advanced meanwhile.
   */
  toPassScenario(scenario?: string | ScenarioInput): Promise<void>;
}

/** The message is that of the failure, which under `.not` is a pass. */
interface Verdict {
  pass: boolean;
  message(): string;
}

const verdict = (pass: boolean, ...lines: string[]): Verdict => ({ pass, message: () => lines.join('\n') });

const REACH_OPTIONS = z.strictObject({ timeoutMs: z.number().min(0).default(30_000) }).prefault({});
const RECEIVED_OPTIONS = z.strictObject({ sinceMs: z.number().optional() }).prefault({});
const FINDING_OPTIONS = z.strictObject({ except: z.array(z.enum(FINDING_CODES)).default([]) }).prefault({});

function droneOf(subject: unknown, matcher: string): Drone {
  if (subject instanceof Drone) return subject;
  if (subject instanceof Emulator || subject instanceof Simulation) return subject.drone;
  throw new UsageError(
    `${matcher} needs a drone, an emulator or a simulation, as in expect(emulator).${matcher}(...).`,
  );
}

/** Spares a test the wait for its time limit. */
function checkTimePasses(subject: unknown, matcher: string): void {
  if (!(subject instanceof Simulation) || followsTimers(subject.drone)) return;
  throw new UsageError(
    `${matcher} would wait for ever, since this simulation follows no timers. Use the simulation fixture, or call followTimers.`,
  );
}

function absenceOf(noun: string, subject: Drone, options: unknown, counts: (finding: Finding) => boolean): Verdict {
  const { except } = checkValue(options, FINDING_OPTIONS, 'options');
  const found = subject.findings.filter((finding) => counts(finding) && !except.includes(finding.code));
  const besides = except.length > 0 ? ` besides ${except.join(', ')}` : '';
  if (found.length === 0) return verdict(true, `Expected a ${noun}${besides}, but the client caused none.`);
  return verdict(
    false,
    `Expected no ${noun}s${besides}, but the client caused ${found.length}:`,
    ...findingLines(found),
  );
}

export const MATCHERS = {
  async toReach(subject: unknown, condition: Condition, options?: unknown) {
    const drone = droneOf(subject, 'toReach');
    const { timeoutMs } = checkValue(options, REACH_OPTIONS, 'options');
    checkTimePasses(subject, 'toReach');
    const startMs = drone.state.timeMs;
    const waiting = drone.waitFor(condition, { timeoutMs }).then(
      ({ timeMs }) => {
        const when = timeMs === startMs ? 'from the start' : `after ${timeMs - startMs} ms`;
        return verdict(
          true,
          `Expected not to reach ${inline(condition)} within ${timeoutMs} ms, but it held ${when}.`,
          ...describeHistory(drone),
        );
      },
      (error: Error) => {
        // Only a wait that ran its whole time may satisfy `.not`.
        if (error instanceof UsageError || drone.state.timeMs - startMs < timeoutMs) throw error;
        return verdict(false, error.message);
      },
    );
    return passTime(drone, waiting);
  },

  toHaveReceived(subject: unknown, command: CommandPattern, options?: unknown) {
    const drone = droneOf(subject, 'toHaveReceived');
    const pattern = checkValue(command, commandPattern, 'command');
    const { sinceMs } = checkValue(options, RECEIVED_OPTIONS, 'options');
    const match = drone.commands.find((each) => each.lastMs >= (sinceMs ?? 0) && matchesCommand(pattern, each));
    const wanted = `command ${inline(command)}${sinceMs === undefined ? '' : ` since ${seconds(sinceMs)}`}`;
    if (!match)
      return verdict(false, `Expected the ${wanted}, but the drone accepted none.`, ...describeHistory(drone));
    const when = `${match.count > 1 ? `${match.count} times, last ` : ''}at ${seconds(match.lastMs)}`;
    return verdict(
      true,
      `Expected no ${wanted}, but the drone accepted ${describeCommand(match)} ${when}.`,
      ...describeHistory(drone),
    );
  },

  toHaveNoFindings: (subject: unknown, options?: unknown) =>
    absenceOf('finding', droneOf(subject, 'toHaveNoFindings'), options, () => true),

  toHaveNoWarnings: (subject: unknown, options?: unknown) =>
    absenceOf('warning', droneOf(subject, 'toHaveNoWarnings'), options, ({ level }) => level === 'warning'),

  async toPassScenario(subject: unknown, scenario?: string | ScenarioInput) {
    if (!(subject instanceof Emulator || subject instanceof Simulation)) {
      throw new UsageError(
        'toPassScenario needs an emulator or a simulation, as in expect(emulator).toPassScenario(...).',
      );
    }
    if (scenario !== undefined || subject.scenario?.result.status === 'running')
      checkTimePasses(subject, 'toPassScenario');
    const run = scenario === undefined ? subject.scenario : subject.run(scenario);
    if (!run)
      throw new UsageError('No scenario has been started. Give toPassScenario one, or set the scenario option.');
    await passTime(subject.drone, run.done);
    // Not what `done` gave: an `always` or `never` may have been broken since the last step.
    const { name, failure } = run.result;
    if (!failure)
      return verdict(true, `Expected the scenario ${name} to fail, but it passed.`, ...describeHistory(subject.drone));
    return verdict(
      false,
      `The scenario ${name} failed at ${seconds(failure.timeMs)}. ${failure.message}`,
      ...failure.details,
    );
  },
} satisfies Record<keyof DroneMatchers, (...args: never[]) => Verdict | Promise<Verdict>>;
