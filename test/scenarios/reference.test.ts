import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { jsonSchemaOf } from '../../scenarios/support/json-schema.ts';
import { actionSchema } from '../../scenarios/vocabulary/actions.ts';
import { conditionSchema } from '../../scenarios/vocabulary/conditions.ts';
import { untimedEventSchema } from '../../scenarios/vocabulary/events.ts';
import { FINDING_CODES } from '../../scenarios/vocabulary/findings.ts';
import { expectGenerated, table } from '../support/generated-docs.ts';

const code = (value) => `\`${value}\``;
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
const AMOUNTS = { ms: 'time', '%': 'percentage', m: 'length', 'm/s': 'speed', deg: 'angle', 'kbit/s': 'rate' };
const amountOf = (schema) => schema.anyOf?.some(({ pattern }) => pattern) && AMOUNTS[schema['x-unit']];
const choicesOf = (schema) => (schema.anyOf && !amountOf(schema) ? schema.anyOf.flatMap(choicesOf) : [schema]);
const isStateBits = ({ properties }) => properties?.vbatLow !== undefined;

function typeOf(schema) {
  const { $ref, anyOf, type, items, prefixItems, properties, minimum, maximum } = schema;
  if (amountOf(schema)) return amountOf(schema);
  if ($ref) return 'condition';
  if (isStateBits(schema)) return '[state bits](../drone/navdata.md) by name, each true or false';
  if (schema.enum?.includes(FINDING_CODES[0])) return 'the code of a [finding](findings.md)';
  if (schema.enum || 'const' in schema) return (schema.enum ?? [schema.const]).map(code).join(', ');
  if (anyOf) {
    const types = [...new Set(choicesOf(schema).map(typeOf))];
    return types.map((each) => (each === `list of ${types[0]}` ? 'a list of these' : each)).join('; or ');
  }
  if (prefixItems)
    return `[${prefixItems.map((item, index) => `${index < schema.minItems ? '' : 'optional '}${typeOf(item)}`).join(', ')}]`;
  if (items) return `list of ${typeOf(items)}`;
  if (properties) return code(`{ ${Object.keys(properties).join(', ')} }`);
  const words = { boolean: 'true or false', string: 'text', integer: 'whole number', object: 'keys and values' };
  const from = minimum > -Number.MAX_SAFE_INTEGER ? ` from ${minimum}` : '';
  const to = maximum < Number.MAX_SAFE_INTEGER ? ` to ${maximum}` : '';
  return `${[type]
    .flat()
    .map((each) => words[each] ?? each)
    .join(', ')}${from}${to}`;
}

/** Every field at any depth, by its path. */
function fieldRows(schema, prefix = '') {
  const { properties = {}, required = [] } =
    choicesOf(schema).find((each) => each.properties && !isStateBits(each)) ?? {};
  return Object.entries(properties).flatMap(([name, field]) => [
    [
      code(prefix + name),
      typeOf(field),
      'default' in field ? code(flow(field.default)) : required.includes(name) ? 'required' : '',
      field.description ?? '',
    ],
    ...fieldRows(field, `${prefix}${name}.`),
  ]);
}

const examplesOf = (name, { examples }) => examples.map((example) => flow({ [name]: example }).slice(2, -2));

function entry([name, schema], level) {
  const rows = fieldRows(schema);
  const takes = rows.length > 0 && !schema.anyOf ? '' : ` Takes: ${typeOf(schema)}.`;
  return [
    `${level} ${code(name)}`,
    `${schema.description}${takes}`,
    ...(rows.length > 0 ? [table(['Field', 'Value', 'Default', 'Meaning'], rows)] : []),
    ['```yaml', ...examplesOf(name, schema), '```'].join('\n'),
  ].join('\n\n');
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
  const events = jsonSchemaOf(untimedEventSchema).oneOf.map(
    ({ description, required, properties: { type, ...fields } }) => [
      code(type.const),
      description,
      Object.entries(fields)
        .map(([name, field]) => `${code(name)}${required.includes(name) ? '' : ' (optional)'}: ${typeOf(field)}`)
        .join('<br>'),
    ],
  );
  await expectGenerated('reference/actions.md', {
    actions: groups
      .flatMap((group) => [
        `### ${GROUPS[group] ?? group}`,
        ...actions.filter(([, schema]) => schema['x-group'] === group).map((action) => entry(action, '####')),
      ])
      .join('\n\n'),
    conditions: keysOf(conditionSchema)
      .map((condition) => entry(condition, '###'))
      .join('\n\n'),
    events: table(['Type', 'Meaning', 'Fields'], events),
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
