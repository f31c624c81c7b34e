// Every write either acts, or gets a finding that says why it does not.
import { expect, test } from 'vitest';
import { effectOf } from '../../../emulator/firmware/config/key-effects.ts';
import { CONFIG_KEYS } from '../../../protocol/config/keys.ts';
import { Pilot } from '../../support/pilot.ts';

function findingsAfter(writes, options) {
  const pilot = new Pilot(options).connect();
  for (const [key, value] of writes) pilot.configure(key, value).run(50);
  return pilot.run(1100).drone.findings.map(({ code, cause }) => `${code}: ${cause}`);
}

test.each(Object.entries(CONFIG_KEYS))('every key that %s lets a client write has a declared effect', (_, keys) => {
  expect(keys.filter(({ name, access }) => access !== 'r' && !effectOf(name)).map(({ name }) => name)).toEqual([]);
});

test.each([
  ['control:euler_angle_max', '0.3rad', /^misread-value: .*"0.3rad".* read as 0.3/],
  ['control:euler_angle_max', '0,3', /^misread-value: .* read as 0,/],
  ['control:altitude_max', '2500.7', /^misread-value: .* read as 2500, since the key holds an integer/],
  ['control:altitude_max', '03000', /^misread-value: .* read as 1536, .* octal/],
  ['control:altitude_max', '9999999999', /^misread-value: .* read as 2147483647/],
  ['control:outdoor', 'null', /^misread-value: .* read as FALSE/],
  ['general:ardrone_name', 'x'.repeat(200), /^misread-value: .* 127/],
  ['leds:leds_anim', '3,2,2', /^misread-value: .* 2 Hz is 1073741824/],
  ['network:wifi_mode', '9', /^bad-value: .* from 0 to 2/],
  ['network:owner_mac', 'nonsense', /^bad-value: .* MAC address/],
  ['network:ssid_single_player', 'x'.repeat(33), /^bad-value: .* 1 to 32/],
  ['control:flying_camera_mode', '10000,0,45.1,-30', /^bad-value: .* ten integers/],
  ['control:flying_camera_mode', '10000,0,-1229157891,492767188,994,165,165,0,0,0', /^bad-value: .* place on Earth/],
  ['control:flying_camera_mode', '3,0,0,0,0,0,0,0,0,0', /^setting-not-emulated: .* camera moves/],
  ['control:flying_camera_mode', '10000,0,450000000,-300000000,994,0,0,0,0,0', /^setting-inactive: .*_enable is TRUE/],
  ['control:flying_camera_enable', 'TRUE', /^setting-inactive: .* holds a waypoint/],
  ['gps:latitude', '48.8', /^setting-inactive: .* control:flying_camera_mode/],
  ['control:outdoor_control_yaw', '2', /^setting-inactive: .* control:outdoor is TRUE/],
  ['control:hovering_range', '1500', /^setting-inactive: .* control:flying_mode/],
  ['detect:detections_select_h', '32', /^setting-inactive: .* detect:detect_type is 10/],
  ['detect:enemy_colors', '3', /^setting-inactive: .* shell tags/],
  ['detect:detect_type', '11', /^setting-not-emulated: .* Parrot's games/],
  ['network:wifi_mode', '2', /^setting-not-emulated: .* next boot/],
  ['flightplan:low_battery_go_home', 'TRUE', /^setting-not-emulated: .* MAVLink/],
  ['general:video_channel', '1', /^unknown-key: .* Did you mean video:video_channel\?/],
  ['navdata_demo', 'TRUE', /^unknown-key: .* Did you mean general:navdata_demo\?/],
])('%s = %s is explained', (key, value, finding) => {
  expect(findingsAfter([[key, value]])).toEqual([expect.stringMatching(finding)]);
});

test.each([
  ['control:euler_angle_max', '2.6179939e-01'],
  ['control:altitude_max', '4000.0'],
  ['control:altitude_max', '0xfa0'],
  ['control:outdoor', 'true'],
  ['control:outdoor', '1'],
  ['leds:leds_anim', '3,1073741824,2'],
  ['pic:ultrasound_freq', '8'],
  ['general:ardrone_name', 'Hornet'],
])('%s = %s is read as meant, and needs no word', (key, value) => {
  expect(findingsAfter([[key, value]])).toEqual([]);
});

test('a key of another firmware names the versions that have it', () => {
  expect(findingsAfter([['control:flying_camera_enable', 'TRUE']], { firmware: '2.3.3' })).toEqual([
    'unknown-key: Firmware 2.3.3 has no key control:flying_camera_enable. It exists on firmware 2.4.8.',
  ]);
});

test('a limit that is written before control:outdoor is lost, and one that is written after it is not', () => {
  const [limit, outdoor] = [
    ['control:euler_angle_max', 0.3],
    ['control:outdoor', 'TRUE'],
  ];
  expect(findingsAfter([limit, outdoor])).toEqual([expect.stringMatching(/^setting-replaced: .* control:outdoor/)]);
  expect(findingsAfter([outdoor, limit])).toEqual([]);
});

test('writes are judged together, so the order of the ROS driver gets no finding', () => {
  const detection = [
    ['detect:detect_type', 10],
    ['detect:detections_select_h', 32],
    ['detect:detections_select_v_hsync', 128],
  ];
  expect(findingsAfter([['detect:enemy_colors', 3], ...detection, ...detection])).toEqual([]);
  expect(findingsAfter([...detection, detection[0]])).toEqual([expect.stringMatching(/^selection-cleared/)]);
});
