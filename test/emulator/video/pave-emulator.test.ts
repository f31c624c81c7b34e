import { expect, test } from 'vitest';
import { decodePave } from '../../../protocol/pave.ts';
import { REF } from '../../support/pilot.ts';
import { eventually, tcpClient, testEmulator, udpClient } from '../../support/sockets.ts';
import { childrenOf, expectCleanPictures, PICTURES, seesProcesses } from './pave-rig.ts';

test.skipIf(!seesProcesses)('a flight and both its streams outlive their ffmpegs', async () => {
  const { host, ports, drone } = await testEmulator({ world: 'room', set: { 'video:video_codec': 136 } });
  const notices = [];
  drone.on('event', ({ type, message }) => type === 'notice' && notices.push(message));
  const clients = [await tcpClient(host, ports.video), await tcpClient(host, ports.record)];
  const framesOfEach = () => clients.map(({ bytes }) => decodePave(bytes()));
  const at = await udpClient(host, ports.at);
  let sequence = 0;
  const flyUntil = (holds) =>
    eventually(() => {
      void at.send(`AT*REF=${++sequence},${REF.fly}\rAT*PCMD=${++sequence},0,0,0,0,0\r`);
      expect(holds()).toBe(true);
    });

  await flyUntil(() => drone.state.position.z > 0.2 && framesOfEach().every(({ length }) => length > 0));
  for (const pid of childrenOf(process.pid)) process.kill(pid, 'SIGKILL');
  // What has arrived by now does not tell the old frames from the new, but their times do. The framer may add 2 ms.
  const killedAtMs = drone.io.video.frameRequest().timeMs + 2;
  const newFramesOfEach = () => framesOfEach().map((all) => all.filter(({ timestampMs }) => timestampMs > killedAtMs));
  await flyUntil(() => drone.state.flight === 'hovering' && newFramesOfEach().every(({ length }) => length > 5));

  expect(notices).toEqual(Array(2).fill(expect.stringMatching(/ended by SIGKILL/)));
  const [live, record] = newFramesOfEach().map((frames) => ({ frames }));
  await Promise.all([expectCleanPictures(live, PICTURES.mpeg4), expectCleanPictures(record)]);
});
