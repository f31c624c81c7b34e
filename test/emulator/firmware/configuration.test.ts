import { describe, expect, test } from 'vitest';
import { decodeIdList } from '../../../protocol/config/dump.ts';
import { Pilot } from '../../support/pilot.ts';

const NAME = 'general:ardrone_name';

test('the ACK bit rises at a write and stays until CTRL 5, each change showing at the next tick', () => {
  const pilot = new Pilot().connect();
  expect(pilot.send('CONFIG', `"${NAME}"`, '"Ada"').run(5).bits.commandAck).toBe(true);
  expect(pilot.send('CTRL', 0, 0).send('COMWDG').run(2100).bits.commandAck).toBe(true);
  expect(pilot.codes).toEqual(['ack-not-cleared']);
  expect(pilot.send('CTRL', 5, 0).run(5).bits.commandAck).toBe(false);
});

test('the dump shows writes in the print format of their type, and sets the ACK bit', () => {
  const pilot = new Pilot()
    .connect()
    .configure('CONTROL:Control_VZ_max', '1200')
    .configure('video:video_on_usb', 'false');
  expect(pilot.dump()).toMatchObject({ 'control:control_vz_max': '1.2000000e+03', 'video:video_on_usb': 'FALSE' });
  expect(pilot.send('CTRL', 4, 0).run(5).bits.commandAck).toBe(true);
});

test.each([
  ['video:bitrate_control_mode', '1', 'unknown-key', /Did you mean video:bitrate_ctrl_mode\?/],
  ['general:num_version_soft', '9', 'read-only-key', /read-only/],
  ['video:video_codec', '131', 'needs-multiconfig', /custom:session_id is 00000000/],
  ['control:outdoor', 'maybe', 'bad-value', /"maybe" is no bool/],
  ['custom:session_id', 'mine', 'bad-value', /8 hexadecimal digits/],
])('a write of %s = %s is acknowledged and refused', (key, value, code, cause) => {
  const pilot = new Pilot().connect();
  const before = pilot.dump();
  expect(pilot.send('CONFIG', `"${key}"`, `"${value}"`).run(5).bits.commandAck).toBe(true);
  expect(pilot.send('CTRL', 5, 0).dump()).toEqual(before);
  expect(pilot.drone.findings).toMatchObject([{ code, cause: expect.stringMatching(cause) }]);
});

test('the limits have indoor and outdoor twins', () => {
  const pilot = new Pilot().configure('control:control_vz_max', 500).configure('control:outdoor', 'TRUE');
  const speeds = () => ['', 'indoor_', 'outdoor_'].map((twin) => Number(pilot.dump()[`control:${twin}control_vz_max`]));
  expect(speeds()).toEqual([1000, 500, 1000]);
  pilot.configure('control:control_vz_max', 1500).configure('control:outdoor', 'FALSE');
  expect(speeds()).toEqual([500, 500, 1500]);
});

describe('multiconfiguration', () => {
  const ids = (pilot) => ['session', 'profile', 'application'].map((each) => pilot.dump()[`custom:${each}_id`]);

  test('a write needs the active ids, in the right order', () => {
    const pilot = new Pilot().useIds().configure(NAME, 'right');
    pilot.ids.reverse();
    expect(pilot.configure(NAME, 'wrong').dump()[NAME]).toBe('right');
    expect(pilot.drone.findings).toMatchObject([
      { code: 'wrong-config-ids', cause: expect.stringMatching(/named cccc0003/) },
    ]);
  });

  test.each([
    ['a write', (pilot) => pilot.configure('control:control_yaw', 3)],
    ['a lost link', (pilot) => pilot.sim.advance(2500)],
  ])('the ids outlast other commands, but not %s', (_, spend) => {
    const pilot = new Pilot().useIds();
    const quoted = pilot.ids.map((id) => `"${id}"`);
    pilot.ids = undefined;
    pilot
      .send('CONFIG_IDS', ...quoted)
      .run(100)
      .configure(NAME, 'before');
    spend(pilot.send('CONFIG_IDS', ...quoted));
    expect(pilot.configure(NAME, 'after').dump()[NAME]).toBe('before');
    expect(pilot.drone.findings).toMatchObject([{ cause: expect.stringMatching(/no CONFIG_IDS came before it/) }]);
  });

  test('each store has its own values, and a session brings back its profile and application', () => {
    const pilot = new Pilot().useIds().configure('control:control_yaw', 3).configure('video:codec_fps', 15);
    pilot.configure('custom:session_id', 'dddd0004');
    expect(ids(pilot)).toEqual(['dddd0004', '00000000', '00000000']);
    expect(pilot.dump()).toMatchObject({ 'control:control_yaw': '1.7453293e+00', 'video:codec_fps': '30' });
    pilot.configure('custom:session_id', 'aaaa0001');
    expect(ids(pilot)).toEqual(pilot.ids);
    expect(pilot.dump()).toMatchObject({ 'control:control_yaw': '3.0000000e+00', 'video:codec_fps': '15' });
  });

  test('CTRL 6 lists the stores, and -id and -all delete them', () => {
    const pilot = new Pilot().useIds().configure('custom:application_desc', 'mine');
    const list = () => decodeIdList(pilot.send('CTRL', 6, 0).replies.at(-1));
    expect(list().application).toEqual([{ id: 'cccc0003', description: 'mine' }]);
    pilot.configure('custom:application_id', '-cccc0003');
    expect(ids(pilot)).toEqual(['aaaa0001', 'bbbb0002', '00000000']);
    pilot.configure('custom:session_id', '-all');
    expect(ids(pilot)).toEqual(['00000000', '00000000', '00000000']);
    expect(list()).toMatchObject({ session: [], application: [], profile: [{ id: 'bbbb0002' }] });
  });

  test('the number of stores is bounded', () => {
    const pilot = new Pilot();
    for (let id = 1; id <= 300; id++) pilot.configure('custom:session_id', String(id).padStart(8, '0'));
    expect(ids(pilot)[0]).toBe('00000256');
    expect(pilot.drone.findings).toMatchObject([{ code: 'too-many-stores', count: 44 }]);
  });
});
