import { expect, test } from 'vitest';
import { Pilot } from '../../support/pilot.ts';

const CODEC = ['video:video_codec', 130];
const START = ['userbox:userbox_cmd', '1,20130213_120000'];
const LIVE_CODEC = ['video:video_codec', 129];
const STOP = ['userbox:userbox_cmd', 0];
const [PRESENT, RECORDING, FULL] = [0x100, 0x200, 0x400];

function withKey(usbKey = true) {
  const pilot = new Pilot().connect('full').useIds().configure('general:navdata_demo', 'FALSE');
  if (usbKey) pilot.drone.apply({ usbKey });
  return pilot.run(10);
}

const write = (pilot, ...writes) => writes.reduce((each, [key, value]) => each.configure(key, value), pilot);
const usbOf = (pilot) => pilot.navdata.options.hdvideoStream;
const eventsOf = ({ events }) =>
  events.flatMap(({ type, did, path }) => (type === 'usbRecording' ? `${did} ${path}` : []));
const goesToKey = ({ drone }) => drone.io.video.frameRequest().settings.recordsToUsb;

test.each([
  ["the ROS driver's order", [CODEC, START], [LIVE_CODEC, STOP]],
  ["the SDK's order in flight", [START, CODEC], [LIVE_CODEC]],
  ['a stop of the userbox alone', [CODEC, START], [STOP]],
])('with %s, a recording starts and ends, and the client is told of MPEG-4', (_, starts, stops) => {
  const pilot = write(withKey(), ...starts).run(1000);
  expect(usbOf(pilot).state).toBe(PRESENT | RECORDING);
  expect(usbOf(write(pilot, ...stops).run(5100)).state).toBe(PRESENT);
  expect(eventsOf(pilot)).toEqual(['start /usb0/video_002.mp4', 'stop /usb0/video_002.mp4']);
  expect(pilot.dump()['video:video_file_index']).toBe('2');
  expect(pilot.drone.findings).toMatchObject([{ code: 'live-video-is-mpeg4', level: 'note', cause: /MPEG-4/ }]);
});

test.each([
  ['video_on_usb alone', true, [['video:video_on_usb', 'TRUE']], 'is not 130 or 136, and the userbox is not started.'],
  ['the codec alone', true, [CODEC], 'key: the userbox is not started.'],
  ['all writes but no key', false, [['video:video_on_usb', 'TRUE'], CODEC, START], 'key: no key is plugged in.'],
])('%s records nothing, and the client is told what is missing', (_, usbKey, writes, cause) => {
  const pilot = write(withKey(usbKey), ...writes).run(5100);
  expect([usbOf(pilot).state & RECORDING, eventsOf(pilot)]).toEqual([0, []]);
  expect(pilot.drone.findings).toMatchObject([
    { code: 'usb-recording-not-started', cause: expect.stringContaining(cause) },
  ]);
});

test.each([
  ['the userbox alone, which the SDK starts at take-off', true, [START], true],
  ['a recording with video_on_usb FALSE', true, [['video:video_on_usb', 'FALSE'], CODEC, START], false],
  ['a recording with no key', false, [CODEC, START], false],
  ['a recording with 100 MB free', { free: '100MB' }, [CODEC, START], false],
])('%s writes nothing to the key, and is no mistake', (_, usbKey, writes, recordsToUsb) => {
  const pilot = write(withKey(usbKey), ...writes).run(5100);
  expect([eventsOf(pilot), pilot.codes, goesToKey(pilot)]).toEqual([[], [], recordsToUsb]);
});

test('the free space falls at the bitrate, and stays so over a reboot', () => {
  const pilot = withKey();
  expect(usbOf(pilot)).toMatchObject({ usbSizeKilobytes: 4e6, usbFreeKilobytes: 4e6, usbRemainingS: 8000 });
  write(write(pilot, CODEC, START).run(1990), LIVE_CODEC);
  expect(usbOf(pilot)).toMatchObject({ usbFreeKilobytes: 3_999_000, usbRemainingS: 7998 });
  pilot.drone.apply({ reboot: true, for: '5ms' });
  pilot.run(10).ids = undefined;
  expect(usbOf(pilot.connect('full')).usbFreeKilobytes).toBe(3_999_000);
  pilot.sim.reset();
  pilot.drone.apply({ usbKey: true });
  expect(usbOf(pilot.connect('full')).usbFreeKilobytes).toBe(4e6);
});

test('a recording may use the last 100 MB, but the next goes to the client', () => {
  const pilot = write(withKey({ free: 100.1 }), CODEC, START).run(1000);
  expect([usbOf(pilot).state, goesToKey(pilot)]).toEqual([PRESENT | RECORDING, true]);
  write(pilot, STOP, START);
  expect(usbOf(pilot)).toMatchObject({ state: PRESENT | FULL, usbRemainingS: 0 });
  expect([eventsOf(pilot).length, goesToKey(pilot)]).toEqual([2, false]);
});

test('a recording ends when the key has no room left', () => {
  const pilot = write(withKey(), CODEC, START);
  pilot.drone.apply({ usbKey: { free: '0.1MB' } });
  expect(usbOf(pilot.run(300))).toMatchObject({ state: PRESENT | FULL, usbFreeKilobytes: 0 });
  expect(eventsOf(pilot).at(-1)).toBe('stop /usb0/video_002.mp4');
});

test.each([{ undo: 'usbKey' }, { reboot: true }])('%j during a recording loses its file', (action) => {
  const pilot = write(withKey(), CODEC, START);
  const recording = pilot.drone.io.video.usbRecording();
  pilot.drone.apply(action);
  pilot.sim.advance(5);
  recording.store(Uint8Array.of(1));
  pilot.drone.apply({ usbKey: true });
  expect([eventsOf(pilot).at(-1), pilot.drone.io.flash.media.list('/usb0')]).toEqual(['lost /usb0/video_002.mp4', []]);
});

test('the key is a folder while it is plugged in, with its own room, and keeps its files', () => {
  const { drone } = withKey();
  const { media } = drone.io.flash;
  const namesIn = (path) => media.list(path).map(({ name }) => name);
  const { freeBytes } = media;
  media.write('/a', Uint8Array.of(1));
  media.rename('/a', '/usb0/b');
  expect([namesIn('/'), namesIn('/usb0'), media.freeBytes]).toEqual([['boxes', 'usb0'], ['b'], freeBytes]);
  expect(() => media.remove('/usb0/')).toThrow('is the USB key');
  drone.apply({ undo: 'usbKey' });
  expect([namesIn('/'), media.kind('/usb0/b')]).toEqual([['boxes'], undefined]);
  drone.apply({ usbKey: true });
  expect([...media.read('/usb0/b')]).toEqual([1]);
});
