import { spawn } from 'node:child_process';
import { once } from 'node:events';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { node, runExec } from '../emulator/cli/programs.ts';
import { connectArDrone } from '../support/ar-drone.ts';
import { ffmpegPath } from '../support/ffmpeg.ts';
import { eventually, testEmulator } from '../support/sockets.ts';
import { hasVirtualClock, VIRTUAL } from '../support/virtual-clock.ts';

const callback = (start) => new Promise((resolve, reject) => start((error) => (error ? reject(error) : resolve())));

/** Each leg ends when both the drone's true state and the client's navdata show the movement. */
const EACH_WAY = `
  const client = require('ar-drone').createClient({ ip: process.env.ARDRONE_HOST });
  const state = () => fetch(process.env.ARDRONE_EMULATOR_URL + '/api/state').then((answer) => answer.json());
  let demo;
  client.on('navdata', (navdata) => { demo = navdata.demo; });
  const legs = {
    front: ({ velocity }) => velocity.x > 0.3 && demo.xVelocity > 300 && demo.frontBackDegrees < 0,
    back: ({ velocity }) => velocity.x < -0.3 && demo.xVelocity < -300 && demo.frontBackDegrees > 0,
    left: ({ velocity }) => velocity.y > 0.3 && demo.yVelocity < -300 && demo.leftRightDegrees < 0,
    right: ({ velocity }) => velocity.y < -0.3 && demo.yVelocity > 300 && demo.leftRightDegrees > 0,
    up: ({ position }) => position.z > 1.2 && demo.altitude > 1.2,
    down: ({ position }) => position.z < 0.9 && demo.altitude < 0.9,
    clockwise: ({ attitude }) => attitude.yawRad > 0.5 && demo.clockwiseDegrees > 30,
    counterClockwise: ({ attitude }) => attitude.yawRad < -0.5 && demo.clockwiseDegrees < -30,
  };
  client.takeoff(async () => {
    const seen = { altitudeM: demo.altitude, afterTakeOff: (await state()).flight, legsMs: {} };
    for (const [direction, arrived] of Object.entries(legs)) {
      const startMs = Date.now();
      client.stop();
      client[direction](0.6);
      while (!arrived(await state()) && Date.now() - startMs < 5000) await events.once(client, 'navdata');
      seen.legsMs[direction] = Date.now() - startMs;
    }
    client.stop();
    client.land(async () => {
      console.log(JSON.stringify({ ...seen, afterLanding: (await state()).flight }));
      process.exit();
    });
  });`;

// The legs are timed, so this flight is on the virtual clock. The others here are in real time, and run on any system.
test.skipIf(!hasVirtualClock)('ar-drone takes off, flies each way with the right signs, and lands', async () => {
  const flags = [...VIRTUAL, '--world', 'field', '--simulated-timeout', '60s'];
  const { status, stdout, stderr } = await runExec(node(EACH_WAY), { flags });
  expect(status, stderr).toBe(0);
  const { afterTakeOff, altitudeM, legsMs, afterLanding } = JSON.parse(stdout);
  expect([afterTakeOff, afterLanding]).toEqual(['hovering', 'landed']);
  expect(altitudeM).toBeCloseTo(0.75, 1);
  expect(Object.keys(legsMs)).toHaveLength(8);
  // A turn the wrong way would get there too, by going round.
  for (const [direction, legMs] of Object.entries(legsMs)) expect(legMs, direction).toBeLessThan(2800);
});

test('ar-drone gets its config callback, and causes and clears an emergency', async () => {
  const emulator = await testEmulator();
  const { drone } = emulator;
  const client = connectArDrone(emulator);
  await callback((done) => client.config('control:altitude_max', 2000, done));
  expect(drone.config['control:altitude_max']).toBe('2000');

  client._udpControl.ref({ emergency: true });
  await eventually(async () => expect((await once(client, 'navdata'))[0].droneState.emergencyLanding).toBe(1));
  expect(drone.state.flight).toBe('emergency');

  client.disableEmergency();
  await once(client, 'landed');
  expect(drone.state.flight).toBe('landed');
});

test("ar-drone's PNG stream shows pictures that change as the drone turns", async () => {
  const emulator = await testEmulator();
  const client = connectArDrone(emulator, { spawn: (_, args) => spawn(ffmpegPath, args), timeout: 30_000 });
  const pngs = client.getPngStream().on('data', () => {});
  const nextPicture = async () => sharp((await once(pngs, 'data'))[0]);
  const thumbnail = async () => (await nextPicture()).resize(32, 18).greyscale().raw().toBuffer();
  const difference = (a, b) => a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;

  expect(await (await nextPicture()).metadata()).toMatchObject({ format: 'png', width: 640, height: 360 });
  await callback((done) => client.takeoff(done));
  // The pictures lag, so wait for two in a row that show the same steady hover.
  const steady = await eventually(async () => {
    const [first, second] = [await thumbnail(), await thumbnail()];
    expect(difference(first, second)).toBeLessThan(2);
    return second;
  });
  client.clockwise(0.5);
  await eventually(async () => expect(difference(steady, await thumbnail())).toBeGreaterThan(20));
});

test('ar-drone flies on full navdata', async () => {
  const emulator = await testEmulator();
  const client = connectArDrone(emulator);
  const errors = [];
  client.on('error', (error) => errors.push(error));
  await callback((done) => client.config('general:navdata_demo', 'FALSE', done));
  await callback((done) => client.takeoff(done));
  client.front(0.5);
  await eventually(async () => {
    const [{ demo, pwm, physMeasures, gps }] = await once(client, 'navdata');
    expect(demo.xVelocity).toBeGreaterThan(300);
    expect(Math.min(...pwm.motors)).toBeGreaterThan(120);
    expect(physMeasures.accelerometers.z).toBeLessThan(-800);
    expect(gps.latitude).toBeTypeOf('number');
  });
  await callback((done) => client.land(done));
  expect(emulator.drone.state.flight).toBe('landed');
  expect(errors).toEqual([]);
});
