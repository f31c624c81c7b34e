import * as z from 'zod';
import type { ScenarioInput } from '../../scenarios/runner/schema.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { formatInline } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { type CommandPattern, matchesCommand } from '../../scenarios/vocabulary/command-patterns.ts';
import { type Condition, commandPattern } from '../../scenarios/vocabulary/conditions.ts';
import { describeCommand } from '../../scenarios/vocabulary/describe-command.ts';
import { FINDING_CODES, type Finding, type FindingCode } from '../../scenarios/vocabulary/findings.ts';
import { describeHistory, formatSeconds } from '../../scenarios/vocabulary/history.ts';
import { Drone } from '../core/drone.ts';
import { Simulation } from '../core/simulation.ts';
import { Emulator } from '../live/emulator.ts';
import { findingLines } from './failure-text.ts';
import { passTime } from './pass-time.ts';
import { followsTimers } from './timers.ts';

/** Each matcher accepts a drone, an emulator or a simulation. For the last two, it checks the first drone. */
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

/**
 * `message` is shown when the assertion fails. With `pass: true` that is under `.not`, so it is worded for that case.
 */
interface MatcherResult {
  pass: boolean;
  message(): string;
}

const matcherResult = (pass: boolean, ...lines: string[]): MatcherResult => ({ pass, message: () => lines.join('\n') });

const REACH_OPTIONS = z.strictObject({ timeoutMs: z.number().min(0).default(30_000) }).prefault({});
const RECEIVED_OPTIONS = z.strictObject({ sinceMs: z.number().optional() }).prefault({});
const FINDING_OPTIONS = z.strictObject({ except: z.array(z.enum(FINDING_CODES)).default([]) }).prefault({});

function droneOf(received: unknown, matcher: string): Drone {
  if (received instanceof Drone) return received;
  if (received instanceof Emulator || received instanceof Simulation) return received.drone;
  throw new UsageError(
    `${matcher} needs a drone, an emulator or a simulation, as in expect(emulator).${matcher}(...).`,
  );
}

/** Fails at once if nothing advances the simulation's time. Otherwise the test would hang until its timeout. */
function checkTimePasses(received: unknown, matcher: string): void {
  if (!(received instanceof Simulation) || followsTimers(received.drone)) return;
  throw new UsageError(
    `${matcher} would wait for ever, since this simulation follows no timers. Use the simulation fixture, or call followTimers.`,
  );
}

function matchNoFindings(
  noun: string,
  drone: Drone,
  options: unknown,
  counts: (finding: Finding) => boolean,
): MatcherResult {
  const { except } = checkValue(options, FINDING_OPTIONS, 'options');
  const found = drone.findings.filter((finding) => counts(finding) && !except.includes(finding.code));
  const besides = except.length > 0 ? ` besides ${except.join(', ')}` : '';
  if (found.length === 0) return matcherResult(true, `Expected a ${noun}${besides}, but the client caused none.`);
  return matcherResult(
    false,
    `Expected no ${noun}s${besides}, but the client caused ${found.length}:`,
    ...findingLines(found),
  );
}

export const MATCHERS = {
  async toReach(received: unknown, condition: Condition, options?: unknown) {
    const drone = droneOf(received, 'toReach');
    const { timeoutMs } = checkValue(options, REACH_OPTIONS, 'options');
    checkTimePasses(received, 'toReach');
    const startMs = drone.state.timeMs;
    const waiting = drone.waitFor(condition, { timeoutMs }).then(
      ({ timeMs }) => {
        const when = timeMs === startMs ? 'from the start' : `after ${timeMs - startMs} ms`;
        return matcherResult(
          true,
          `Expected not to reach ${formatInline(condition)} within ${timeoutMs} ms, but it held ${when}.`,
          ...describeHistory(drone),
        );
      },
      (error: Error) => {
        // Only a wait that ran its whole time may satisfy `.not`.
        if (error instanceof UsageError || drone.state.timeMs - startMs < timeoutMs) throw error;
        return matcherResult(false, error.message);
      },
    );
    return passTime(drone, waiting);
  },

  toHaveReceived(received: unknown, command: CommandPattern, options?: unknown) {
    const drone = droneOf(received, 'toHaveReceived');
    const pattern = checkValue(command, commandPattern, 'command');
    const { sinceMs } = checkValue(options, RECEIVED_OPTIONS, 'options');
    const match = drone.commands.find((each) => each.lastMs >= (sinceMs ?? 0) && matchesCommand(pattern, each));
    const wanted = `command ${formatInline(command)}${sinceMs === undefined ? '' : ` since ${formatSeconds(sinceMs)}`}`;
    if (!match)
      return matcherResult(false, `Expected the ${wanted}, but the drone accepted none.`, ...describeHistory(drone));
    const when = `${match.count > 1 ? `${match.count} times, last ` : ''}at ${formatSeconds(match.lastMs)}`;
    return matcherResult(
      true,
      `Expected no ${wanted}, but the drone accepted ${describeCommand(match)} ${when}.`,
      ...describeHistory(drone),
    );
  },

  toHaveNoFindings: (received: unknown, options?: unknown) =>
    matchNoFindings('finding', droneOf(received, 'toHaveNoFindings'), options, () => true),

  toHaveNoWarnings: (received: unknown, options?: unknown) =>
    matchNoFindings('warning', droneOf(received, 'toHaveNoWarnings'), options, ({ level }) => level === 'warning'),

  async toPassScenario(received: unknown, scenario?: string | ScenarioInput) {
    if (!(received instanceof Emulator || received instanceof Simulation)) {
      throw new UsageError(
        'toPassScenario needs an emulator or a simulation, as in expect(emulator).toPassScenario(...).',
      );
    }
    if (scenario !== undefined || received.scenario?.result.status === 'running')
      checkTimePasses(received, 'toPassScenario');
    const run = scenario === undefined ? received.scenario : received.run(scenario);
    if (!run)
      throw new UsageError('No scenario has been started. Give toPassScenario one, or set the scenario option.');
    await passTime(received.drone, run.done);
    // Read the current result, not the value of `done`: an `always` or `never` rule may have failed after the last
    // step.
    const { name, failure, notApplicable } = run.result;
    if (notApplicable) return matcherResult(false, `The scenario ${name} does not apply. ${notApplicable}`);
    if (!failure)
      return matcherResult(
        true,
        `Expected the scenario ${name} to fail, but it passed.`,
        ...describeHistory(received.drone),
      );
    return matcherResult(
      false,
      `The scenario ${name} failed at ${formatSeconds(failure.timeMs)}. ${failure.message}`,
      ...failure.details,
    );
  },
} satisfies Record<keyof DroneMatchers, (...args: never[]) => MatcherResult | Promise<MatcherResult>>;
