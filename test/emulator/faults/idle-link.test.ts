import { expect, test } from 'vitest';
import { createSimulation } from '../../../emulator/index.ts';
import { UsageError } from '../../../scenarios/support/usage-error.ts';

test.each([
  [{ port: 'commands', direction: 'down', loss: 50 }, /sends nothing from its command port.*direction up/],
  [{ port: 'control', reorder: 50 }, /Port control is TCP.*Use loss/],
  [{ port: 'video', duplicate: 50 }, /Port video is TCP/],
  [{ port: 'video', direction: 'up', latency: '1s' }, /reads nothing from its video port.*direction down/],
])('the link fault %o can do nothing, and is refused', (link, message) => {
  const { drone } = createSimulation();
  expect(() => drone.apply({ link })).toThrow(UsageError);
  expect(() => drone.apply({ link })).toThrow(message);
  expect(drone.faults).toEqual([]);
});

test.each([
  ['2.4.8', { port: 'commands', direction: 'up', loss: 50 }],
  ['2.4.8', { port: 'video', direction: 'up', blackout: true }],
  ['2.4.8', { port: 'ftp', direction: 'up', latency: '1s' }],
  ['1.7.4', { port: 'video', direction: 'up', duplicate: 50 }],
])('firmware %s takes %o', (firmware, link) => {
  const { drone } = createSimulation({ firmware });
  drone.apply({ link });
  expect(drone.faults).toHaveLength(1);
});
