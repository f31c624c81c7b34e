import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUILTIN_COMMANDS, programsOf } from '../../emulator/firmware/shell/commands/table.ts';
import { LimitError, ShellError } from '../../emulator/firmware/shell/errors.ts';
import { Parser } from '../../emulator/firmware/shell/syntax/parser.ts';
import { createSimulation } from '../../emulator/index.ts';
import { openShell } from '../support/shell.ts';
import { fuzz, mutated, oneOf, PLAIN_LINES } from './fuzzing.ts';

const TRANSCRIPT = readFileSync(new URL('../emulator/firmware/shell/transcript.txt', import.meta.url), 'latin1');
const SAMPLES = [
  ...TRANSCRIPT.match(/(?<=^\$ ).*(\n> .*)*/gm).map((command) => command.replaceAll('\n> ', '\n')),
  'ifconfig ath0 down; ifconfig ath0 192.168.1.9/24 netmask 255.255.255.0 up; route add default gw 192.168.1.3; route',
  'killall udhcpd; iwconfig ath0 mode managed essid Lab key open s:12345; udhcpc -i ath0; ifconfig; iwconfig',
  'sed -i "s/3000/70/" /data/config.ini; echo "a = 1" >> /data/config.ini; killall -9 program.elf; program.elf &',
  'date -s "2013-02-03 04:05:06" +%s; df -h /data; du -d 1 /; ls -la /bin; ps; uname -a; which sh; reboot',
  'rm -rf /data /tmp/../update; mv /bin /tmp; cp -r /etc /data/video; chmod -R a+x /',
];
const SYNTAX = [
  '$(',
  '${',
  '$((',
  '))',
  '`',
  "'",
  '<<',
  '>&',
  '|',
  '&',
  ';;',
  '{ ',
  ' }',
  '(',
  ')',
  '*',
  '[',
  '/',
  '..',
  '-',
  ' ',
];

test('the parser takes any text, or refuses it as a shell does', () =>
  fuzz(mutated(SAMPLES, SYNTAX), 1500, (bytes) => {
    try {
      return new Parser(bytes.toString('latin1')).allLines() !== undefined;
    } catch (error) {
      if (error instanceof ShellError || error instanceof LimitError) return false;
      throw error;
    }
  }));

/** Types a text into a new shell, which must then still work. Says whether that gave no finding. */
function survives(sim, text) {
  sim.reset();
  const shell = openShell(sim);
  shell.type(`cd /tmp\n${text}\n`);
  sim.advance(20);
  for (const { cause } of shell.drone.findings) expect(cause).toMatch(PLAIN_LINES);
  shell.type('\x03');
  shell.close();
  sim.drone.apply({ reboot: true, for: '5ms' });
  sim.advance(10);
  expect(openShell(sim).run('echo alive')).toBe('alive\n');
  return shell.findings.length === 0;
}

test('no line harms the emulator', () => {
  const sim = createSimulation();
  return fuzz(mutated(SAMPLES, SYNTAX), 400, (bytes) => survives(sim, bytes.toString('latin1')));
});

test('no command fails on its arguments in any way but its own', () => {
  const sim = createSimulation();
  const names = [...BUILTIN_COMMANDS.keys(), ...programsOf('2.0').keys()];
  const words = [
    '',
    '-',
    '--',
    '-1',
    '-n',
    '-r',
    '-c',
    '-d',
    '-f',
    '-s',
    '-i',
    '0',
    '99999999999',
    '.',
    '/',
    '/data',
    '/data/config.ini',
    'a',
    'a=b',
    '\\',
    '[',
    '(',
    ')',
    '%',
    'ath0',
    'add',
    'gw',
    'constructor',
    '__proto__',
    '\xff',
  ];
  const command = fc
    .tuple(oneOf(names), fc.array(oneOf(words), { maxLength: 4 }))
    .map(([name, args]) => `(${name} ${args.map((arg) => `'${arg}'`).join(' ')}) < /proc/version`);
  return fuzz(fc.array(command, { minLength: 1, maxLength: 8 }), 200, (commands) => survives(sim, commands.join('\n')));
});
