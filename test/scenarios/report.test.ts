import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { toJUnit } from '../../scenarios/reports/junit.ts';
import { checkOf, reportOf } from '../../scenarios/reports/report.ts';

const READER = `
import json, sys, xml.etree.ElementTree as tree
suite = tree.parse(sys.stdin.buffer).find('testsuite')
cases = [[case.get('name'), case.get('time'), [[part.tag, part.get('message'), part.text] for part in case]]
         for case in suite.iter('testcase')]
print(json.dumps({**suite.attrib, 'cases': cases}))`;
const hasPython = spawnSync('python3', ['--version']).status === 0;

test.skipIf(!hasPython)("Python's XML parser reads a JUnit report, and any text as text", () => {
  const odd = '</failure>&amp;"]]>é😀\n\x00\x1b\ud800\uffff';
  const read = '</failure>&amp;"]]>é😀\n\\x00\\x1b\\xd800\\xffff';
  const checks = [
    { kind: 'step', label: 'wait 2s', status: 'passed', startMs: 500, endMs: 2500 },
    checkOf('step', odd, { message: odd, details: ['Last commands:'], timeMs: 2500 }),
    { kind: 'step', label: 'wait 2s', status: 'skipped' },
  ];
  const input = toJUnit(reportOf({ name: odd, startedAt: new Date().toISOString(), checks }));
  expect(JSON.parse(spawnSync('python3', ['-c', READER], { input }).stdout)).toMatchObject({
    name: read,
    tests: '3',
    failures: '1',
    skipped: '1',
    cases: [
      ['1. wait 2s', '2.000', []],
      [`2. ${read}`, '0.000', [['failure', read, `${read}\nLast commands:`]]],
      ['3. wait 2s', '0.000', [['skipped', null, null]]],
    ],
  });
});

test('each JUnit test case has a name of its own, and a class that tells the settings', () => {
  const checks = [checkOf('strict', 'unknown-key'), checkOf('strict', 'unknown-key')];
  const settings = { firmware: '2.3.3', seed: 7 };
  const xml = toJUnit(reportOf({ name: 'gust', startedAt: new Date().toISOString(), settings, checks }));
  expect(xml.match(/(?<=<testcase ).*(?= time)/g)).toEqual([
    'classname="gust (firmware 2.3.3, seed 7)" name="unknown-key"',
    'classname="gust (firmware 2.3.3, seed 7)" name="unknown-key (2)"',
  ]);
});
