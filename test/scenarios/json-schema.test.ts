import { expect, test } from 'vitest';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { scenarioSchema } from '../../scenarios/runner/schema.ts';
import { fileSchemaOf, jsonSchemaOf } from '../../scenarios/support/json-schema.ts';
import { worldSchema } from '../../scenarios/world-model/schema.ts';

// `npm test -- -u` rewrites the files.
test.each([
  ['scenario', scenarioSchema],
  ['world', worldSchema],
])('the JSON Schema of a %s file is current', async (kind, schema) => {
  const json = { title: `An ardrone-emulator ${kind}`, ...fileSchemaOf(schema) };
  await expect(`${JSON.stringify(json, null, 2)}\n`).toMatchFileSnapshot(
    packageFile('scenarios', 'schemas', `${kind}.json`),
  );
});

test('an amount keeps its spellings and its examples', () => {
  const { battery } = jsonSchemaOf(scenarioSchema).properties.steps.items.properties;
  expect(battery.examples).toEqual(['15%']);
  expect(['15%', '15 %', '15 s'].map((text) => new RegExp(battery.anyOf[1].pattern).test(text))).toEqual([
    true,
    true,
    false,
  ]);
});
