import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { startEmulator } from '../../../emulator/index.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { eventually, testEmulator } from '../../support/sockets.ts';

const write = (drone, key, value) => drone.receive(5556, `AT*CONFIG=1,"${key}","${value}"\r`);

test('settings, stores and pictures are there at the next start', async () => {
  const stateDir = join(scratchFolder(), 'new', 'folder');
  const first = await testEmulator({ stateDir });
  write(first.drone, 'general:ardrone_name', 'Ada');
  write(first.drone, 'userbox:userbox_cmd', '2,0,0,20130401_120000');
  write(first.drone, 'custom:session_id', 'aaaa0001');
  await eventually(() => expect(first.drone.state.bits).not.toContain('cameraReady'));
  await first.close();
  expect(readdirSync(stateDir)).toEqual(['config.json', 'media.json']);

  const { drone } = await testEmulator({ stateDir });
  expect(drone.config).toMatchObject({ 'general:ardrone_name': 'Ada', 'custom:session_id': '00000000' });
  expect(drone.board.config.list('session')).toMatchObject([{ id: 'aaaa0001' }]);
  const picture = sharp(drone.board.media.read('/boxes/flight_20130401_120000/picture_20130401_120000.jpg'));
  expect(await picture.metadata()).toMatchObject({ format: 'jpeg', width: 1280, height: 720 });
  expect((await picture.stats()).channels[0].stdev).toBeGreaterThan(20);
});

test('format 1 opens, a preset overrules it, and keys of other firmware are not lost', async () => {
  const stateDir = scratchFolder();
  const common = { 'general:ardrone_name': 'Ada', 'control:altitude_max': '1000', 'general:timezone': '+0100' };
  writeFileSync(
    join(stateDir, 'config.json'),
    JSON.stringify({ version: 1, common, session: {}, profile: {}, application: {} }),
  );
  const emulator = await testEmulator({ stateDir, firmware: '2.3.3', set: { 'control:altitude_max': 2000 } });
  expect(emulator.drone.config).toMatchObject({ 'general:ardrone_name': 'Ada', 'control:altitude_max': '2000' });
  await emulator.close();
  expect(JSON.parse(readFileSync(join(stateDir, 'config.json'))).common).toEqual({
    ...common,
    'control:altitude_max': '2000',
  });
});

test.each([
  ['config.json', '{"version":1,"common":{"a', /config.json is damaged .* left as it is/],
  ['config.json', 'null', /has no version/],
  ['config.json', '{"version":1,"common":{"control:outdoor":"?"}}', /control:outdoor in common cannot be "\?"/],
  ['config.json', '{"version":2}', /format version 2.*Upgrade/],
  ['media.json', '{"version":1,"entries":[{"path":"/a","base64":"*"}]}', /media.json is damaged \(\/a is not base64/],
])('%s holding %s is reported and left as it is', async (name, content, message) => {
  const stateDir = scratchFolder();
  writeFileSync(join(stateDir, name), content);
  await expect(startEmulator({ stateDir, portOffset: 'auto' })).rejects.toThrow(message);
  expect([readdirSync(stateDir), readFileSync(join(stateDir, name), 'utf8')]).toEqual([[name], content]);
});

test('a save that fails is told once, and made up for later', async () => {
  const stateDir = join(scratchFolder(), 'state');
  const { drone } = await testEmulator({ stateDir });
  const notices = [];
  drone.on('notice', ({ message }) => notices.push(message));
  rmSync(stateDir, { recursive: true });
  write(drone, 'general:ardrone_name', 'Ada');
  await eventually(() => expect(drone.state.timeMs).toBeGreaterThan(1000));
  mkdirSync(stateDir);
  await eventually(() => expect(readFileSync(join(stateDir, 'config.json'), 'utf8')).toContain('Ada'));
  expect(notices).toEqual([expect.stringMatching(/Cannot save state .*ENOENT/)]);
});
