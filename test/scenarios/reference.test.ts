import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { jsonSchemaOf } from '../../scenarios/support/json-schema.ts';
import { actionSchema } from '../../scenarios/vocabulary/actions.ts';
import { conditionSchema } from '../../scenarios/vocabulary/conditions.ts';
import { EVENT_TYPES, untimedEventSchema } from '../../scenarios/vocabulary/events.ts';
import { FINDING_CODES } from '../../scenarios/vocabulary/findings.ts';
import { code, expectGenerated, list } from '../support/generated-docs.ts';

const flow = (value) =>
  stringify(value, { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 })
    .trim()
    .replaceAll('{', '{ ')
    .replaceAll('}', ' }');

function keysOf(declaration) {
  const schema = jsonSchemaOf(declaration);
  return Object.entries((schema.$ref ? schema.$defs[schema.$ref.split('/').at(-1)] : schema).properties);
}

/** By the first of an amount's units, which is that of a bare number. */
const AMOUNTS = {
  ms: 'time',
  '%': 'percentage',
  m: 'length',
  'm/s': 'speed',
  deg: 'angle',
  'kbit/s': 'rate',
  MB: 'size',
};
const amountOf = (schema) => schema.anyOf?.some(({ pattern }) => pattern) && AMOUNTS[schema['x-unit']];
const choicesOf = (schema) => (schema.anyOf && !amountOf(schema) ? schema.anyOf.flatMap(choicesOf) : [schema]);
const isCommand = (schema) => choicesOf(schema)[0].enum?.includes('PCMD');
const isStateBits = ({ properties }) => properties?.vbatLow !== undefined;

/** The values that a schema takes, where an example cannot show them. */
function valuesOf(schema) {
  const { minimum, maximum } = schema;
  if (isCommand(schema)) return 'a [command](#naming-a-command)';
  if (isStateBits(schema)) return 'any [state bits](../drone/navdata.md#state-bits)';
  if (schema.enum?.includes(FINDING_CODES[0])) return 'the code of a [finding](findings.md)';
  if (schema.enum?.includes(EVENT_TYPES[0])) return 'the type of an [event](#events)';
  if (maximum < Number.MAX_SAFE_INTEGER && !amountOf(schema)) return `${minimum} to ${maximum}`;
  const words = choicesOf(schema).flatMap((choice) => choice.enum ?? []);
  return words.map(code).join(', ');
}

function fieldLine(name, field, isRequired) {
  const values = valuesOf(field) || (amountOf(field) ?? '');
  const fallback = isRequired ? 'required' : 'default' in field ? `default ${code(flow(field.default))}` : '';
  const facts = [values, fallback].filter(Boolean).join('; ');
  return `  - ${code(name)}${facts && ` (${facts})`}${field.description ? `: ${field.description}` : ''}`;
}

const examplesOf = (name, { examples }) => examples.map((example) => flow({ [name]: example }).slice(2, -2));

function entry([name, schema]) {
  const object = isCommand(schema)
    ? undefined
    : choicesOf(schema).find((each) => each.properties && !isStateBits(each));
  // The page explains `above` and `below` once, and the example of `inside` shows its axes.
  const fields = Object.entries(object?.properties ?? {})
    .filter(([field]) => !['above', 'below', 'x', 'y', 'z'].includes(field))
    .map(([field, each]) => fieldLine(field, each, object.required?.includes(field)));
  const values = object || name === 'undo' ? '' : valuesOf(schema);
  const head = `**${code(examplesOf(name, schema)[0])}** ${schema.description}${values && ` Takes ${values}.`}`;
  return [head, ...fields].join('\n');
}

const GROUPS = {
  drone: 'Drone',
  sensors: 'Sensors',
  world: 'World',
  link: 'Link',
  data: 'Bad data',
  undefined: 'Ending an action',
};

test('the reference has every action, condition and event', async () => {
  const actions = keysOf(actionSchema);
  const groups = [...new Set(actions.map(([, schema]) => schema['x-group']))];
  const events = jsonSchemaOf(untimedEventSchema).oneOf.map(({ description, properties: { type, ...fields } }) => {
    const names = Object.entries(fields)
      .map(([name, field]) => `${code(name)}${field.enum?.length < 6 ? `: ${valuesOf(field)}` : ''}`)
      .join('; ');
    return `**${code(type.const)}**${names && ` (${names})`}: ${description}`;
  });
  await expectGenerated('reference/actions.md', {
    actions: groups
      .flatMap((group) => [
        `### ${GROUPS[group] ?? group}`,
        list(actions.filter(([, schema]) => schema['x-group'] === group).map(entry)),
      ])
      .join('\n\n'),
    conditions: list(keysOf(conditionSchema).map(entry)),
    events: list(events),
  });
});

test.each([
  ['action', actionSchema, { battery: 15 }],
  ['condition', conditionSchema, { flight: 'landed' }],
])('each example of an %s is valid as it is printed', (_, declaration, somethingThatLasts) => {
  for (const [name, schema] of keysOf(declaration)) {
    for (const example of examplesOf(name, schema)) {
      const written = { ...(name === 'for' && somethingThatLasts), ...parse(example) };
      expect(declaration.safeParse(written).error, example).toBeUndefined();
    }
  }
});
