import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { testEmulator } from '../../support/sockets.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

const feed = (drone) => drone.receive(5556, 'AT*COMWDG=1\r');

test('time follows the wall clock at its speed, stands while paused, and does not catch up', async () => {
  const { clock } = await testEmulator({ speed: 4 });
  const after = (wallMs) => vi.advanceTimersByTime(wallMs) && clock.timeMs;
  expect(after(100)).toBe(400);
  clock.speed = 0.5;
  expect(after(100)).toBe(450);
  clock.pause();
  expect([after(1000), clock.paused]).toEqual([450, true]);
  clock.resume();
  clock.resume();
  expect([after(100), clock.paused]).toEqual([500, false]);
});

test.each([0.1, 1, 20])('at speed %s the watchdogs keep to the wall clock', async (speed) => {
  const { drone } = await testEmulator({ speed });
  feed(drone);
  const links = [200, 150, 1550, 200].map((wallMs) => vi.advanceTimersByTime(wallMs) && drone.state.link);
  expect(links).toEqual(['connected', 'watchdog', 'watchdog', 'lost']);
});

test('at the slowest speed a client can still feed the watchdog', async () => {
  const { drone, clock } = await testEmulator({ speed: 0.01 });
  for (let cycle = 0; cycle < 100; cycle++) {
    feed(drone);
    vi.advanceTimersByTime(30);
  }
  expect(clock.timeMs).toBe(30);
  expect(drone.events.filter(({ type }) => type === 'link')).toMatchObject([{ link: 'connected' }]);
});

test('a step pauses, and is silence from the client only if asked', async () => {
  const { drone, clock } = await testEmulator();
  feed(drone);
  clock.step(3000);
  vi.advanceTimersByTime(100);
  expect([clock.paused, clock.timeMs, drone.state.link]).toEqual([true, 3000, 'connected']);
  clock.step(3000, { watchdogs: true });
  expect(drone.state.link).toBe('lost');
});

test('a listener that pauses stops time at its own tick, however fast it ran', async () => {
  const { drone, clock } = await testEmulator({ speed: 100 });
  drone.apply({ reboot: true, for: '120ms' });
  drone.on('power', () => clock.pause());
  vi.advanceTimersByTime(100);
  expect(clock.timeMs).toBe(120);
});

test('a wrong speed or step is refused, and `await using` stops the clock for good', async () => {
  const emulator = await testEmulator({ paused: true });
  const { clock } = emulator;
  {
    await using _closed = emulator;
    expect(() => Object.assign(clock, { speed: 0 })).toThrow('The speed cannot be 0. Use a number from 0.01');
    expect(() => clock.step('1s')).toThrow('A step cannot be 1s. Give a number of milliseconds');
    expect([clock.speed, clock.paused]).toEqual([1, true]);
    clock.resume();
  }
  clock.resume();
  expect([clock.paused, vi.getTimerCount()]).toEqual([true, 0]);
  expect(() => clock.step(5)).toThrow('has been closed');
});
