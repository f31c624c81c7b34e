import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteQueue, NO_FAULTS } from '../../../emulator/network/byte-queue.ts';
import { seededRandom } from '../../../physics/random.ts';

function laneUnder(conditions) {
  const rig = { nowMs: 0, conditions: { ...NO_FAULTS, ...conditions }, sent: [] };
  rig.lane = new ByteQueue({
    nowMs: () => rig.nowMs,
    random: seededRandom(1, 'lane'),
    conditions: () => rig.conditions,
    send(bytes, _, done) {
      rig.sent.push({ bytes, atMs: rig.nowMs });
      done();
    },
  });
  rig.advance = (durationMs) => {
    for (const untilMs = rig.nowMs + durationMs; rig.nowMs < untilMs; rig.lane.pump()) rig.nowMs += 5;
  };
  rig.write = (bytes) => rig.lane.write(bytes, () => {});
  rig.bytes = () => Buffer.concat(rig.sent.map(({ bytes }) => bytes));
  /** The delay of each of so many writes, made far apart. */
  rig.delaysMs = (count) =>
    Array.from({ length: count }, () => {
      const fromMs = rig.nowMs;
      for (rig.write(Buffer.alloc(100)); !rig.lane.isEmpty; ) rig.advance(5);
      return rig.nowMs - fromMs;
    });
  return rig;
}

test('latency delays each write without slowing the stream', () => {
  const rig = laneUnder({ latencyMs: 100 });
  for (let count = 0; count < 4; count++, rig.advance(30)) rig.write(Buffer.alloc(5000));
  rig.advance(100);
  expect(rig.sent.map(({ atMs }) => atMs)).toEqual([100, 130, 160, 190]);
});

test('jitter fills its range', () => {
  const delaysMs = laneUnder({ latencyMs: 20, jitterMs: 20 }).delaysMs(200);
  expect(new Set(delaysMs)).toEqual(new Set([25, 30, 35, 40]));
});

test('bandwidth sets the rate, and an idle link saves nothing up', () => {
  const rig = laneUnder({ kbitPerS: 800 });
  rig.advance(10_000);
  rig.write(Buffer.alloc(1_000_000));
  rig.advance(2000);
  expect(rig.bytes().length).toBe(200_000 - (200_000 % 1460));
});

test('a lost segment comes after 200 ms, and twice as late each time it is lost again', () => {
  const delaysMs = laneUnder({ lossRatio: 0.2 }).delaysMs(4000);
  const share = (delayMs) => delaysMs.filter((each) => each === delayMs).length / 4000;
  // Four standard deviations.
  expect(Math.abs(share(0) - 0.8)).toBeLessThan(0.025);
  expect(Math.abs(share(200) - 0.16)).toBeLessThan(0.023);
  expect(Math.abs(share(600) - 0.032)).toBeLessThan(0.011);
});

test.each([
  [64 * 1024, 4],
  [1, 1024],
])('a writer of %i bytes at a time is stopped after %i writes, and goes on after the fault', (size, held) => {
  const rig = laneUnder({ silent: true });
  let writes = 0;
  const write = () => writes++ < 2 * held && rig.lane.write(Buffer.alloc(size), write);
  write();
  rig.advance(1000);
  expect([writes, rig.sent.length]).toEqual([held, 0]);
  rig.conditions = NO_FAULTS;
  rig.lane.pump();
  expect(rig.bytes().length).toBe(2 * held * size);
});

test('whatever the faults, every byte comes once and in order as soon as they end', () => {
  const conditions = fc.record(
    {
      silent: fc.boolean(),
      latencyMs: fc.nat(100_000),
      jitterMs: fc.nat(100),
      lossRatio: fc.constantFrom(0.1, 0.9),
      kbitPerS: fc.integer({ min: 1, max: 1000 }),
      sliceBytes: fc.integer({ min: 1, max: 2000 }),
    },
    { requiredKeys: [] },
  );
  const step = fc.tuple(conditions, fc.uint8Array({ maxLength: 3000, size: 'max' }), fc.nat(300));
  const holds = (steps) => {
    const rig = laneUnder({});
    for (const [changes, bytes, durationMs] of steps) {
      rig.conditions = { ...NO_FAULTS, ...changes };
      rig.write(Buffer.from(bytes));
      rig.advance(durationMs);
    }
    rig.conditions = NO_FAULTS;
    rig.lane.pump();
    return rig.bytes().equals(Buffer.concat(steps.map(([, bytes]) => bytes)));
  };
  fc.assert(fc.property(fc.array(step), holds), { seed: 1, numRuns: 60 });
});
