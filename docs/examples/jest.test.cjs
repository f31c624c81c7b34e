// npx jest
const arDrone = require('ar-drone');
const { createArDroneClient, startEmulator } = require('ardrone-emulator');

jest.setTimeout(60_000);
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
  expect(crashed).toBe(false);
});
