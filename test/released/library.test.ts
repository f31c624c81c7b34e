import { createSocket } from 'node:dgram';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createMemorySocket, createSimulation } from 'ardrone-emulator';
import { expect, onTestFinished, test } from 'vitest';
import { LAND, TAKE_OFF } from './flight.ts';
import {
  commandSender,
  download,
  expectNames,
  here,
  keysOf,
  missingFrom,
  pausedEmulator,
  readJson,
  readText,
  require,
  scratch,
} from './support.ts';

const SIMULATION_OPTIONS = {
  firmware: '2.3.3',
  quirks: ['late-control-states', 'untyped-tags'],
  set: { 'general:ardrone_name': 'porter' },
  world: 'field',
  drones: 1,
  hull: 'outdoor',
  seed: 5,
  noise: 0.5,
  distortion: true,
  scenario: 'low-battery',
  expectations: false,
};

/** The members that the released declarations give a type, from its line in `types.txt`. */
function membersOf(type) {
  const lines = readText(here('expected/types.txt')).split('\n');
  const [, ...members] = lines.find((line) => line.startsWith(`main:${type} `)).split(' ');
  return members.map((member) => member.split('=')[0]);
}

test('every export is there', async () => {
  const modules = {
    'ardrone-emulator': await import('ardrone-emulator'),
    'ardrone-emulator/protocol': await import('ardrone-emulator/protocol'),
    'ardrone-emulator/vitest': await import('ardrone-emulator/vitest'),
  };
  const names = Object.entries(modules).flatMap(([module, exports]) =>
    Object.entries(exports).map(([name, value]) => `${module} ${name} ${typeof value}`),
  );
  expectNames('exports', names);
});

test('every option is taken, and every member is there', async () => {
  const folder = scratch();
  const simulation = createSimulation(SIMULATION_OPTIONS);
  onTestFinished(() => simulation.close());
  const emulator = await pausedEmulator({
    ...SIMULATION_OPTIONS,
    host: '127.0.0.1',
    speed: 2,
    ffmpeg: process.execPath, // No video is asked for, so any program will do.
    stateDir: join(folder, 'state'),
    record: join(folder, 'flight.rec'),
    httpPort: 0,
    httpHost: '127.0.0.1',
    token: 'a-secret-for-this-test',
  });
  for (const { drone, world } of [simulation, emulator]) {
    expect([world.name, drone.state.hull]).toEqual(['field', 'outdoor']);
    expect(drone.config).toMatchObject({ 'general:ardrone_name': 'porter', 'general:num_version_soft': '2.3.3' });
  }
  expect(emulator.clock).toMatchObject({ speed: 2, paused: true });

  const objects = {
    Simulation: simulation,
    Emulator: emulator,
    Drone: emulator.drone,
    LiveClock: emulator.clock,
    Endpoint: emulator.endpoints[0],
    Ports: emulator.ports,
    ScenarioRun: emulator.scenario,
    Applied: emulator.drone.apply({ usbKey: true }),
    MemorySocket: createMemorySocket(simulation, { drone: 1, followTimers: false }),
  };
  for (const [type, object] of Object.entries(objects)) {
    expect(
      membersOf(type).filter((member) => !(member in object)),
      type,
    ).toEqual([]);
  }
  for (const object of [simulation, emulator]) expect(object[Symbol.asyncDispose]).toBeTypeOf('function');
  expect(objects.Applied[Symbol.dispose]).toBeTypeOf('function');
  expectNames('state', keysOf(simulation.drone.state));
});

test.each(['room', 'field', 'course'])('the world %s is built in, with its named things', async (name) => {
  const simulation = createSimulation({ world: name });
  const things = Object.values(simulation.world).filter(Array.isArray).flat();
  await simulation.close();
  expectNames(`world-${name}`, [simulation.world.name, ...things.flatMap((thing) => thing.name ?? [])]);
});

test('every finding code can be waited for', async () => {
  const simulation = createSimulation();
  onTestFinished(() => simulation.close());
  const line = readText(here('expected/types.txt')).match(/^main:FindingCode (.*)/m)[1];
  for (const [, finding] of line.matchAll(/"(.+?)"/g)) {
    expect(() => simulation.run({ version: 1, steps: [{ wait: { finding } }] }), finding).not.toThrow();
  }
});

test.each(['scenario', 'world'])('the JSON Schema of a %s has every key and word', (kind) => {
  const wordsOf = (node) => {
    if (typeof node !== 'object' || node === null) return [];
    const own = [...Object.keys(node.properties ?? {}), ...(node.enum ?? []), node.const ?? []].flat();
    return [...own.map(String), ...Object.values(node).flatMap(wordsOf)];
  };
  expectNames(`schema-${kind}`, wordsOf(require(`ardrone-emulator/scenarios/schemas/${kind}.json`)));
});

test('every type of event comes, with all its fields', async () => {
  const emulator = await pausedEmulator({ world: 'field' });
  const { drone, clock } = emulator;
  const keys = [];
  const heard = new Set();
  const names = membersOf('DroneEvents');
  for (const name of names) drone.on(name, () => heard.add(name));
  drone.on('event', (event) => keys.push(...keysOf(event, event.type)));
  drone.on('datagram', ({ port, data, to }) => keys.push(...keysOf({ port, data: data && 'bytes', to }, 'datagram')));
  const send = commandSender(drone);
  const configure = (key, value) => {
    send('CTRL', 5, 0);
    send('CONFIG', key, value);
    clock.step(100);
  };

  drone.receive(5554, '\x01\0\0\0');
  configure('general:navdata_demo', 'TRUE');
  configure('leds:leds_anim', '1,1073741824,1');
  configure('userbox:userbox_cmd', '1,20260102_030405');
  clock.step(1000);
  configure('userbox:userbox_cmd', '0');
  send('CTRL', 5, 0);
  send('CTRL', 4, 0);
  send('NONSENSE');
  send('REF', TAKE_OFF);
  while (drone.state.flight !== 'hovering' && clock.timeMs < 30_000) clock.step(100);
  configure('control:flight_anim', '0,1000');
  drone.apply({ place: { at: [0, 0, 3] } });
  drone.apply({ cutout: true });
  clock.step(2000);
  send('REF', LAND);
  drone.apply({ battery: '15%' });
  emulator.run({ version: 1, steps: [{ expect: { flight: 'flying' } }] });
  clock.step(100);
  keys.push(...keysOf(drone.findings, 'findings'), ...keysOf(drone.commands, 'commands'));
  keys.push(...keysOf(drone.faults, 'faults'), ...keysOf(emulator.scenario.result, 'result'));
  drone.apply({ reboot: true });
  clock.step(100);
  emulator.reset();
  clock.step(100);

  // An AR.Drone 1.0 streams without ffmpeg.
  const stateDir = scratch(here('samples/state'));
  const old = await pausedEmulator({ firmware: '1.7.4', world: 'field', paused: false, stateDir });
  for (const name of names) old.drone.on(name, () => heard.add(name));
  old.drone.on('event', (event) => keys.push(...keysOf(event, event.type)));
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  socket.send('\x01\0\0\0', old.ports.video, old.host);
  await old.drone.waitFor({ streaming: 'video' });
  await download(old, readJson(here('samples/state/media.json')).entries.find(({ base64 }) => base64).path);
  // A state folder that has gone cannot be written to, which gives a notice.
  rmSync(stateDir, { recursive: true });
  commandSender(old.drone)('CONFIG', 'general:ardrone_name', 'unsaved');
  await old.drone.waitFor({ event: 'notice' });

  expect(missingFrom([...heard], names)).toEqual([]);
  expectNames('events', keys);
});
