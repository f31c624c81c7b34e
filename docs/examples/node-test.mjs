// node --test node-test.mjs
import assert from 'node:assert/strict';
import { afterEach, beforeEach, test } from 'node:test';
import arDrone from 'ar-drone';
import { createArDroneClient, startEmulator } from 'ardrone-emulator';

let emulator;
let client;

beforeEach(async () => {
  emulator = await startEmulator({ portOffset: 'auto', hovering: true });
  client = createArDroneClient(arDrone, emulator);
  await new Promise((hovering) => client.takeoff(hovering));
});
afterEach(() => emulator.close());

test('climbs', async () => {
  client.up(0.5);
  await emulator.drone.waitFor({ altitude: { above: 1 } });
});

test('lands when the battery runs low', async () => {
  client.once('lowBattery', () => client.land());
  emulator.drone.apply({ battery: '15%' });
  const { crashed } = await emulator.drone.waitFor({ flight: 'landed' });
  assert.equal(crashed, false);
});
