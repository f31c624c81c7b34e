import { describe, expect, test } from 'vitest';
import { VideoDamage } from '../../../emulator/video/damage.ts';
import { seededRandom } from '../../../physics/random.ts';
import { VlibDecoder } from '../../../protocol/index.ts';
import { decodePave } from '../../../protocol/pave.ts';
import { BitReader } from '../../../protocol/vlib/bits.ts';
import { readPictureHeader, syntaxOf } from '../../../protocol/vlib/headers.ts';
import { decodeWithFfmpeg } from '../../support/ffmpeg.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';
import { startVideo, unitsOf } from './pave-rig.ts';

const damageOf = (...shares) => new VideoDamage({ of: () => shares.map((value) => ({ value })) }, seededRandom(1, ''));
const headerOf = (datagram) => readPictureHeader(new BitReader(datagram), syntaxOf(datagram));

test.each([
  [[], 0],
  [[20], 0.2],
  [[50, 50], 0.75],
  [[100], 1],
])('shares of %j damage %d of the frames', (shares, expected) => {
  const damage = damageOf(...shares);
  const frame = Buffer.concat([Buffer.of(0, 0, 0, 1, 0x61), Buffer.alloc(100, 0xff)]);
  const damaged = Array.from({ length: 4000 }, () => damage.corruptFrame(frame)).filter(
    (bytes) => !frame.equals(bytes),
  );
  // Four standard deviations.
  expect(Math.abs(damaged.length / 4000 - expected)).toBeLessThanOrEqual(
    4 * Math.sqrt((expected * (1 - expected)) / 4000),
  );
});

describe.each([
  ['H.264', 129],
  ['MPEG-4', 128],
])('%s', (_, codec) => {
  const still = { render: async (_, { width, height }) => new Uint8Array(width * height * 1.5).fill(128) };

  test.each([
    ['moving', {}],
    ['blank', { pictures: still }],
  ])('ffmpeg complains of any one damaged frame of a %s picture', async (_, options) => {
    const rig = startVideo({ settings: { codec }, ...options });
    const { frames } = rig.connect();
    await rig.filmUntil(() => frames.length >= 18);
    const payloads = frames.slice(0, 18).map(({ payload }) => payload);
    const damage = damageOf(100);
    expect((await decodeWithFfmpeg(Buffer.concat(payloads))).errors).toEqual([]);
    for (const index of [3, 9, 15]) {
      // Without the zeros that pad a key frame, as it comes from the encoder.
      const coded = payloads[index].subarray(0, payloads[index].findLastIndex((byte) => byte > 0) + 1);
      const payload = damage.corruptFrame(coded);
      expect(unitsOf({ payload })).toEqual(unitsOf(frames[index]));
      expect((await decodeWithFfmpeg(Buffer.concat(payloads.with(index, payload)))).errors).not.toEqual([]);
    }
  });
});

test('a 2.0 sends damaged frames in whole framing, and clean ones after the undo', async () => {
  const { host, ports, drone } = await testEmulator();
  const fault = drone.apply({ corruptVideo: '50%' });
  const video = await tcpClient(host, ports.video);
  const framesAfter = async (count) => {
    await eventually(() => expect(decodePave(video.bytes()).length).toBeGreaterThan(count));
    return decodePave(video.bytes());
  };
  const damaged = await framesAfter(20);
  fault.undo();
  const frames = await framesAfter(damaged.length + 35);
  expect(frames.map(({ frameNumber }) => frameNumber - frames[0].frameNumber)).toEqual([...frames.keys()]);
  const errorsIn = async (some) => (await decodeWithFfmpeg(Buffer.concat(some.map(({ payload }) => payload)))).errors;
  expect(await errorsIn(damaged)).not.toEqual([]);
  const key = frames.findIndex(({ frameType }, index) => frameType === 1 && index > damaged.length + 5);
  expect(await errorsIn(frames.slice(key))).toEqual([]);
});

test.each([
  ['UVLC', 32],
  ['P264', 64],
])('a 1.0 sends %s pictures that keep their headers and do not decode', async (_, codec) => {
  const { host, ports, drone } = await testEmulator({ firmware: '1.7.4', set: { 'video:video_codec': codec } });
  const video = await udpClient(host, ports.video);
  const pictures = async (count) => {
    await eventually(async () => {
      await video.send('\x01');
      expect(video.received.length).toBeGreaterThanOrEqual(count);
    });
    return video.received.map(({ data }) => data);
  };
  const clean = await pictures(3);
  drone.apply({ corruptVideo: 100 });
  const all = await pictures(clean.length + 8);
  expect(all.map((datagram) => headerOf(datagram).frameNumber)).toEqual([...all.keys()]);
  for (const datagram of all.slice(-5)) {
    const decoder = new VlibDecoder();
    for (const each of clean) decoder.decode(each);
    expect(() => decoder.decode(datagram)).toThrow(/damaged/);
  }
});
