import { expect, test } from 'vitest';
import { pictureBytes } from '../../../emulator/firmware/video-bitrate.ts';
import { liveFormat } from '../../../emulator/video/formats.ts';
import { Pilot } from '../../support/pilot.ts';

const [OFF, DYNAMIC, MANUAL] = [0, 1, 2];

function written(values, firmware = '2.4.8') {
  const pilot = new Pilot({ firmware }).connect('full').useIds();
  for (const [name, value] of Object.entries(values)) pilot.configure(`video:${name}`, value);
  return pilot;
}

const settingsOf = ({ drone }) => drone.io.video.frameRequest().settings;
const rateOf = (pilot) => liveFormat(settingsOf(pilot)).kbitPerS;
const ratesOver = (pilot, seconds) => Array.from({ length: seconds }, () => rateOf(pilot.run(1000)));

test('on a link of 400 kbit/s the dynamic bitrate backs off, and afterwards it recovers', () => {
  const pilot = written({ bitrate_ctrl_mode: DYNAMIC, max_bitrate: 2000 });
  const narrow = pilot.drone.apply({ link: { port: 'video', bandwidth: 400 } });
  expect([rateOf(pilot), ...ratesOver(pilot, 2)]).toEqual([2000, 320, 320]);
  expect(pilot.navdata.options.videoStream.frameBytes).toBe(1333);
  narrow.undo();
  expect(ratesOver(pilot, 4)).toEqual([640, 1280, 2000, 2000]);
});

test.each([
  [DYNAMIC, { bandwidth: 100 }, 250],
  [DYNAMIC, { blackout: true }, 250],
  [DYNAMIC, { loss: '10%' }, 373],
  [DYNAMIC, { bandwidth: 5000 }, 1000],
  [DYNAMIC, { bandwidth: 400, direction: 'up' }, 1000],
  [DYNAMIC, { bandwidth: 400, port: 'navdata' }, 1000],
  [OFF, { bandwidth: 400 }, 1000],
  [MANUAL, { bandwidth: 400 }, 1000],
])('in mode %i, the link %j gives %i kbit/s', (mode, link, kbitPerS) => {
  const pilot = written({ bitrate_ctrl_mode: mode });
  pilot.drone.apply({ link });
  expect(ratesOver(pilot, 1)).toEqual([kbitPerS]);
});

test('the pictures of a 1.0 shrink on a narrow link too, within the range of the guide', () => {
  const pilot = written({ bitrate_ctrl_mode: DYNAMIC }, '1.7.4');
  const sizes = [100_000, 1500, 400].map((bandwidth) => {
    pilot.drone.apply({ link: { port: 'video', bandwidth } });
    return pictureBytes(settingsOf(pilot.run(1000)), 15);
  });
  expect(sizes).toEqual([25_000, 10_000, 5000]);
});

test.each([
  [{ bitrate_ctrl_mode: MANUAL, bitrate: 4000, max_bitrate: 500 }, 500, 'video:max_bitrate limits the stream to 500'],
  [{ bitrate: 4000 }, 1000, 'no effect until video:bitrate_ctrl_mode is 2'],
  [{ bitrate: 100, bitrate_ctrl_mode: MANUAL }, 250, 'from 250 to 10000'],
  [{ max_bitrate: 4_000_000 }, 10_000, 'from 250 to 10000'],
])('%j gives %i kbit/s, and the client is told why', (values, kbitPerS, cause) => {
  const pilot = written(values).run(1500);
  expect(rateOf(pilot)).toBe(kbitPerS);
  expect(pilot.navdata.options.videoStream.frameBytes).toBe(Math.round((kbitPerS * 1000) / 8 / 30));
  expect(pilot.drone.findings).toMatchObject([{ cause: expect.stringContaining(cause) }]);
});

test.each([
  ["the ROS driver's launch file", { bitrate: 4000, video_codec: 129, max_bitrate: 4000 }, 4000],
  ['cvdrone', { bitrate_ctrl_mode: OFF, bitrate: 1000, max_bitrate: 4000, video_on_usb: 'FALSE' }, 4000],
  ["the SDK's video demo", { bitrate_ctrl_mode: DYNAMIC, video_codec: 131, video_channel: 0 }, 1000],
  ['a client that raises the limit last', { bitrate: 2000, bitrate_ctrl_mode: MANUAL, max_bitrate: 4000 }, 2000],
])('the writes of %s give no finding', (_, values, kbitPerS) => {
  const pilot = written(values).run(1500);
  expect([rateOf(pilot), pilot.codes]).toEqual([kbitPerS, []]);
});
