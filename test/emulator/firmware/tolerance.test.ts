import { expect, test } from 'vitest';
import { Pilot } from '../../support/pilot.ts';

test.each(['\x01', '\x01\0', '\x01\0\0\0', '\x01'.padEnd(14, '\0')])('%j wakes navdata', (wakeUp) => {
  const { drone, sim, packets } = new Pilot();
  drone.receive(5554, wakeUp);
  sim.advance(5);
  expect(packets).toHaveLength(1);
});

test.each([
  ['a lone CR', '\r', []],
  ['a wake-up', '\x01\0\0\0', ['stray-bytes']],
  ['a NUL after the CR', 'AT*COMWDG=1\r\0', ['loose-syntax']],
  ['a trailing comma', 'AT*FTRIM=1,\r', []],
  ['CTRL with one argument', 'AT*CTRL=1,0\r', ['loose-syntax']],
  ['CTRL 5 with nothing pending', 'AT*CTRL=0,5,0\r', []],
  ['unquoted, unknown ids', 'AT*CONFIG_IDS=1,a,b,c\r', ['loose-syntax']],
  ['a section in capitals', 'AT*CONFIG=1,"CUSTOM:session_id","-all"\r', ['loose-syntax']],
  ['the start-up commands', 'AT*PMODE=1,2\rAT*MISC=2,2,20,2000,3000\r', ['inert-command', 'inert-command']],
  ['REF without its fixed bits', 'AT*REF=1,0\r', ['ref-fixed-bits']],
  ['negative zero', 'AT*PCMD=1,0,-2147483648,0,0,0\r', []],
])('%s is harmless', (_, datagram, codes) => {
  const pilot = new Pilot();
  pilot.drone.receive(5556, datagram);
  pilot.drone.receive(5556, 'AT*REF=3,290718208\r', { address: '127.0.0.1', port: 40_123 });
  expect([pilot.state.flight, pilot.codes]).toEqual(['takingOff', codes]);
  expect(pilot.drone.findings.filter(({ level }) => level === 'warning')).toEqual([]);
});

test.each([
  ['AT*PWM=1,100,100,100,100', 'laboratory-command', 'PWM did nothing.'],
  ['AT*PCMDD=1', 'unknown-command', 'Did you mean PCMD?'],
  ['AT*COMWDG=1,0', 'surplus-arguments', 'has too many arguments'],
  ['AT*PCMD=1,1,0,-1,0,0', 'integer-float', 'The pitch argument was -1'],
  ['AT*CTRL=1,2,0', 'unknown-ctrl-mode', 'mode 2'],
  ['AT*CONFIG=1,"control:euler_angle_max","12"', 'value-out-of-range', 'the guide advises 0 to 0.52'],
  ['AT*CONFIG=1,"leds:leds_anim","3,2.0,2"', 'bad-value', "float's bit pattern"],
  ['AT*PCMD=1,5,0,0,0,0', 'absolute-control-refused', 'PCMD carries no heading'],
])('%s is told why, and the rest of its datagram counts', (command, code, cause) => {
  const pilot = new Pilot();
  pilot.drone.receive(5556, `${command}\rAT*REF=2,290718208\r`);
  expect(pilot.drone.findings).toMatchObject([{ code, level: 'warning', cause: expect.stringContaining(cause) }]);
  expect(pilot.state.flight).toBe('takingOff');
});

test('repeats are counted, and a client cannot invent findings without end', () => {
  const pilot = new Pilot();
  for (let i = 0; i < 500; i++) pilot.configure(`no:key${i % 100}`, 1);
  const { findings } = pilot.drone;
  expect([findings.length, findings.reduce((sum, { count }) => sum + count, 0)]).toEqual([20, 500]);
  expect(pilot.events.filter(({ type }) => type === 'finding')).toHaveLength(20);
});
