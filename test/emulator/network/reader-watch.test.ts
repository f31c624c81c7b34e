import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Listeners } from '../../../emulator/network/listeners.ts';
import { faultFreeLink } from '../../../emulator/network/tcp-link.ts';
import { findTcpQueues } from '../../../emulator/network/tcp-queues.ts';
import { VirtualTime } from '../../../emulator/time/virtual-time.ts';
import { VideoReader } from '../../../emulator/video/video-reader.ts';
import { eventually } from '../../support/sockets.ts';

const FRAME_MS = 1000 / 30;

/** A live video connection on real sockets, in a time that moves one frame at a time. */
async function stream({ frameBytes = 4000, simulatedMs, clientPid = () => undefined } = {}) {
  const time = new VirtualTime();
  const listeners = new Listeners('127.0.0.1', { time });
  onTestFinished(() => listeners.close());
  const link = faultFreeLink({ nowMs: () => (simulatedMs ?? ((ms) => ms))(time.nowMs()) });
  const rig = { sent: [], toldAtMs: [], receivedBytes: 0 };
  let [reader, frameNumber] = [undefined, 0];
  const onFirstOverflow = () => rig.toldAtMs.push(time.nowMs());
  const options = { live: true, maxBacklogBytes: 128 * 1024, clientPid, onFirstOverflow, onClose() {} };
  const port = await listeners.tcp(0, (connection) => (reader = new VideoReader(connection, options)), { link });
  // With its own buffer, a paused socket takes nothing from the kernel.
  const onread = {
    buffer: Buffer.alloc(65_536),
    callback(bytes) {
      rig.receivedBytes += bytes;
    },
  };
  const client = connect({ port, host: '127.0.0.1', onread }).on('error', () => {});
  onTestFinished(() => void client.destroy());
  await once(client, 'connect');
  await eventually(() => expect(reader).toBeDefined());
  const hasReadAll = () => rig.receivedBytes === rig.sent.length * frameBytes;
  return Object.assign(rig, {
    client,
    async play(frames) {
      for (const end = frameNumber + frames; frameNumber < end; frameNumber++) {
        time.nowNs = frameNumber * FRAME_MS * 1e6;
        if (reader.admits(frameNumber % 15 === 0)) {
          reader.write(Buffer.alloc(frameBytes));
          rig.sent.push(frameNumber);
        }
        do await new Promise(setImmediate);
        while (!client.isPaused() && !hasReadAll());
      }
    },
  });
}

describe.runIf(process.platform === 'linux')('a live video reader', () => {
  test.each([100, 4000, 16_000])(
    'that stops reading frames of %i bytes is told within 2 s, and goes on at a key frame',
    async (frameBytes) => {
      const { client, play, sent, toldAtMs } = await stream({ frameBytes });
      await play(30);
      client.pause();
      await play(150);
      expect(toldAtMs).toHaveLength(1);
      expect(toldAtMs[0] - 1000).toBeGreaterThan(1000);
      expect(toldAtMs[0] - 1000).toBeLessThan(2000);
      const count = sent.length;
      expect(sent.at(-1) * FRAME_MS).toBeLessThan(toldAtMs[0]);
      client.resume();
      await play(30);
      expect(sent.slice(count, count + 2)).toEqual([195, 196]);
    },
  );

  test('that pauses for a second loses nothing', async () => {
    const { client, play, sent, toldAtMs } = await stream({ frameBytes: 16_000 });
    for (let count = 0; count < 3; count++) {
      client.pause();
      await play(30);
      client.resume();
      await play(1);
    }
    expect([sent.length, toldAtMs]).toEqual([93, []]);
  });

  test('is not blamed for time in which the emulator stood still', async () => {
    const { client, play, sent } = await stream({ simulatedMs: (ms) => ms / 10 });
    client.pause();
    await play(90);
    expect(sent).toHaveLength(90);
  });

  test('whose socket is on another machine is judged by what the drone could not send', async () => {
    const { client, play, toldAtMs } = await stream({ frameBytes: 16_000, clientPid: () => 0 });
    client.pause();
    await play(120);
    expect(toldAtMs).toHaveLength(1);
  });
});

test("an IPv4 connection is found on an IPv6 socket, and not taken for the other end's", () => {
  const mapped = '0000000000000000FFFF0000';
  const table = `0: ${mapped}0201A8C0:9C40 ${mapped}0101A8C0:15B3 01 00000010:00000200 00:00000000`;
  const [client, drone] = [
    { address: '192.168.1.2', port: 40_000 },
    { address: '192.168.1.1', port: 5555 },
  ];
  expect(findTcpQueues(table, client, drone)).toEqual({ sendBytes: 16, receiveBytes: 512 });
  expect(findTcpQueues(table, drone, client)).toBeUndefined();
});
