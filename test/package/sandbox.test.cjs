// Run by Jest in a project that has installed the package. Jest has its own module loader, globals and timers, so this
// touches each part of the library that loads something late or keeps time.
const arDrone = require('ar-drone');
const { createMemorySocket, createSimulation, exec, replay, startEmulator, UsageError } = require('ardrone-emulator');
const { decodeNavdata } = require('ardrone-emulator/protocol');

jest.setTimeout(120_000);
afterEach(() => jest.useRealTimers());

test("a scenario plays on Jest's fake timers", () => {
  jest.useFakeTimers();
  const simulation = createSimulation({ scenario: 'low-battery' });
  const sequences = [];
  simulation.drone.on('datagram', ({ data }) => sequences.push(decodeNavdata(data).sequence));
  const client = arDrone.createClient({ socket: createMemorySocket(simulation), ip: '127.0.0.1' });
  client.once('lowBattery', () => client.land());
  client.takeoff();
  jest.advanceTimersByTime(15_000);
  expect(simulation.scenario.result.status).toBe('passed');
  expect(sequences.slice(0, 2)).toEqual([1, 2]);
  expect(() => simulation.drone.apply({ batery: 15 })).toThrow(UsageError);
});

test('pictures, the HTTP API and recordings work', async () => {
  const record = `${require('node:os').tmpdir()}/jest-${process.pid}.rec`;
  const emulator = await startEmulator({ portOffset: 'auto', httpPort: 0, record });
  try {
    expect((await emulator.drone.snapshot()).toString('latin1', 1, 4)).toBe('PNG');
    expect(await (await fetch(`${emulator.url}/api/state`)).json()).toMatchObject({ flight: 'landed' });
  } finally {
    await emulator.close();
  }
  expect(await replay(record)).toMatchObject({ ending: 'closed' });
});

test('exec runs a client', async () => {
  const command = [process.execPath, '-p', 'process.env.ARDRONE_HOST'];
  const report = await exec({ command, network: 'loopback' });
  expect(report).toMatchObject({ client: { kind: 'exited', code: 0 }, output: expect.stringMatching(/^127\./) });
});
