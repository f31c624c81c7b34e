import { expect, onTestFinished, test } from 'vitest';
import { planOf } from '../../emulator/check/options.ts';

test.each(['darwin', 'win32'])('on %s, where all drones have one address, flights run one at a time', (value) => {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  onTestFinished(() => void Object.defineProperty(process, 'platform', real));
  Object.defineProperty(process, 'platform', { value });

  const options = { command: [process.execPath], network: 'loopback' };
  expect(planOf(options, 'real').jobs).toBe(1);
  expect(() => planOf({ ...options, jobs: 2 }, 'real')).toThrow(/cannot run side by side.*Leave out --jobs/);
});
