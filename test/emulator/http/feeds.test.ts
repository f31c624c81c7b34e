import { Writable } from 'node:stream';
import { afterEach, expect, test, vi } from 'vitest';
import { sendEvents, sendFeed } from '../../../emulator/http/feeds.ts';
import { connectArDrone } from '../../support/ar-drone.ts';
import { testApi } from '../../support/http.ts';
import { eventually, testEmulator } from '../../support/sockets.ts';

afterEach(() => vi.useRealTimers());

/** A response whose reader has stopped, with no buffer of the system's to fill first. */
function stalledResponse() {
  const response = new Writable({ write() {} });
  return Object.assign(response, { writeHead: () => response, flushHeaders() {} });
}

test('the feed sends each part at once, and again only when it has changed', async () => {
  const { follow, post, drone } = await testApi({ paused: true });
  const { messages, latest } = await follow('/api/feed');
  const count = (name) => messages.filter((message) => message.name === name).length;
  await eventually(() => expect(latest('frame')?.state.flight).toBe('landed'));
  drone.receive(5556, 'AT*CONFIG=1,"control:altitude_max","2000"\r');
  await post('/api/actions', { move: { name: 'roundel', at: [0, 0] } });
  await eventually(() => {
    expect(latest('config').filter(({ initial }) => initial)).toEqual([
      { key: 'control:altitude_max', value: '2000', initial: '3000' },
    ]);
    expect([count('world'), latest('faults').length, latest('commands').length]).toEqual([2, 1, 1]);
  });
  expect(count('findings')).toBe(1);
});

test('a feed that is not read costs bounded memory, and none of the timers once it is closed', async () => {
  const emulator = await testEmulator({ paused: true });
  vi.useFakeTimers();
  const response = stalledResponse();
  sendFeed(emulator, emulator.drone, response);
  for (let frame = 0; frame < 2000; frame++) {
    emulator.clock.step(5);
    vi.advanceTimersByTime(33);
  }
  expect(response.writableLength).toBeGreaterThan(0);
  expect(response.writableLength).toBeLessThan(100_000);
  response.emit('close');
  expect(vi.getTimerCount()).toBe(0);
});

test('a reader of events that falls a megabyte behind is cut off', async () => {
  const emulator = await testEmulator({ paused: true });
  const response = stalledResponse();
  sendEvents(emulator.drone, response);
  for (let count = 0; count < 1000; count++) emulator.notice('x'.repeat(900));
  expect(response.destroyed).toBe(false);
  for (let count = 0; count < 1000; count++) emulator.notice('x'.repeat(900));
  expect(response.destroyed).toBe(true);
});

test('the pilot flies by AT commands, and centres the sticks when the orders stop', async () => {
  const { post, drone } = await testApi({ world: 'field', speed: 4 });
  expect((await post('/api/pilot', { fly: true })).json).toEqual({ holder: 'pilot' });
  await drone.waitFor({ flight: 'hovering' });
  // One call holds the sticks for 0.5 s of real time, in which a busy machine simulates little. A page repeats it too.
  await eventually(async () => {
    await post('/api/pilot', { pitch: -1 });
    expect(drone.state.position.x).toBeGreaterThan(0.3);
  });
  await drone.waitFor({ flight: 'hovering', speed: { below: 0.1 } });
  expect(drone.commands).toContainEqual(expect.objectContaining({ name: 'PCMD', flags: 1, pitch: -1 }));

  await post('/api/pilot', { emergency: true });
  expect(drone.state.emergency).toBe('user');
  await drone.waitFor({ altitude: { below: 0.05 }, speed: { below: 0.01 } });
  await post('/api/pilot', { emergency: true });
  await drone.waitFor({ link: 'lost' });
  expect(drone.state.flight).toBe('landed');
});

test('the pilot gives way to a client', async () => {
  const { post, drone, emulator } = await testApi({ speed: 4 });
  await post('/api/pilot', { fly: true });
  await drone.waitFor({ flight: 'hovering' });
  connectArDrone(emulator);
  await drone.waitFor({ flight: 'landed' });
  const count = drone.commands.length;
  expect((await post('/api/pilot', { fly: true })).json).toEqual({ holder: 'client' });
  expect([drone.state.flight, drone.commands.slice(count).filter(({ name }) => name === 'REF')]).toEqual([
    'landed',
    [],
  ]);
  expect(drone.events.filter(({ type }) => type === 'client').map(({ address }) => address)).toEqual([
    'dashboard',
    '127.0.0.1',
  ]);
  expect(drone.findings.map(({ code }) => code)).not.toContain('stale-sequence');
});
