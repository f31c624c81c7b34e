import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startPlaces } from '../../../emulator/core/start-places.ts';
import { createSimulation } from '../../../emulator/index.ts';
import { privateHosts } from '../../../emulator/network/addresses.ts';
import { loadWorld } from '../../../scenarios/files/load-world.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { CLI, runCli, serveJson, startCli, startProgram } from '../../support/cli.ts';
import { hasNamespaces, OFFLINE } from '../../support/namespaces.ts';
import { Pilot, REF } from '../../support/pilot.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, testEmulator, udpClient } from '../../support/sockets.ts';
import { VIRTUAL_IF_POSSIBLE } from '../../support/virtual-clock.ts';
import { worldFile } from '../../support/worlds.ts';

const TAKE_OFF = `AT*REF=1,${REF.fly}\r`;
/** Only Linux answers on all of 127.0.0.0/8. */
const onLinux = test.skipIf(process.platform !== 'linux');
const offline = (...command) =>
  startProgram(OFFLINE[0], [...OFFLINE.slice(1), ...command], { cwd: packageFile('.') }).ended;
const rounded = (places) => places.map(({ x, y, z }) => [x, y, z].map((metres) => Math.round(metres * 100) / 100 + 0));

describe('start places', () => {
  test('are beside the start, then behind it, and turn with it', () => {
    expect(rounded(startPlaces(loadWorld('field'), 4))).toEqual([
      [0, 0, 0],
      [0, 1, 0],
      [0, -1, 0],
      [-1, 0, 0],
    ]);
    const turned = loadWorld(worldFile({ start: { at: [5, 5], yaw: 90 } }));
    expect(rounded(startPlaces(turned, 4))).toEqual([
      [5, 5, 0],
      [6, 5, 0],
      [4, 5, 0],
      [5, 6, 0],
    ]);
  });

  test('keep clear of a thin pole, a low shelf and the far side of a wall', () => {
    const world = worldFile({
      cylinders: [{ at: [0.2, 1.08], radius: 0.01, height: 2 }],
      boxes: [{ at: [0, -1, 0.6], size: [0.2, 0.2, 0.02] }],
      walls: [{ from: [-0.48, -20], to: [-0.48, 20], height: 2, thickness: 0.02 }],
    });
    expect(rounded(startPlaces(loadWorld(world), 3))).toEqual([
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
    ]);
  });

  test('are on the ground when the start is on a pedestal', () => {
    const world = worldFile({ start: { at: [0, 0, 0.8] }, boxes: [{ at: [0, 0], size: [0.6, 0.6, 0.8] }] });
    expect(rounded(startPlaces(loadWorld(world), 2))).toEqual([
      [0, 0, 0.8],
      [0, 1, 0],
    ]);
  });

  test.each([
    ['room', 47],
    ['course', 150],
    ['field', 150],
  ])('in the %s, %i drones stand still and apart', async (world, drones) => {
    await using sim = createSimulation({ world, drones });
    const places = () => sim.drones.map(({ state }) => state.position);
    const before = rounded(places());
    sim.advance(200);
    expect(rounded(places())).toEqual(before);
    expect(new Set(before.map(String)).size).toBe(drones);
  });

  test('all in a full room can take off together', async () => {
    await using sim = createSimulation({ drones: 47 });
    for (let cycle = 1; cycle <= 80; cycle++) {
      for (const drone of sim.drones) drone.receive(5556, `AT*REF=${cycle},${REF.fly}\r`);
      sim.advance(100);
    }
    expect(new Set(sim.drones.map(({ state }) => state.flight))).toEqual(new Set(['hovering']));
  });
});

test('each drone has its own flight, configuration and findings', async () => {
  await using sim = createSimulation({ drones: 2, set: { 'control:altitude_max': 2500 } });
  new Pilot({}, sim, sim.drones[1]).connect().configure('control:altitude_max', 1800).takeOff();
  sim.drone.receive(5556, 'nonsense\r');
  expect(
    sim.drones.map(({ number, state, config, findings }) => [
      number,
      state.flight,
      config['control:altitude_max'],
      findings.length,
    ]),
  ).toEqual([
    [1, 'landed', '2500', 1],
    [2, 'hovering', '1800', 0],
  ]);
});

onLinux('each listens on its own address, and keeps its own state folder', async () => {
  const stateDir = scratchFolder();
  const options = { drones: 3, host: '127.0.9.254', portOffset: 23_000, stateDir };
  const first = await testEmulator(options);
  expect(first.endpoints.map(({ host, ports, drone }) => [host, ports.at, drone.number])).toEqual([
    ['127.0.9.254', 28_556, 1],
    ['127.0.9.255', 28_556, 2],
    ['127.0.10.0', 28_556, 3],
  ]);
  for (const { host, ports, drone } of first.endpoints) {
    await (await udpClient(host, ports.at)).send(`AT*CONFIG=1,"general:ardrone_name","number ${drone.number}"\r`);
  }
  const names = ({ drones }) => drones.map(({ config }) => config['general:ardrone_name']);
  await eventually(() => expect(names(first)).toEqual(['number 1', 'number 2', 'number 3']));
  await first.close();
  expect(readdirSync(stateDir)).toEqual(['config.json', 'drone-2', 'drone-3']);
  expect(names(await testEmulator(options))).toEqual(['number 1', 'number 2', 'number 3']);
});

describe('the command line', () => {
  onLinux('names each address, and the drone that each line is about', async () => {
    const { child, output, ended } = startCli([
      '--drones',
      '2',
      '--host',
      '127.0.11.1,127.0.11.7',
      '--port-offset',
      '24000',
    ]);
    await eventually(() => expect(output.stdout).toContain('Ctrl-C'));
    expect(output.stdout).toMatch(
      /listening on 127.0.11.1\n {2}commands UDP 29556.*\nDrone 2 is listening on 127.0.11.7\nPoint/,
    );
    await (await udpClient('127.0.11.7', 29_556)).send(`${TAKE_OFF}nonsense\r`);
    await eventually(() => expect(output.stdout).toContain('s  drone 2: taking off'));
    child.kill('SIGINT');
    const { status, stdout } = await ended;
    expect(stdout).toMatch(/Findings:\n {2}drone 2: warning/);
    expect([status, stdout.includes('drone 1:')]).toEqual([0, false]);
  });

  test('gives all the ports of each where they differ', async () => {
    const { output } = startCli(['--drones', '2', '--port-offset', 'auto']);
    await eventually(() =>
      expect(output.stdout).toMatch(/Drone 2 is listening on 127.0.0.1\n {2}commands UDP \d+.*FTP/),
    );
  });

  test('with --json, lists the drones and numbers the events', async () => {
    const { ready, events } = await serveJson('--drones', '2', '--hull', 'outdoor');
    const [first, second] = ready.drones;
    expect(first).toEqual({ host: ready.host, ports: ready.ports });
    await (await udpClient(second.host, second.ports.at)).send(TAKE_OFF);
    await eventually(() =>
      expect(events().find(({ type }) => type === 'flight')).toMatchObject({ flight: 'takingOff', drone: 2 }),
    );
  });

  test.each([
    [['--drones', '100'], `The world room has room for 47 drones around its start, not 100. Use fewer`],
    [['--drones', '151'], 'Use a whole number from 1 to 150'],
    [['--drones', '2', '--host', '0.0.0.0'], 'cannot all listen on 0.0.0.0'],
    [['--drones', '3', '--host', '127.0.0.1,127.0.0.2'], 'hosts has 2, and the number of drones is 3'],
    [['--drones', '2', '--host', '127.0.0.1,127.0.0.1'], 'Two drones cannot both listen on 127.0.0.1'],
    [['--hull', 'none'], 'Use indoor or outdoor'],
  ])('refuses %j', async (args, message) => {
    expect(await runCli(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

test('the addresses of 150 drones under exec are in one subnet, and none is that of the client', () => {
  const hosts = privateHosts(150);
  expect([new Set(hosts).size, ...hosts.slice(0, 2), hosts.at(-1)]).toEqual([
    150,
    '192.168.1.1',
    '192.168.1.102',
    '192.168.1.250',
  ]);
});

describe.skipIf(!hasNamespaces)('in a network of its own', () => {
  test("an address that is not this machine's is refused, with the drone that needs it", async () => {
    const script = 'PATH=$PATH:/usr/sbin:/sbin; ip address add 10.9.0.1/32 dev lo && exec "$@"';
    const { status, stderr } = await offline(
      '/bin/sh',
      '-c',
      script,
      'sh',
      process.execPath,
      CLI,
      '--drones',
      '2',
      '--host',
      '10.9.0.1',
    );
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('Drone 2 needs 10.9.0.2, which is not an address of this machine'),
    ]);
  });

  test.each([
    ['private', /^192.168.1.1 CTRL_LANDED\n192.168.1.102 CTRL_HOVERING\n$/],
    ['loopback', /^127\.\S+ CTRL_LANDED\n127\.\S+ CTRL_HOVERING\n$/],
  ])('exec on the %s network gives two ar-drone clients a drone each', async (network, expected) => {
    const client = `
      const hosts = process.env.ARDRONE_HOSTS.split(',');
      const clients = hosts.map((ip) => require('ar-drone').createClient({ ip }));
      const states = [];
      clients.forEach((client, index) => client.on('navdata', ({ demo }) => {
        states[index] = demo?.controlState;
        if (!states[0] || states[1] !== 'CTRL_HOVERING') return;
        hosts.forEach((host, index) => console.log(host, states[index]));
        process.exit();
      }));
      clients[1].takeoff();`;
    const flags = [...VIRTUAL_IF_POSSIBLE, '--drones', '2', '--network', network];
    const { status, stdout, stderr } = await offline(
      process.execPath,
      CLI,
      'exec',
      ...flags,
      '--',
      process.execPath,
      '-e',
      client,
    );
    expect([status, stdout]).toEqual([0, expect.stringMatching(expected)]);
    expect(stderr).toContain('drone 2: taking off');
    expect(stderr).not.toContain('drone 1: taking off');
  });
});
