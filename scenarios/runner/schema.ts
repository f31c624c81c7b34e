import * as z from 'zod';
import { CONFIG_KEYS } from '../../protocol/config/keys.ts';
import { SAFETY_CODES } from '../safety/rules.ts';
import { ACTION_KEYS, type Action, actionKeysProblem } from '../vocabulary/actions.ts';
import {
  conditionSchema,
  configValues,
  ONLY_IF_VALID,
  type ParsedCondition,
  ruleSchema,
} from '../vocabulary/conditions.ts';
import { duration, percent } from '../vocabulary/quantities.ts';

const MAX_STEPS = 10_000;
const MAX_RULES = 100;
const ONE_ROLE = 'A step either waits, expects or acts.';

const step = z
  .strictObject({
    wait: z.union([conditionSchema, duration]).optional().describe('A time to let pass, or a condition to wait for.'),
    expect: conditionSchema.optional().describe('What the client or the drone must do.'),
    within: duration
      .optional()
      .describe(
        'The limit of a wait or an expectation. Without it, a wait has none and an expectation must hold at once.',
      ),
    because: z.string().optional().describe('Told with a failure of this step: why it matters, or the cure.'),
    optional: z.boolean().optional().describe('A run that ends with only such steps left has finished.'),
    precondition: z
      .boolean()
      .optional()
      .describe('For a wait: if its condition never holds, the scenario does not apply, and is skipped.'),
    unless: conditionSchema
      .optional()
      .describe('Another right answer. If this holds during the step, it passes and the later steps are left out.'),
    drone: z.int().min(1).optional().describe('The number of the drone concerned, where there are several.'),
    ...ACTION_KEYS,
  })
  .superRefine(
    ({ wait, expect, within, precondition, unless, because: _, drone: __, optional: ___, ...action }, context) => {
      const refuse = (message: string | undefined): void =>
        void (message && context.addIssue({ code: 'custom', message }));
      const acts = Object.keys(action).some((key) => key !== 'for');
      const roles = [wait !== undefined, expect !== undefined, acts].filter(Boolean).length;
      if (roles === 0) return refuse(`${ONE_ROLE} If this belongs to the step above, remove its dash.`);
      if (roles > 1) return refuse(`${ONE_ROLE} Start each with a dash of its own.`);
      if (within !== undefined && (acts || typeof wait === 'number')) return refuse('"within" belongs to a condition.');
      if (precondition && typeof wait !== 'object') return refuse('"precondition" belongs to a wait for a condition.');
      if (unless && acts) return refuse('"unless" belongs to a step that waits or expects.');
      if (acts) return refuse(actionKeysProblem(action));
      if (action.for !== undefined)
        return refuse('Put "for" inside the condition, as in { flight: hovering, for: 2s }.');
      const condition = expect ?? wait;
      if (typeof condition === 'object') refuse(fixedOutcomeProblem(condition, within ?? (expect ? 0 : Infinity)));
    },
    ONLY_IF_VALID,
  );

const needsTime = ({ command, finding, event, for: forMs, any }: ParsedCondition): boolean =>
  Boolean(command || finding || event || forMs || any?.every(needsTime));

/** Returns an error message if the step would always pass or always fail, whatever the client does. */
function fixedOutcomeProblem(condition: ParsedCondition, withinMs: number): string | undefined {
  if (withinMs === 0 && needsTime(condition)) return 'This cannot hold at once. Add "within".';
  if ((condition.for ?? 0) > withinMs) return 'Give a "within" that is at least as long as the "for".';
  if (Object.keys(condition).length > 1 || !condition.not || !needsTime(condition.not)) return undefined;
  return 'This holds at once, since nothing has happened yet. Put a "for" beside the "not", or use "never".';
}

const rules = (description: string) =>
  z
    .union([z.array(ruleSchema).max(MAX_RULES), ruleSchema.transform((rule) => [rule])])
    .default([])
    .describe(description);

export const scenarioSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1, 'Write "version: 1", the only version that this release reads.'),
  name: z
    .string()
    .refine((name) => /^\P{Cc}+$/u.test(name), 'Give one line of plain text, or leave it out.')
    .optional(),
  description: z.string().optional(),
  caveat: z.string().optional().describe('Told with a pass: what one flight cannot show.'),
  world: z.string().optional().describe("A built-in world's name, or a world file's path from this file."),
  seed: z.int().optional(),
  drones: z.int().min(1).optional(),
  drone: z
    .strictObject({
      firmware: z.enum(Object.keys(CONFIG_KEYS) as (keyof typeof CONFIG_KEYS)[]).optional(),
      battery: percent.optional(),
      hull: z.enum(['indoor', 'outdoor']).optional(),
      set: configValues.optional().describe('Configuration values to start with.'),
    })
    .prefault({}),
  always: rules('Conditions that must hold through the whole run, for every drone.'),
  never: rules('Conditions that must not hold at any time, for any drone.'),
  safety: z
    .array(z.enum(SAFETY_CODES))
    .optional()
    .describe('Safety rules that the client must keep with the first drone. They are judged when the run ends.'),
  until: conditionSchema
    .optional()
    .describe('The run ends as soon as this holds for the first drone, and exec then stops its command.'),
  steps: z.array(step).min(1).max(MAX_STEPS),
});

/** A scenario as it is written. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
export type ParsedScenario = z.output<typeof scenarioSchema>;

/** Returns a step's action, without the keys that any step may have. */
export function actionOf(step: ScenarioInput['steps'][number]): Action {
  const { because: _, drone: __, optional: ___, precondition: ____, ...action } = step;
  return action;
}
