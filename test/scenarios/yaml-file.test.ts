import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { YamlFile } from '../../scenarios/files/yaml-file.ts';
import { checkValue } from '../../scenarios/support/check-value.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { scratchFolder } from '../support/scratch.ts';

const thing = z.strictObject({ at: z.array(z.number()).optional(), height: z.number().optional() });
const schema = z.strictObject({ name: z.string().optional(), things: z.array(thing).optional() });

function read(content) {
  const file = join(scratchFolder(), 'a.yaml');
  writeFileSync(file, content);
  return new YamlFile(file).check(schema);
}

const TEXT = 'name: café\nthings:\n  - at: [1.5, 2]\n    height: 3\n';
const DATA = { name: 'café', things: [{ at: [1.5, 2], height: 3 }] };
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    'a byte-order mark': `\ufeff${TEXT}`,
    'UTF-16LE': utf16(TEXT),
    'UTF-16BE': utf16(TEXT).swap16(),
    'UTF-16LE and a mark': utf16(`\ufeff${TEXT}`),
    'UTF-16BE and a mark': utf16(`\ufeff${TEXT}`).swap16(),
    CRLF: TEXT.replaceAll('\n', '\r\n'),
    CR: TEXT.replaceAll('\n', '\r'),
    tabs: TEXT.replaceAll('  ', '\t'),
    'tabs, and spaces to align': TEXT.replace(/^ {2}/gm, '\t'),
    'no-break spaces': TEXT.replaceAll(' ', '\u00a0'),
    'document markers': `---\n${TEXT}---\n`,
    'compact JSON': JSON.stringify(DATA),
    'JSON and tabs': JSON.stringify(DATA, null, '\t'),
    'a merge': 'name: café\nthings: [{ height: 3, <<: { at: [1.5, 2], height: 9 } }]',
  }),
)('a file with %s reads the same', (_, content) => {
  expect(read(content)).toEqual(DATA);
});

const laughs = Array.from({ length: 9 }, (_, level) => `&a${level + 1} [${`*a${level}, `.repeat(9)}]`);

test.each([
  [':3: things[0].height cannot be "1,5". Write a decimal point', '\nthings:\n- height: 1,5'],
  [':2: this looks like a decimal comma', 'things:\n- at: [1,5, 2]'],
  [':2: this looks like a decimal comma', 'things:\n- { height: 1,5 }'],
  [':1: things[0].height cannot be "2 m". Give a bare number', 'things: [{ height: 2 m }]'],
  [
    ':1: things[0].hieght is not a known key. Did you mean height? The keys here are at, height.',
    'things: [hieght: 2]',
  ],
  [':2: name is a duplicate key', '{"name": "a",\n"name": "b"}'],
  [':1: these are typographic quotes', 'name: “yard”'],
  [':2: a second YAML document starts here', 'name: a\n---\nname: b'],
  [':2: this is not UTF-8, but perhaps a legacy code page', Buffer.from('\nname: café', 'latin1')],
  [':1: a character here was lost', 'name: caf\ufffd'],
  [':1: this has control characters', 'PK\x03\x04'],
  [':3: this line is indented with a tab, and others with spaces', 'things:\n  - height: 1\n\t- height: 2'],
  [':1: a backslash in double quotes', 'name: "C:\\Users\\me"'],
  [':2: a bare # starts a comment. Put the value in quotes', 'things:\n  - { at: [1], color: #ff0000 }\n\nname: a\n'],
  [':2: this is not valid YAML', '# { color: #ff0000 }\nname: ]'],
  [':1: a second colon here starts another key. Put text that has a colon in quotes', 'name: Do this: land now'],
  [':1: this is not valid YAML (Nested mappings', 'name: a\n  things: []'],
  [':1: this key runs into its value. Add a space after the colon.', 'name:a\nthings: []'],
  [':1: this is a Markdown code fence', '```yaml\nname: a\n```'],
  [':1: this is not how YAML writes a comment', '// mine\nname: a'],
  [':1: this is nested over 32 levels', `${'- '.repeat(33)}1`],
  [':3: this is nested over 32 levels', `a: 1\nb: 2\nc: ${'['.repeat(1e6)}`],
  [':1: this makes over 100000 values', `[&a0 1, ${laughs.join(', ')}]`],
  [': this is over the limit of 2 MiB', '#'.repeat(2 ** 21 + 1)],
])('refused with a.yaml%s', (message, content) => {
  expect(() => read(content)).toThrow(UsageError);
  expect(() => read(content)).toThrow(`a.yaml${message}`);
});

test('ten problems are shown, and the rest counted', () => {
  expect(() => read(`things:\n${'- 1\n'.repeat(12)}`)).toThrow(/:11: things\[9\] cannot be 1.*\nAnd 2 more\.$/);
});

test("a program's value gets the same words, with a path for the line", () => {
  expect(checkValue(DATA, schema, 'options')).toEqual(DATA);
  expect(() => checkValue({ hieght: 2 }, z.union([z.string(), thing]), 'options')).toThrow(
    new UsageError('options.hieght is not a known key. Did you mean height? The keys here are at, height.'),
  );
});
