import type { Path } from '../support/check-value.ts';
import { formatInline } from '../support/text.ts';
import { UsageError } from '../support/usage-error.ts';
import type { Action } from '../vocabulary/actions.ts';
import type { ParsedCondition } from '../vocabulary/conditions.ts';
import { actionOf, type ParsedScenario, type ScenarioInput } from './schema.ts';

export type Step = {
  /** The step as the user wrote it, on one line. */
  label: string;
  /** The drone's number, starting at 1. */
  drone: number;
  because: string | undefined;
  optional: boolean;
  precondition: boolean;
  unless: { condition: ParsedCondition; text: string } | undefined;
} & (
  | { kind: 'pause'; durationMs: number }
  | { kind: 'wait' | 'expect'; condition: ParsedCondition; text: string; withinMs: number }
  | { kind: 'act'; action: Action }
);

export interface Rule {
  label: string;
  condition: ParsedCondition;
  mustHold: boolean;
  because: string | undefined;
}

/** A validated scenario. */
export interface Scenario
  extends Pick<ParsedScenario, 'description' | 'caveat' | 'world' | 'seed' | 'drones' | 'drone' | 'safety' | 'until'> {
  name: string;
  rules: Rule[];
  steps: Step[];
  /**
   * Builds the error for a part of the scenario that does not fit the drone or world. The message includes its
   * location, which `place` gives as a step's index or as a path.
   */
  errorAt(place: number | Path, message: string): UsageError;
}

/** Labels and actions come from the unparsed input, so that a report shows the user's own words. */
export function scenarioOf(
  written: ScenarioInput,
  read: ParsedScenario,
  fallbackName: string,
): Omit<Scenario, 'errorAt'> {
  const { name = fallbackName, description, caveat, world, seed, drones, drone, safety, until } = read;
  const rules = (['always', 'never'] as const).flatMap((key) =>
    read[key].map(({ because, ...condition }, index) => ({
      label: `${key} ${formatInline({ ...[written[key]].flat()[index], because: undefined })}`,
      condition,
      because,
      mustHold: key === 'always',
    })),
  );
  const steps = read.steps.map((step, index) => stepOf(written.steps[index], step));
  return { name, description, caveat, world, seed, drones, drone, safety, until, rules, steps };
}

function stepOf(written: ScenarioInput['steps'][number], read: ParsedScenario['steps'][number]): Step {
  const { wait, expect, within, because, drone = 1, optional = false, precondition = false } = read;
  const unless = read.unless && { condition: read.unless, text: formatInline(written.unless) };
  const labelled = (text: string) => ({
    label: read.drone ? `drone ${drone}: ${text}` : text,
    drone,
    because,
    optional,
    precondition,
    unless,
  });
  if (typeof wait === 'number') return { ...labelled(`wait ${written.wait}`), kind: 'pause', durationMs: wait };
  const condition = wait ?? expect;
  if (!condition) {
    const action = actionOf(written);
    return { ...labelled(formatInline(action).slice(2, -2)), kind: 'act', action };
  }
  const kind = wait ? 'wait' : 'expect';
  const text = formatInline(written[kind]);
  const limit = within === undefined ? '' : ` within ${written.within}`;
  return { ...labelled(`${kind} ${text}${limit}`), kind, condition, text, withinMs: within ?? (wait ? Infinity : 0) };
}

/** Runs a check, and adds this place in the scenario to the message of any `UsageError` that it throws. */
export function checkAt(scenario: Scenario, place: number | Path, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    throw error instanceof UsageError ? scenario.errorAt(place, error.message) : error;
  }
}
