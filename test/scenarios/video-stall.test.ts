import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { decodePave } from '../../protocol/pave.ts';
import { eventually, testEmulator } from '../support/sockets.ts';

/** The clock is stepped, and waits wherever the encoder or a socket has to act, so a busy machine changes nothing. */
async function watchVideo({ reconnects }) {
  const { host, ports, drone, clock, scenario } = await testEmulator({ scenario: 'video-stall', paused: true });
  const connections = [];
  let reconnecting = reconnects;
  function open() {
    const socket = connect(ports.video, host);
    const chunks = [];
    connections.push({ socket, frames: () => decodePave(Buffer.concat(chunks)) });
    socket.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
    socket.on('close', () => reconnecting && open());
  }
  onTestFinished(() => {
    reconnecting = false;
    for (const { socket } of connections) socket.destroy();
  });
  const filmUntil = (holds) => eventually(() => expect(holds() || clock.step(5)).toBe(true));
  const streams = () => drone.state.streaming.includes('video');
  const stepUntil = (label) => {
    while (!scenario.result.steps.some((step) => step.label.includes(label) && step.status === 'passed'))
      clock.step(100);
  };

  open();
  await filmUntil(streams);
  stepUntil('cut');
  await filmUntil(() => connections[0].socket.closed);
  await filmUntil(reconnects ? () => connections[1]?.frames().length > 0 : () => !streams());
  clock.step(20_000);
  return scenario.finish();
}

test('video-stall passes a client that connects again', async () => {
  const { status, failure } = await watchVideo({ reconnects: true });
  expect({ status, failure }).toEqual({ status: 'passed', failure: undefined });
});

test('video-stall fails a client that connects once', async () => {
  const { steps, failure } = await watchVideo({ reconnects: false });
  expect(steps[5]).toMatchObject({ status: 'failed', failure });
  expect(failure.message).toBe('Expected { streaming: video, for: 1s } within 13 s, but video is not being sent.');
  expect(failure.details[0]).toContain('Connect to TCP 5555 again');
});
