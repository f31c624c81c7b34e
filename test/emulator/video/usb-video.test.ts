import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { replay } from '../../../emulator/index.ts';
import { decodeWithFfmpeg } from '../../support/ffmpeg.ts';
import { Pilot } from '../../support/pilot.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { tcpClient, testEmulator } from '../../support/sockets.ts';
import { closed, ftpClient } from '../services/ftp/site.ts';
import { startVideo } from './pave-rig.ts';

/** The length of an MP4 in seconds, from its movie header. */
function durationS(mp4) {
  const header = mp4.indexOf('mvhd');
  return mp4.readUInt32BE(header + 20) / mp4.readUInt32BE(header + 16);
}

test('a recording can be fetched by FTP as soon as it has stopped, plays, and replays the same', async () => {
  const record = join(scratchFolder(), 'flight.rec');
  const emulator = await testEmulator({ record });
  const { host, ports, drone, clock } = emulator;
  clock.pause();
  const recordPort = await tcpClient(host, ports.record);
  const ftp = await ftpClient(ports.mediaFtp);
  const pilot = new Pilot({}, { drone, advance: (ms) => clock.step(ms) }).connect('full').useIds();
  drone.apply({ usbKey: true });
  pilot.configure('video:video_codec', 130).configure('userbox:userbox_cmd', '1,20130213_120000').run(300);
  pilot.configure('video:video_codec', 129).configure('userbox:userbox_cmd', 0);

  const download = await ftp.data();
  expect(await ftp.ask('RETR /usb0/video_002.mp4')).toMatch(/^150/);
  await closed(download.socket);
  const { checksums, errors, description } = await decodeWithFfmpeg(download.bytes());
  expect([errors, description]).toEqual([[], expect.stringMatching(/h264 \(Baseline\) \(avc1.* 1280x720/)]);
  expect(checksums.length).toBeGreaterThan(1);
  expect(recordPort.chunks).toEqual([]);
  await emulator.close();
  expect(await replay(record)).toMatchObject({ identical: true });
});

function recorder() {
  const rig = startVideo();
  const open = (roomBytes = Infinity) => {
    const store = vi.fn();
    return { path: '/usb0/a.mp4', codec: 136, recordKbitPerS: 4000, roomBytes: () => roomBytes, store };
  };
  const push = async (usbRecording, frameNumber) => {
    rig.video.followUsbRecording(usbRecording);
    rig.video.push({ frameNumber, view: {}, settings: rig.settings, usbRecording });
    await sleep(1);
  };
  const stop = () => {
    rig.video.followUsbRecording(undefined);
    return rig.video.settled();
  };
  return { ...rig, open, push, stop };
}

test('each recording is a file of its own, which dropped frames do not shorten', async () => {
  const { open, push, stop } = recorder();
  const [first, second] = [open(), open()];
  for (const frameNumber of [100, 101, 102, 110, 129]) await push(first, frameNumber);
  for (const frameNumber of [130, 131, 132]) await push(second, frameNumber);
  await stop();
  const files = [first, second].map(({ store }) => store.mock.calls[0][0]);
  expect(files.map(durationS)).toEqual([1, 0.1]);
  const decoded = await Promise.all(files.map((file) => decodeWithFfmpeg(file)));
  expect(decoded.map(({ checksums, errors }) => [new Set(checksums).size, errors])).toEqual([
    [5, []],
    [3, []],
  ]);
});

test('a recording that outgrows its room keeps its beginning, and says so', async () => {
  const { open, push, stop, kinds } = recorder();
  const recording = open(150_000);
  for (let frameNumber = 0; kinds().length === 0; frameNumber++) await push(recording, frameNumber);
  await stop();
  const [[file]] = recording.store.mock.calls;
  expect([kinds(), (await decodeWithFfmpeg(file)).errors]).toEqual([['usbRecordingCut'], []]);
  expect(file.length).toBeGreaterThan(75_000);
  expect(file.length).toBeLessThanOrEqual(150_000);
});

test('without ffmpeg there is a notice and no file, and FTP does not wait for one', async () => {
  const { video, settings, kinds } = startVideo({ ffmpegPath: '/no/such/ffmpeg' });
  const usbRecording = { codec: 136, recordKbitPerS: 4000, store: vi.fn() };
  video.followUsbRecording(usbRecording);
  video.push({ frameNumber: 0, view: {}, settings, usbRecording });
  video.followUsbRecording(undefined);
  await video.settled();
  expect([kinds(), usbRecording.store.mock.calls]).toEqual([['unavailable'], []]);
});
