import { fork } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { MAX_DATAGRAMS_PER_S } from '../../emulator/network/datagram-limit.ts';
import { packageFile } from '../../scenarios/files/package-file.ts';
import { scratchFolder } from '../support/scratch.ts';

const HEAP_MB = 256;
/** Each takes under 2 s of CPU. What is quadratic takes minutes. */
const PATIENCE_MS = 60_000;

let child = null;
afterAll(() => void child?.kill('SIGKILL'));

/** What a probe of limits-probes.mjs tells. They share a process for as long as it lives. */
function probe(name, ...args) {
  if (!child?.connected) {
    child = fork(packageFile('test/robustness/limits-probes.mjs'), { execArgv: [`--max-old-space-size=${HEAP_MB}`] });
  }
  const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
  return new Promise((resolve, reject) => {
    child
      .removeAllListeners('exit')
      .once('exit', (status, signal) => reject(new Error(`It ended: ${signal ?? status}`)));
    child.once('message', resolve).send({ name, args, scratch: scratchFolder() });
  }).finally(() => clearTimeout(timer));
}

const FACTORS = { MiB: 2 ** 20, million: 1e6 };
const rows = readFileSync(packageFile('docs/reference/limits.md'), 'utf8').matchAll(/^\| (.+?) \| ([\d,]+) ?(\w*)/gm);
const {
  'Datagrams from one sender to one port': datagramRate,
  'One step of the clock': stepMs,
  ...STATED
} = Object.fromEntries(
  [...rows].map(([, name, digits, unit]) => [name, Number(digits.replaceAll(',', '')) * (FACTORS[unit] ?? 1)]),
);

const LOST = /some are lost/;
const REFUSALS = {
  'AT datagram': /datagram-too-long/,
  'Connections to one TCP port': /closed/,
  'Configuration string': LOST,
  'Session, profile or application ids': /too-many-stores/,
  'FTP line': /^500 .*too long/,
  'FTP path': /^550 A path has at most/,
  'FTP path depth': /^550 A path has at most/,
  'FTP storage': /^552 .*delete some files/,
  'FTP files and directories': /^552 .*delete some/,
  'HTTP connections': /closed/,
  'HTTP body': /^413 .*bytes at most/,
  'HTTP body values': /^413 .*values at most/,
  'HTTP body nesting': /^400 .*nested over/,
  'HTTP body, nesting depths of all values added up': /^400 .*add up to over/,
  'Side of a snapshot': /^400 /,
  'Scenario or world file': /over the limit of 2 MiB/,
  'YAML nesting': /a\.yaml:1: this is nested over/,
  'YAML values': /makes over \d+ values/,
  'YAML, nesting depths of all values added up': /add up to over/,
  'YAML tokens': /makes over \d+ words/,
  'YAML text': /MiB of text/,
  'Objects in a world': /\d+ things/,
  'Pairs of material and colour': /pairs of material and colour/,
  'Coordinates and lengths': /at\[0\] cannot be .* Use at most/,
  'Wind and gusts in a world': /speed cannot be .* Use at most/,
  'Images in a world': /different images/,
  'Image file': /MiB\. Scale it down/,
  'Image size': /million\. Scale it down/,
  'Scenario steps': /steps .* Use at most/,
  'Scenario rules of one kind': /never .* Use at most/,
  Drones: /drones cannot be/,
  'Active faults of one drone': /faults are active already/,
  'Line of a recording': /line 3\. A line has at most/,
  'Values in a line of a recording': /line 3\. A line has at most/,
  'Time between entries of a recording': /line 3\. .*not within/,
  'File of a state folder': /it is over \d+ MiB/,
  'Values in a file of a state folder': /it has over \d+ values/,
  'PaVE payload': LOST,
  'Remembered events': LOST,
  'Remembered commands': LOST,
  'Findings with one code': LOST,
};

test('every limit in the manual is tried', async () => {
  expect(Object.keys(STATED).sort()).toEqual(Object.keys(REFUSALS).sort());
  // A rate needs a clock of its own, which datagram-limit.test.ts has.
  expect(datagramRate).toBe(MAX_DATAGRAMS_PER_S);
  expect(await probe('http', 'step', `{"durationMs":${stepMs + 1}}`)).toContain(`from 0 to ${stepMs}.`);
});

test.each(Object.entries(STATED))('%s: %d is within the limit, and one more is not', async (name, limit) => {
  expect(await probe(name, limit)).not.toMatch(REFUSALS[name]);
  expect(await probe(name, limit + 1)).toMatch(REFUSALS[name]);
});

const filled = (start, unit, end = '') => start + unit.repeat((2 ** 21 - 20) / unit.length) + end;
const negated = (levels, condition) => `${'{"not":'.repeat(levels)}${condition}${'}'.repeat(levels)}`;
const stores = Object.fromEntries(Array.from({ length: 257 }, (_, index) => [10_000_000 + index, {}]));

test.each(
  Object.entries({
    'YAML of stray brackets': [/words, marks/, 'yaml', filled('', ']')],
    'YAML of bad escapes': [/words, marks/, 'yaml', filled('"', '\\q', '"')],
    'YAML with a fault in each token': [/not valid YAML/, 'yaml', `[${','.repeat(390_000)}]`],
    'YAML of empty lists': [/values/, 'yaml', filled('[', '[],', ']')],
    'YAML of empty documents': [/values/, 'yaml', filled('', '---\n')],
    'YAML nested by dashes': [/nested/, 'yaml', filled('', '- ')],
    'a world of wrong things': [/boxes/, 'yaml', `version: 1\nboxes: [${'{},'.repeat(99_000)}]`],
    'a body of wrong conditions, deep down': [
      /^400 .*cannot be 1/,
      'http',
      'wait',
      negated(30, `{"any":[${'1,'.repeat(15_000)}1]}`),
    ],
    'a scenario of wrong conditions, deep down': [
      /cannot be 1/,
      'scenario',
      `{"never":${negated(29, `{"any":[${'1,'.repeat(15_000)}1]}`)}}`,
    ],
    'a scenario of more wrong conditions, less deep': [
      /cannot be 1/,
      'scenario',
      `{"never":${negated(2, `{"any":[${'1,'.repeat(99_000)}1]}`)}}`,
    ],
    'a body of wrong steps': [/^400/, 'http', 'scenario', `{"version":1,"steps":[${'{"wait":{}},'.repeat(19_000)}1]}`],
    'an FTP line without end': [/too long/, 'ftp', 'a'.repeat(2e7)],
    'a state file that asks for gigabytes': [
      /not base64/,
      'state',
      'media.json',
      '{"version":1,"entries":[{"path":"/a","base64":{"length":4e9}}]}',
    ],
    'a state file with too many stores': [
      /session has over 256 ids/,
      'state',
      'config.json',
      JSON.stringify({ version: 1, common: {}, session: stores, profile: {}, application: {} }),
    ],
  }),
)('%s is refused', async (_, [refusal, ...call]) => {
  expect(await probe(...call)).toMatch(refusal);
});
