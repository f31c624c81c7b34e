import { expect, test } from 'vitest';
import { SPIN_STEP_NS, SpinDetector } from '../../emulator/exec/virtual-clock/spin-detector.ts';

const TICK_NS = 4e6;

/** A thread that has spun until its allowance is the smallest, on a kernel that counts processor time in ticks. */
function spinner() {
  const detector = new SpinDetector();
  const thread = {
    nowNs: 0,
    usage: { cpuNs: 0, pageFaults: 0 },
    /** Moves time on, and returns how many ticks the thread runs before time may move again. */
    ticksAfter(durationNs = SPIN_STEP_NS) {
      thread.nowNs += durationNs;
      detector.enter(thread.nowNs);
      let ticks = 0;
      for (; !detector.isOutOfCpu(() => ({ ...thread.usage })); ticks++) thread.usage.cpuNs += TICK_NS;
      return ticks;
    },
  };
  for (let step = 0; step < 1000; step++) thread.ticksAfter();
  while (thread.ticksAfter() === 0);
  return thread;
}

test('a spinner gets a quarter of a millisecond for each step, however coarsely its time is counted', () => {
  const thread = spinner();
  const ticks = Array.from({ length: 160 }, () => thread.ticksAfter());
  expect(ticks.reduce((sum, each) => sum + each)).toBe(10);
});

test('what it has overrun is forgotten once it sleeps or touches new memory', () => {
  const [spinning, slept, working] = [spinner(), spinner(), spinner()];
  working.usage.pageFaults++;
  expect([spinning.ticksAfter(), slept.ticksAfter(5 * SPIN_STEP_NS), working.ticksAfter()]).toEqual([0, 1, 1]);
});
