import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { replay as replayCommand } from '../../../emulator/cli/replay.ts';
import { replay } from '../../../emulator/index.ts';
import { packageFile } from '../../../scenarios/files/package-file.ts';
import { runCli, serveJson } from '../../support/cli.ts';
import { REF } from '../../support/pilot.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, udpClient } from '../../support/sockets.ts';
import { worldFile } from '../../support/worlds.ts';
import { altered, fileOf, linesOf, record, scratchFile, VERSION_1 } from './recordings.ts';

async function expectIdentical({ file, packets, durationMs }) {
  expect(packets).toBeGreaterThan(10);
  expect(await replay(file)).toMatchObject({
    identical: true,
    difference: null,
    ending: 'closed',
    packets,
    durationMs,
  });
}

/** Shows that a part of the recording matters, so that its test could fail. */
const expectNeeded = async (file, change) => expect((await replay(altered(file, change))).identical).toBe(false);
const without = (kind) => (lines) => lines.splice(0, Infinity, ...lines.filter((line) => line[1] !== kind));

describe('navdata is identical', () => {
  test.each(['2.4.8', '2.3.3', '1.7.4'])('on firmware %s, with its settings', async (firmware) => {
    const set = { 'control:altitude_max': 1500, 'custom:session_id': '12345678', 'control:outdoor': true };
    const options = { firmware, set, seed: 9, noise: 2, hull: 'outdoor', world: 'course' };
    await expectIdentical(await record(options, (pilot) => pilot.connect('full').takeOff().move({ gaz: 1 }).run(2000)));
  });

  test('under a scenario whose file has gone', async () => {
    const scenario = scratchFile('rough.yaml');
    const steps = [
      { wait: { flight: 'hovering' } },
      { gust: { speed: 3 } },
      { link: { loss: '20%', jitter: '30ms', duplicate: '10%', reorder: '10%' }, for: '1s' },
      { corruptNavdata: { fault: 'truncated', share: '20%' } },
      { sensor: { name: 'gyro', fault: 'noise', size: 3 } },
    ];
    writeFileSync(scenario, JSON.stringify({ version: 1, name: 'rough', seed: 4, drone: { battery: 60 }, steps }));
    const made = await record({ scenario }, (pilot) => pilot.connect('full').takeOff().run(2000));
    rmSync(scenario);
    await expectIdentical(made);
    expect(linesOf(made.file).filter((line) => line[1] === 'action')).toHaveLength(5);
    await expectNeeded(made.file, without('action'));
  });

  test('across a reset, a reboot and an undo', async () => {
    const made = await record({}, (pilot, { emulator }) => {
      pilot.connect('full').configure('control:altitude_max', 900).takeOff();
      emulator.reset();
      pilot.connect().drone.apply({ reboot: true });
      const wind = pilot
        .run(3500)
        .connect('full')
        .takeOff()
        .drone.apply({ wind: { speed: 2 } });
      pilot.run(300);
      wind.undo();
      expect(() => pilot.drone.apply({ battery: 200 })).toThrow();
      pilot.run(300);
    });
    await expectIdentical(made);
    await expectNeeded(made.file, without('reset'));
  });

  test('at any speed, and with a stepped clock', async () => {
    const made = await record({}, async (pilot, { emulator: { clock } }) => {
      pilot.connect('full');
      clock.step(3000);
      clock.speed = 7;
      clock.resume();
      await eventually(() => expect(pilot.state.link).not.toBe('connected'));
      clock.step(20_000, { watchdogs: true });
    });
    await expectIdentical(made);
    await expectNeeded(made.file, without('clientRate'));
  });

  test('when listeners act, step the clock or scribble on packets', async () => {
    const made = await record({}, (pilot, { emulator }) => {
      pilot.drone.prependListener('datagram', ({ data }) => data.fill(0, 16));
      pilot.drone.on('flight', () => pilot.drone.apply({ shove: [0, 0.3, 0] }));
      pilot.drone.once('flight', () => emulator.clock.step(100));
      pilot.connect('full').takeOff();
    });
    await expectIdentical(made);
  });

  test('in a world whose file and images have gone', async () => {
    const world = worldFile({
      boxes: [{ at: [0, 0], size: [2, 2, 0.3], slope: 3, yaw: 17 }],
      tags: [{ kind: 'oriented-roundel', at: [0, 0, 0.31] }],
      posters: [{ name: 'marker', image: 'marker.png', at: [3, 0], width: 1 }],
    });
    copyFileSync(packageFile('docs/examples/marker.png'), join(dirname(world), 'marker.png'));
    const made = await record({ world }, (pilot) => {
      pilot.connect('full').configure('detect:detect_type', 5).takeOff();
      pilot.drone.apply({ move: { name: 'marker', at: [1, 1] } });
      pilot.run(500);
    });
    rmSync(dirname(world), { recursive: true });
    await expectIdentical(made);
    await expectNeeded(made.file, (lines) => lines[1].world.boxes.pop());
  });

  test('from a state folder that has since changed', async () => {
    const stateDir = scratchFolder();
    await record({ stateDir }, (pilot) => pilot.connect().configure('control:altitude_max', 1000));
    const made = await record({ stateDir }, (pilot) => {
      pilot.connect('full').takeOff().move({ gaz: 1 }).run(2000).configure('control:altitude_max', 3000);
    });
    await expectIdentical(made);
    await expectNeeded(made.file, (lines) => Object.assign(lines[1].configurations[0], { common: {} }));
  });

  test('whatever FTP has done to the userbox', async () => {
    const made = await record({}, (pilot) => {
      const { media } = pilot.drone.board;
      media.remove('/boxes');
      media.write('/boxes', Uint8Array.of(1));
      pilot.connect('full').configure('userbox:userbox_cmd', '2,1,2,20130401_120000').run(600);
      pilot.configure('userbox:userbox_cmd', '1,20130401_120001').run(1200);
      expect(pilot.codes).toContain('storage-full');
    });
    await expectIdentical(made);
  });

  test("while an AR.Drone 1.0's video shares a bad link", async () => {
    const made = await record({ firmware: '1.7.4' }, async (pilot, { emulator }) => {
      let pictures = 0;
      pilot.drone.on('datagram', ({ port }) => port === 5555 && pictures++);
      pilot.connect('full').drone.receive(5555, '\x01');
      pilot.drone.apply({ link: { loss: '10%', jitter: '20ms', bandwidth: 4000 } });
      await eventually(() => {
        emulator.clock.step(70);
        expect(pictures).toBeGreaterThan(3);
      });
      emulator.clock.step(200);
    });
    await expectIdentical(made);
  });

  test('with a zero that has a sign', async () => {
    const made = await record({ noise: 0 }, (pilot) => {
      pilot.connect('full').drone.apply({ place: { at: [-0, 0], yaw: -0 } });
      pilot.run(100);
    });
    await expectIdentical(made);
    expect(linesOf(made.file).find((line) => line[1] === 'action')[3]).toEqual({ place: { at: [-0, 0], yaw: -0 } });
  });
});

// Only Linux has spare loopback addresses.
test.skipIf(process.platform !== 'linux')('of several drones, the one that differs is named', async () => {
  const made = await record({ drones: 3, world: 'field' }, (first, { pilots }) => {
    for (const pilot of pilots) pilot.connect('full').send('REF', REF.fly);
    first.run(500);
    pilots[2].drone.apply({ battery: 50 });
    first.run(500);
  });
  await expectIdentical(made);
  const lines = linesOf(made.file);
  const [timeMs] = lines.find((line) => line[1] === 'action');
  const differenceOf = async (change) => (await replay(altered(made.file, change))).difference;
  expect(await differenceOf(without('action'))).toEqual({ timeMs: timeMs + 5, drone: 3, packet: 'changed' });

  const change = (action) => (lines) => lines.find((line) => line[1] === 'action').splice(2, 2, 2, action);
  const atSecond = { timeMs: timeMs + 5, drone: 2 };
  expect(await differenceOf(change({ link: { duplicate: '100%' } }))).toEqual({ ...atSecond, packet: 'extra' });
  expect(await differenceOf(change({ link: { blackout: true } }))).toEqual({ ...atSecond, packet: 'missing' });
});

describe('the command', () => {
  async function run(file, flags = {}) {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    const status = await replayCommand(file, flags);
    const [[text]] = log.mock.calls;
    log.mockRestore();
    return { status, text };
  }
  const hop = () => record({}, (pilot) => pilot.connect('full').run(500).send('REF', REF.fly).run(500));
  const grounded = (lines) =>
    lines.splice(
      lines.findIndex((line) => line[1] === 'datagram' && line[6].includes(REF.fly)),
      1,
    );

  test.skipIf(process.platform === 'win32')('replays what serve has recorded, and refuses another file', async () => {
    const [file, csv] = [scratchFile(), scratchFile('flight.csv')];
    const { child, ended, ready } = await serveJson('--record', file);
    const client = await udpClient(ready.host, ready.ports.navdata);
    await client.send('\x01');
    await eventually(() => expect(client.received.length).toBeGreaterThan(2));
    child.kill('SIGINT');
    await ended;
    const { status, stdout } = await runCli(['replay', file, '--json', '--csv', csv, '--csv-period', '5']);
    expect([status, JSON.parse(stdout)]).toMatchObject([0, { identical: true, ending: 'closed' }]);
    expect(readFileSync(csv, 'utf8')).toContain('\n0.005,1,landed,');
    expect(await runCli(['replay', csv])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^.*not a recording.*\n$/),
    });
  });

  test('confirms a sound recording, in words or JSON', async () => {
    const { file, packets } = await hop();
    const text = `Replayed 1.110 s of 1 drone. Navdata is identical: ${packets} packets.`;
    expect(await run(file)).toEqual({ status: 0, text });
    expect(JSON.parse((await run(file, { json: true })).text)).toEqual({ type: 'replay', ...(await replay(file)) });
  });

  test('says when a tampered recording first differs, and what may be why', async () => {
    const { file } = await record({}, (pilot) => {
      pilot.connect('full').run(500).ref = REF.fly;
      pilot.run(30);
    });
    const told = async (stamp) => run(altered(file, (lines) => [grounded(lines), Object.assign(lines[0], stamp)]));
    expect(await told({})).toEqual({
      status: 1,
      text: expect.stringMatching(
        /^Navdata differs from 0\.615 s on, first for drone 1: .*\nThe path .*\n.*the file was changed/,
      ),
    });
    expect((await told({ release: '0.0.1' })).text).toContain('recorded by release 0.0.1, and this is');
    expect((await told({ build: 'abc' })).text).toContain('another build of release');
    expect((await told({ node: 'v1.2.3' })).text).toContain('on Node v1.2.3');
  });

  test('says that a difference is expected if an older build flew the same path', async () => {
    const { file } = await record({}, (pilot) => pilot.connect('full').run(200));
    // Asking for other options stands in for a build that fills them differently.
    const { status, text } = await run(
      altered(file, (lines) => {
        lines[0].build = 'abc';
        const write = lines.find((line) => JSON.stringify(line).includes('FALSE') && line[1] === 'datagram');
        write.splice(0, Infinity, ...JSON.parse(JSON.stringify(write).replace('FALSE', 'TRUE')));
      }),
    );
    expect(status).toBe(1);
    expect(text).toMatch(/The path is the same.*\n.*another build.*fly alike.*this difference is expected/);
  });

  test('tells of a torn end, and of a flight with nothing to compare', async () => {
    const torn = fileOf(readFileSync((await hop()).file).subarray(0, -20));
    expect(await run(torn)).toEqual({ status: 0, text: expect.stringMatching(/identical.*\n.*last entry is torn/) });
    expect((await run((await record({}, () => {})).file)).text).toContain('nothing to compare');
  });
});

// Its navdata is not expected to match: later releases may fly differently.
test('a recording of format version 1 still opens, and plays to its end', async () => {
  const csv = scratchFile('flight.csv');
  expect(await replay(VERSION_1, { csv })).toMatchObject({
    ending: 'closed',
    drones: 2,
    durationMs: 2700,
    recordedBy: { release: '0.1.0' },
  });
  expect(readFileSync(csv, 'utf8')).toMatch(/^0\.200,1,takingOff,.*,55,connected,/m);
});
