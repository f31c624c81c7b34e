import { once } from 'node:events';
import arDrone from 'ar-drone';
import { createArDroneClient } from 'ardrone-emulator';
import { expect, test } from 'ardrone-emulator/vitest';

test.override({ droneOptions: { hovering: true } });

test('climbs', { timeout: 60_000 }, async ({ emulator }) => {
  const client = createArDroneClient(arDrone, emulator);
  client.takeoff(() => client.up(0.5));

  await expect(emulator).toReach({ altitude: { above: 1 } });
  expect(emulator).toHaveReceived({ config: 'general:navdata_demo', value: true });
});

test('hears of a low battery', { timeout: 60_000 }, async ({ emulator }) => {
  const client = createArDroneClient(arDrone, emulator);
  client.takeoff(() => emulator.drone.apply({ battery: '15%' }));

  const [percent] = await once(client, 'lowBattery');
  expect(percent).toBeLessThan(20);
});
