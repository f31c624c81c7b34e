import { setImmediate as nextEventLoopTurn } from 'node:timers/promises';
import { vi } from 'vitest';
import { STEP_MS } from '../../physics/maths.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Drone } from '../core/drone.ts';
import { followsTimers } from './timers.ts';

/** Checks `setInterval` too, because `vi.isFakeTimers` is also true when only `Date` is faked. */
export const timersAreFake = (): boolean => vi.isFakeTimers() && 'clock' in setInterval;

let step: Promise<unknown> | undefined;

/** Advances the fake timers by one tick. Concurrent waits share that step, since two advances must not overlap. */
function nextStep(): Promise<unknown> {
  step ??= vi.advanceTimersByTimeAsync(STEP_MS).finally(() => {
    step = undefined;
  });
  return step;
}

/** Awaits a promise that needs simulated time to pass. If the drone follows fake timers, it advances them meanwhile. */
export async function passTime<Result>(drone: Drone, pending: Promise<Result>): Promise<Result> {
  let settled = false;
  const markSettled = (): void => {
    settled = true;
  };
  pending.then(markSettled, markSettled);
  // Give the promise a turn first, so that a condition that already holds takes no simulated time.
  await nextEventLoopTurn();
  const { clock } = drone.io;
  while (!settled && followsTimers(drone) && timersAreFake()) {
    const beforeMs = clock.nowMs;
    await nextStep();
    if (settled || clock.nowMs > beforeMs) continue;
    throw new UsageError(
      'The fake timers do not move the simulation: they were installed or cleared after it was tied to the timers. ' +
        'Call vi.useFakeTimers once, before that; the simulation fixture does so itself.',
    );
  }
  return pending;
}
