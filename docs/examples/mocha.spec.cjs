// npx mocha mocha.spec.cjs
const assert = require('node:assert/strict');
const arDrone = require('ar-drone');
const { createArDroneClient, startEmulator } = require('ardrone-emulator');

describe('the client', function () {
  this.timeout(60_000);
  let emulator;
  let client;

  beforeEach(async () => {
    emulator = await startEmulator({ portOffset: 'auto', hovering: true });
    client = createArDroneClient(arDrone, emulator);
    await new Promise((hovering) => client.takeoff(hovering));
  });
  afterEach(() => emulator.close());

  it('climbs', async () => {
    client.up(0.5);
    await emulator.drone.waitFor({ altitude: { above: 1 } });
  });

  it('lands when the battery runs low', async () => {
    client.once('lowBattery', () => client.land());
    emulator.drone.apply({ battery: '15%' });
    const { crashed } = await emulator.drone.waitFor({ flight: 'landed' });
    assert.equal(crashed, false);
  });
});
