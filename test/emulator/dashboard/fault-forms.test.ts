import { describe, expect, test } from 'vitest';
import { formsOf, summaryOf, unitOf } from '../../../emulator/dashboard/panels/fault-forms.ts';
import { jsonSchemaOf } from '../../../scenarios/support/json-schema.ts';
import { actionSchema, VERB_NAMES } from '../../../scenarios/vocabulary/actions.ts';

const schema = jsonSchemaOf(actionSchema);
const declared = schema.$defs?.Action ?? schema;
const formFor = (verb) => formsOf(declared).find((form) => form.verb === verb);

/** The form's first example, with some entries changed by their labels. */
const entriesWith = (form, changes) => form.fields.map(({ label }, index) => changes[label] ?? form.examples[0][index]);

describe.each(VERB_NAMES)('the controls of %s', (verb) => {
  const form = formFor(verb);
  const { examples, properties, anyOf } = declared.properties[verb];

  test('can express each of its examples', () => {
    expect(form.examples.map((entries) => actionSchema.parse(form.toAction(entries)))).toEqual(
      examples.map((example) => actionSchema.parse({ [verb]: example })),
    );
  });

  test('reach each of its keys', () => {
    const offered = form.fields.flatMap(({ path, options }) => path[1] ?? options);
    expect(offered).toEqual(expect.arrayContaining(Object.keys(properties ?? anyOf?.[0].properties ?? {})));
  });

  test('have a title, a label of their own each, and a unit for each number', () => {
    expect(form.title).toMatch(/^[A-Z]/);
    expect(new Set(form.fields.map(({ label }) => label).filter(Boolean)).size).toBe(form.fields.length);
    const lackUnit = form.fields.filter((field) => field.kind === 'number' && !unitOf(field, form, form.examples[0]));
    expect(lackUnit.map(({ label }) => label)).toEqual([]);
  });
});

test.each([
  ['battery', { 'Battery charge': '0.5' }, '0.5%'],
  ['clockOffset', { Navdata: '', Video: '2' }, { video: '2s' }],
  ['usbKey', { Free: '50' }, { free: '50MB' }],
  ['motor', { Motor: '3', Power: '' }, { number: 3 }],
  ['motor', { Motor: 'all' }, { number: 'all', power: '80%' }],
  ['stateBits', { Bit: 'flying', Value: '0' }, { flying: false }],
  ['place', { z: '', Yaw: '', Hold: 'true' }, { at: ['1m', '0m'], hold: true }],
  ['link', { Loss: '', Latency: '' }, {}],
])('%s with the entries %o is %o', (verb, changes, value) => {
  const form = formFor(verb);
  expect(form.toAction(entriesWith(form, changes))).toEqual({ [verb]: value });
});

test.each([
  ['wind', {}, 'speed 2 m/s, from 90°, gusts 0.5 m/s'],
  ['sensor', { Sensor: 'barometer', Fault: 'step', Size: '40' }, 'barometer, step, size 40 Pa'],
  ['link', { Direction: 'up', Loss: '', Blackout: 'true' }, 'direction up, latency 80 ms, blackout'],
])('the summary of %s says what would be injected', (verb, changes, summary) => {
  const form = formFor(verb);
  expect(summaryOf(form, entriesWith(form, changes))).toBe(summary);
});
