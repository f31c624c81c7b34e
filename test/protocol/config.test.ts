import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeDump, decodeIdList, encodeDump, encodeIdList } from '../../protocol/config/dump.ts';
import { applicationId, crc32Id, DEFAULT_ID, profileId } from '../../protocol/config/ids.ts';
import { CONFIG_KEYS } from '../../protocol/config/keys.ts';
import { normaliseValue } from '../../protocol/config/values.ts';
import { hasShared, readShared } from '../support/shared.ts';

const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');
const defaultsOf = (firmware) => new Map(CONFIG_KEYS[firmware].map(({ name, defaultText }) => [name, defaultText]));

test.each([
  ['2.4.8', 138],
  ['2.3.3', 104],
  ['2.1.18', 103],
  ['1.7.4', 96],
])('firmware %s has %i keys, each with a default in printed form', (firmware, count) => {
  expect(CONFIG_KEYS[firmware]).toHaveLength(count);
  expect(defaultsOf(firmware).size).toBe(count);
  expect(defaultsOf(firmware).get('general:num_version_soft')).toBe(firmware);
  for (const { type, defaultText } of CONFIG_KEYS[firmware])
    expect(normaliseValue(type, defaultText)).toBe(defaultText);
});

describe.skipIf(!hasShared)('listings of real drones', () => {
  const listing = () => JSON.parse(readShared('spec/config-keys.json'));
  const toKey = ({ key, type, access = expect.any(String), category, default: defaultText, volatile = false }) => {
    const categories = { appli: 'application', user: 'profile' };
    return { name: key, type, access, category: categories[category] ?? category, defaultText, volatile };
  };

  test('2.3.3', () => expect(CONFIG_KEYS['2.3.3']).toEqual(listing().keys.map(toKey)));

  test('2.4.8', () => {
    const { keys, firmware248 } = listing();
    const changed = keys.map((key) => ({ ...key, default: firmware248.overrides[key.key] ?? key.default }));
    // The listing guesses at these two keys. We assume that a reboot forgets a waypoint, as it does a flying mode.
    const added = firmware248.added.map((key) => ({ ...key, volatile: key.key.startsWith('control:flying_camera_') }));
    expect(new Set(CONFIG_KEYS['2.4.8'])).toEqual(new Set([...changed, ...added].map(toKey)));
  });

  test('1.7.4', () => {
    const { keys, firmware174 } = listing();
    const complete = firmware174.map((entry) => ({ ...keys.find(({ key }) => key === entry.key), ...entry }));
    expect(CONFIG_KEYS['1.7.4']).toEqual(complete.map(toKey));
  });

  test("2.1.18 has the keys of the guide's listing", () => {
    const [example] = /Listing 8\.1: Example.*?\n8\.2\.1/s.exec(readShared('spec/guide.txt').toString());
    expect([...defaultsOf('2.1.18').keys()]).toEqual(example.match(/^[a-z]+:\w+$/gm));
  });

  test('values are printed as in the settings file of a 2.3.3', () => {
    const stored = new Map(
      [...latin1(readShared('captures/wire/config-2.3.3.ini')).matchAll(/^(\w+) += (.*)$/gm)].map((row) =>
        row.slice(1),
      ),
    );
    const keys = CONFIG_KEYS['2.3.3'].map(({ name, type }) => [type, stored.get(name.split(':')[1])]);
    const found = keys.filter(([, text]) => text !== undefined);
    expect(found).toHaveLength(stored.size - 1); // The dump has no travelling_mode.
    for (const [type, text] of found) expect(normaliseValue(type, text)).toBe(text);
  });
});

// The printed floats are what C's printf gives.
test.each([
  ['int', '-12.9mm', '-12'],
  ['int', ' 0x1F', '31'],
  ['int', '010', '8'],
  ['int', '09', '0'],
  ['int', '-0', '0'],
  ['int', '99999999999', '2147483647'],
  ['int', 'TRUE', undefined],
  ['bool', 'yes', 'TRUE'],
  ['bool', '0', 'FALSE'],
  ['bool', 'on', undefined],
  ['float', '700', '7.0000000e+02'],
  ['float', '0.3', '3.0000001e-01'],
  ['float', '1.00390625', '1.0039062e+00'],
  ['float', '1.01171875', '1.0117188e+00'],
  ['float', '-0', '-0.0000000e+00'],
  ['float', '1e39', undefined],
  ['float', '', undefined],
  ['double', '48.1', '4.8100000000000001e+01'],
  ['double', '4631107791820423168', '4.2000000000000000e+01'],
  ['double', '-4592264245034352640', '-4.2000000000000000e+01'],
  ['double', '9221120237041090560', undefined],
  ['string', 'a\r\nb\0\u010a\xc3\x89', 'ab?\xc3\x89'],
  ['string', 'x'.repeat(200), 'x'.repeat(127)],
  ['vec2', '{1 -2}', '{ 1.0000000e+00 -2.0000000e+00 }'],
  ['vec3', '{ 1 2 }', undefined],
])('normalises %s %j', (type, text, printed) => {
  expect(normaliseValue(type, text)).toBe(printed);
});

describe('the dump', () => {
  test('of 2.3.3 is 3597 bytes by default', () => {
    expect(encodeDump(defaultsOf('2.3.3'))).toHaveLength(3597);
  });

  test('keeps empty values, separators in values and high bytes', () => {
    const entries = new Map(Object.entries({ 'a:b': '', 'c:d': 'x = \xff' }));
    expect(latin1(encodeDump(entries))).toBe('a:b = \nc:d = x = \xff\n\0');
    expect(decodeDump(encodeDump(entries))).toEqual(entries);
  });

  test('gains no line from any value', () => {
    const unit = fc.oneof(fc.constantFrom('\n', '\r', '\0', '\u010a', '\u0100'), fc.string({ unit: 'binary' }));
    fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        const printed = normaliseValue('string', text);
        expect([...decodeDump(encodeDump([['a:b', printed]]))]).toEqual([['a:b', printed]]);
      }),
      { seed: 1 },
    );
    expect(() => encodeDump([['a:b', 'x\nc:d = y']])).toThrow(/control character/);
  });

  test('is refused if incomplete or malformed', () => {
    expect(() => decodeDump(Buffer.from('a:b = 1\n'))).toThrow(/incomplete/);
    expect(() => decodeDump(Buffer.from('[general]\n\0'))).toThrow(/lacks " = "/);
  });
});

test('the id list has the form that the SDK reads', () => {
  const list = {
    application: [{ id: 'e182b69b', description: 'ardrone_driver' }],
    profile: [],
    session: [{ id: '1a2b3c4d', description: 'One, two' }],
  };
  const bytes = encodeIdList(list);
  expect(latin1(bytes)).toBe('[applis]\re182b69b,ardrone_driver\r[profiles]\r[sessions]\r1a2b3c4d,One, two\r\0');
  expect(decodeIdList(bytes)).toEqual(list);
  expect(() => decodeIdList(Buffer.from('[applis]\n\0'))).toThrow(/heading/);
});

test("ids are the SDK's", () => {
  expect(crc32Id('123456789')).toBe('cbf43926');
  expect(applicationId('ardrone_driver')).toBe('e182b69b');
  expect(applicationId('com.parrot.freeflight', '1.7')).toBe('73ead67e');
  expect(profileId('')).toBe(DEFAULT_ID);
});
