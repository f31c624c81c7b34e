import * as z from 'zod';
import { AT_COMMANDS, type AtName } from '../../protocol/at/commands.ts';
import { CONFIG_KEYS } from '../../protocol/config/keys.ts';
import { STATE_BITS, type StateBit } from '../../protocol/navdata/state.ts';
import { didYouMean, hintFirst } from '../support/text.ts';
import { INTENTS, type Intent } from './command-patterns.ts';
import { EVENT_TYPES } from './events.ts';
import { FINDING_CODES } from './findings.ts';
import { degrees, duration, metres, metresPerS, percent, point } from './quantities.ts';
import { EMERGENCY_CAUSES, FLIGHT_STATES, LINK_STATES, NAVDATA_MODES, STREAMS } from './state.ts';

const KEY_NAMES: string[] = [...new Set(Object.values(CONFIG_KEYS).flatMap((keys) => keys.map(({ name }) => name)))];

/**
 * Makes a refinement run only if there is no error yet. A rule about several keys would only add a confusing message
 * while one of the keys is invalid.
 */
export const ONLY_IF_VALID = { when: ({ issues }: z.core.ParsePayload): boolean => issues.length === 0 };

const hasKeys = (object: object): boolean => Object.values(object).some((value) => value !== undefined);

const configKey = z.string().refine((name) => KEY_NAMES.includes(name), {
  error: ({ input }) => hintFirst(didYouMean(String(input), KEY_NAMES), 'Name a configuration key, as section:name.'),
});
const configValue = z.union([z.string(), z.number(), z.boolean()], 'Give text, a number, true or false.');

export const configValues = z.record(z.string(), configValue).superRefine((values, context) => {
  for (const name of Object.keys(values)) {
    const message = configKey.safeParse(name).error?.issues[0].message;
    if (message) context.addIssue({ code: 'custom', path: [name], message, input: {} });
  }
});

export const commandPattern = z.union([
  z.enum([...(Object.keys(INTENTS) as Intent[]), ...(Object.keys(AT_COMMANDS) as AtName[])]),
  z.strictObject({ config: configKey, value: configValue.optional() }),
]);

const optionalBits = Object.keys(STATE_BITS).map((bit) => [bit, z.boolean().optional()]);
export const stateBits = z
  .strictObject(Object.fromEntries(optionalBits) as Record<StateBit, z.ZodOptional<z.ZodBoolean>>)
  .refine(hasKeys, { error: 'Name a bit, as in { vbatLow: true }.', ...ONLY_IF_VALID });

const oneOrSeveral = <const Word extends string>(words: readonly Word[]) =>
  z.union([z.enum(words).transform((word) => [word]), z.array(z.enum(words)).min(1)]);

const range = <Input>(amount: z.ZodType<number, Input>) =>
  z
    .strictObject(
      { above: amount.optional(), below: amount.optional() },
      {
        error: ({ code }) => (code === 'invalid_type' ? 'Give bounds, as in { above: 1 } or { below: 2 }.' : undefined),
      },
    )
    .refine(hasKeys, { error: 'Give "above", "below" or both.', ...ONLY_IF_VALID })
    .refine(({ above = -Infinity, below = Infinity }) => above < below, '"above" must be less than "below".');

const headingRange = range(degrees).refine(({ above, below }) => above !== undefined && below !== undefined, {
  error: 'Headings go round, so give both "above" and "below".',
  ...ONLY_IF_VALID,
});

const span = z
  .tuple([metres, metres], 'Write [from, to] in metres.')
  .refine(([from, to]) => from < to, 'Put the lower bound first.');

const conditionKey = <Schema extends z.ZodType>(schema: Schema, description: string, example: z.input<Schema>) =>
  schema.optional().meta({ description, examples: [example] });

const CONDITION_KEYS = {
  flight: conditionKey(oneOrSeveral(FLIGHT_STATES), 'The flight state is this one, or one of these.', 'hovering'),
  link: conditionKey(
    oneOrSeveral(LINK_STATES),
    "The drone's view of the link is this one, or one of these.",
    'connected',
  ),
  navdata: conditionKey(oneOrSeveral(NAVDATA_MODES), 'Navdata is in this mode, or one of these.', ['demo', 'full']),
  streaming: conditionKey(z.enum(STREAMS), 'The drone is sending this stream to a client.', 'video'),
  navdataUnread: conditionKey(
    range(duration),
    "The time since the client last read navdata, in steps of 0.5 s. It is 0 if the emulator cannot see the client's socket.",
    { below: '3s' },
  ),
  readsNavdata: conditionKey(
    z.boolean(),
    'The client has read some navdata. It counts as true if the emulator cannot tell.',
    true,
  ),
  emergency: conditionKey(
    z.union([z.enum(EMERGENCY_CAUSES), z.boolean()]),
    'The drone is in an emergency with this cause. With true, any cause counts.',
    'user',
  ),
  powered: conditionKey(z.boolean(), 'The drone is on.', true),
  crashed: conditionKey(
    z.boolean(),
    'The drone has hit something hard since it last took off. A bounce off the hull is no crash.',
    true,
  ),
  time: conditionKey(range(duration), 'The simulated time since the emulator started.', { above: '90s' }),
  battery: conditionKey(range(percent), 'The charge, in percent.', { below: '20%' }),
  altitude: conditionKey(range(metres), 'The true height over the ground, in metres.', { above: 1, below: 2 }),
  speed: conditionKey(range(metresPerS), 'The true speed, in metres per second.', { below: 0.2 }),
  tilt: conditionKey(range(degrees), 'The true angle from upright, in degrees.', { above: 30 }),
  heading: conditionKey(headingRange, 'Degrees clockwise from +x. A range may cross south, as 170 to 190 does.', {
    above: 80,
    below: 100,
  }),
  inside: conditionKey(
    z
      .strictObject({ x: span.optional(), y: span.optional(), z: span.optional() })
      .refine(hasKeys, { error: 'Give x, y or z.', ...ONLY_IF_VALID }),
    'The true position is in this box. An axis that is left out is free.',
    { x: [-2, 2], y: [-2, 2] },
  ),
  near: conditionKey(
    z.strictObject({ at: point, within: metres.prefault(0.3) }),
    'The true position is this close to a point. Without z, the height does not count.',
    { at: [2, 0], within: 0.4 },
  ),
  stateBits: conditionKey(stateBits, 'These bits of the navdata state word are set or clear.', { vbatLow: true }),
  config: conditionKey(
    configValues.refine(hasKeys, 'Name a key and its value.'),
    'These configuration keys have these values.',
    { 'control:altitude_max': 2000 },
  ),
  acknowledged: conditionKey(
    z.boolean(),
    'The client has repeated the write that withholdAck left unacknowledged, and got an ACK for it.',
    true,
  ),
  command: conditionKey(commandPattern, 'The drone has accepted such a command since the wait began.', 'land'),
  finding: conditionKey(
    z.enum(FINDING_CODES),
    'The client has caused this finding since the wait began.',
    'watchdog-gap',
  ),
  event: conditionKey(z.enum(EVENT_TYPES), 'An event of this type has happened since the wait began.', 'client'),
  for: conditionKey(duration, 'The rest of the condition has held without a break for this long.', '2s'),
};

type ConditionKeys = z.ZodObject<typeof CONDITION_KEYS>;

/** A condition on a drone. It holds when all of its keys hold. */
export type Condition = z.input<ConditionKeys> & { not?: Condition; any?: Condition[] };
/** A condition after parsing: quantities are numbers in the units of quantities.ts. */
export type ParsedCondition = z.output<ConditionKeys> & { not?: ParsedCondition; any?: ParsedCondition[] };

const nested: z.ZodType<ParsedCondition, Condition> = z.lazy(() => conditionSchema);

const conditionObject = z.strictObject(
  {
    ...CONDITION_KEYS,
    not: conditionKey(nested, 'This condition does not hold.', { flight: 'landed' }),
    any: conditionKey(z.array(nested).min(1), 'At least one of these holds.', [
      { command: 'land' },
      { command: 'hover' },
    ]),
  },
  { error: ({ code }) => (code === 'invalid_type' ? 'Give a condition, as in { flight: hovering }.' : undefined) },
);

const testsSomething = ({ for: _, because: __, ...tests }: { for?: unknown; because?: unknown }): boolean =>
  hasKeys(tests);
const NOTHING_TO_TEST = { error: 'Give something to test, as in { flight: hovering }.', ...ONLY_IF_VALID };

export const conditionSchema: z.ZodType<ParsedCondition, Condition> = conditionObject
  .refine(testsSomething, NOTHING_TO_TEST)
  .meta({ id: 'Condition' });

/** One entry of a scenario's `always` or `never` list. */
export const ruleSchema = conditionObject
  .extend({ because: z.string().optional().describe('Told when this rule is broken: why it matters, or the cure.') })
  .refine(testsSomething, NOTHING_TO_TEST)
  .meta({ id: 'Rule' });
