import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { createSimulation, replay } from 'ardrone-emulator';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { flyScenario } from './flight.ts';
import {
  columnsOf,
  commandSender,
  download,
  expectValues,
  here,
  pausedEmulator,
  readJson,
  readText,
  runCommand,
  scratch,
} from './support.ts';

function simulate(options) {
  const simulation = createSimulation(options);
  onTestFinished(() => simulation.close());
  return simulation;
}

/** By its pixels, since another version of the image library may compress them differently. */
async function digestOf(image) {
  const pixels = await sharp(Buffer.from(image.replace(/^data:.*?,/, ''), 'base64'))
    .raw()
    .toBuffer();
  return createHash('sha256').update(pixels).digest('hex');
}

test('validate accepts a version 1 scenario and world', async () => {
  expect(await runCommand(['validate', 'scenario.yaml', 'world.yaml'], here('samples'))).toMatchObject({ status: 0 });
});

test('a version 1 world loads as it did', async () => {
  const { images, posters, ...world } = simulate({ world: here('samples/world.yaml') }).world;
  const digested = posters.map(async (poster) => ({ ...poster, image: await digestOf(images[poster.image]) }));
  expectValues('world', { ...world, posters: await Promise.all(digested) });
});

test('a version 1 scenario has the outcome that it had', () => {
  const simulation = simulate({ scenario: here('samples/scenario.yaml') });
  flyScenario(simulation, (ms) => simulation.advance(ms));
  const { name, status, steps, rules, failure } = simulation.scenario.finish();
  expect(failure).toBeUndefined();
  const timing = ({ status, startMs, endMs }) => `${status} ${startMs} ${endMs}`;
  const millimetres = ({ x, y, z }) => [x, y, z].map((metres) => Math.round(metres * 1000));
  expectValues('scenario', {
    name,
    status,
    steps: steps.map(timing),
    rules: rules.map(timing),
    world: simulation.world.name,
    pad: simulation.world.tags[0],
    drones: simulation.drones.map(({ state, config, events }) => ({
      hull: state.hull,
      battery: state.battery,
      positionMm: millimetres(state.position),
      config: ['general:ardrone_name', 'general:num_version_soft', 'control:altitude_max'].map((key) => config[key]),
      faults: events.filter(({ type }) => type === 'fault'),
    })),
  });
});

test('a version 1 recording replays identically, and gives the same table', async () => {
  const csv = join(scratch(), 'flight.csv');
  const { replayedBy: _, ...result } = await replay(here('samples/flight.rec'), { csv, csvPeriodMs: 250 });
  expect(result).toMatchObject({ identical: true, difference: null });
  expectValues('replay', result);
  const released = readText(here('expected/flight.csv'));
  expect(columnsOf(readText(csv), released)).toBe(released);
});

test('a version 1 state folder gives back its configuration and its files', async () => {
  const emulator = await pausedEmulator({ stateDir: scratch(here('samples/state')) });
  const { common, session, profile, application } = readJson(here('samples/state/config.json'));
  commandSender(emulator.drone)('CONFIG', 'custom:session_id', '0000aaa1');
  emulator.clock.step(100);
  const stored = { ...common, ...session['0000aaa1'], ...profile['0000bbb2'], ...application['0000ccc3'] };
  const keys = [...Object.keys(stored), 'control:control_yaw'];
  expectValues('state-config', Object.fromEntries(keys.map((key) => [key, emulator.drone.config[key]])));

  emulator.clock.resume();
  const files = readJson(here('samples/state/media.json')).entries.filter(({ base64 }) => base64);
  expect(files).not.toEqual([]);
  for (const { path, base64 } of files) expect((await download(emulator, path)).toString('base64'), path).toBe(base64);
});
