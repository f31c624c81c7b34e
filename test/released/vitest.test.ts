import { expect, test } from 'ardrone-emulator/vitest';
import { TAKE_OFF } from './flight.ts';

test.override({ droneOptions: { world: 'field', portOffset: 'auto' } });

test('the emulator fixture takes droneOptions', ({ emulator, droneOptions }) => {
  expect([emulator.world.name, droneOptions.world]).toEqual(['field', 'field']);
});

test('the simulation and socket fixtures work with every matcher', async ({ simulation, socket }) => {
  expect(simulation).toHaveNoWarnings({ except: [] });
  expect(simulation).toHaveNoFindings({ except: [] });
  socket.send(Buffer.from(`AT*REF=1,${TAKE_OFF}\r`), 5556, '127.0.0.1');
  await expect(simulation).toReach({ flight: 'takingOff' }, { timeoutMs: 1000 });
  expect(simulation).toHaveReceived('takeoff', { sinceMs: 0 });
  await expect(simulation).toPassScenario({ version: 1, steps: [{ wait: '50ms' }] });
});
