import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replay, UsageError } from '../../../emulator/index.ts';
import { CONFIG_KEYS } from '../../../protocol/config/keys.ts';
import { effort } from '../../robustness/fuzzing.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { altered, fileOf, linesOf, scratchFile, textOf, VERSION_1 } from './recordings.ts';

const whole = readFileSync(VERSION_1);
const header = textOf(linesOf(VERSION_1).slice(0, 2));
const withEntries = (text) => fileOf(`${header}${text}\n`);
const withSetup = (change) => altered(VERSION_1, (lines) => change(lines[1]));
const withSettings = (settings) => withSetup((setup) => Object.assign(setup.settings, settings));
const nested = `${'['.repeat(50_000)}${']'.repeat(50_000)}`;

const REFUSALS = {
  'no file': [() => scratchFile(), /Cannot read .*ENOENT/],
  'a folder': [scratchFolder, /not a recording|Cannot read/],
  'an empty file': [() => fileOf(''), /not a recording/],
  'a packed file': [() => fileOf(gzipSync(whole)), /not a recording.*unpacked/],
  'half a header': [() => fileOf(whole.subarray(0, 200)), /line 2\. It ends before the flight begins/],
  'a later format': [() => altered(VERSION_1, (lines) => (lines[0].version = 4)), /format version 4.*Upgrade/],
  'a world file to read': [() => withSettings({ world: VERSION_1 }), /no option world/],
  'a scenario file to read': [() => withSettings({ scenario: VERSION_1 }), /no option scenario/],
  'an image': [
    () => withSetup(({ world }) => Object.assign(world.images, { a: VERSION_1 })),
    /images\.a.*must be a data URL/,
  ],
  'too many drones': [() => withSettings({ drones: 1e6 }), /drones cannot be 1000000/],
  'too many things': [
    () => withSetup(({ world }) => world.boxes.push(...Array(1999).fill(world.boxes[0]))),
    /2000 things/,
  ],
  'a configuration too few': [() => withSetup(({ configurations }) => configurations.pop()), /one configuration for/],
  'an escape sequence': [() => withSettings({ '\x1b[2J': 1 }), /no option \\x1b\[2J/],
  'deep settings': [() => fileOf(header.replace('"seed":', `"set":{"a":${nested}},"seed":`)), /line 2/],
  'a deep configuration': [() => fileOf(header.replace('"common":{', `"common":{"a":${nested},`)), /line 2/],
  'a deep action': [() => withEntries(`[0,"action",1,{"shove":${nested}}]`), /line 3/],
  'a long line': [() => withEntries(' '.repeat(4 * 2 ** 20 + 1)), /line 3\. A line has at most 4194304 bytes/],
  'a line of many values': [() => withEntries(`[0,"action",1,[${'{},'.repeat(1e6)}0]]`), /and 60000 values/],
  'a line that is no JSON': [() => withEntries('[0,"time"]\n[5,'), /line 4\. It is not JSON/],
  'an unknown entry': [() => withEntries('[0,"constructor"]'), /no known kind/],
  'a century in one line': [() => withEntries('[3155760000000,"time"]'), /not within the 1000 ms/],
  'time that goes back': [() => withEntries('[10,"time"]\n[5,"time"]'), /not within the 1000 ms/],
  'time between ticks': [() => withEntries('[7,"time"]'), /cannot be 7/],
  'a drone too many': [() => withEntries('[0,"navdata",3,0]'), /no drone 3/],
  'a wrong action': [() => withEntries('[0,"action",1,{"battery":500}]'), /line 3\. action\.battery cannot be 500/],
  'more after the end': [() => fileOf(`${whole}[2700,"time"]\n`), /after the end/],
};

test.each(Object.keys(REFUSALS))('%s is refused', async (name) => {
  const [make, message] = REFUSALS[name];
  const error = await replay(make()).catch((error) => error);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(message);
});

test.skipIf(process.platform === 'win32')('a pipe is refused without waiting for it', async () => {
  const pipe = scratchFile();
  execFileSync('mkfifo', [pipe]);
  await expect(replay(pipe)).rejects.toThrow(/not a recording/);
});

test('line ends of Windows do no harm', async () => {
  expect(await replay(fileOf(whole.toString().replaceAll('\n', '\r\n')))).toEqual(await replay(VERSION_1));
});

/** Every damaged file is replayed or refused in one plain line, and both happen. */
async function fuzz(damaged) {
  const seen = new Set();
  const exports = { csv: scratchFile('flight.csv'), pcap: scratchFile('flight.pcap') };
  const property = fc.asyncProperty(damaged, async (content) => {
    const refusal = await replay(fileOf(content), exports).then(
      () => undefined,
      (error) => (error instanceof UsageError ? error : Promise.reject(error)),
    );
    if (refusal) expect(refusal.message).toMatch(/^\P{Cc}{1,1500}$/u);
    seen.add(refusal ? 'refused' : 'replayed');
  });
  await fc.assert(property, effort(100, 6));
  expect([...seen].sort()).toEqual(['refused', 'replayed']);
}

/** Without its quiet end, which would only take time. */
const flown = linesOf(VERSION_1).filter((line) => !(line[0] > 400));

test('fuzzed bytes', () => {
  const bytes = Buffer.from(textOf(flown));
  const patch = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.stringMatching(/^[-\d"e.,[\]{}\n]{0,3}$/).map((text) => Buffer.from(text)),
  );
  const place = fc.noBias(fc.nat(bytes.length));
  return fuzz(
    fc
      .tuple(place, fc.nat(3), patch)
      .map(([at, cut, put]) => Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + cut)])),
  );
});

test('fuzzed values', () => {
  const pathsOf = (value) =>
    typeof value === 'object' && value !== null
      ? Object.keys(value).flatMap((key) => [[key], ...pathsOf(value[key]).map((path) => [key, ...path])])
      : [];
  const awkward = [0, -1, 2, 0.5, 1e-300, 500, -500, 65_536, 2 ** 53, 1e308, '', '__proto__', '\x1b[2J', '1e99', null];
  const value = fc.oneof(
    { arbitrary: fc.constantFrom(...awkward), weight: 3 },
    { arbitrary: fc.jsonValue({ maxDepth: 2 }), weight: 1 },
  );
  return fuzz(
    fc.tuple(fc.noBias(fc.constantFrom(...pathsOf(flown))), value).map(([path, put]) => {
      const lines = structuredClone(flown);
      path.slice(0, -1).reduce((within, key) => within[key], lines)[path.at(-1)] = put;
      return textOf(lines);
    }),
  );
});

test('fuzzed configurations', () => {
  const key = fc.noBias(fc.constantFrom(...CONFIG_KEYS['2.4.8']));
  const text = fc.constantFrom('-1', '0', '99', '2147483647', '-2147483648', '1e38', 'TRUE', '', 'ffffffff', '1,2,3');
  return fuzz(
    fc.array(fc.tuple(key, text), { minLength: 1, maxLength: 3 }).map((writes) => {
      const lines = structuredClone(flown);
      const [stores] = lines[1].configurations;
      for (const [{ name, category }, value] of writes) {
        for (const store of category === 'common' ? [stores.common] : Object.values(stores[category]))
          store[name] = value;
      }
      return textOf(lines);
    }),
  );
});
