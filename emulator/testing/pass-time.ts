import { setImmediate as realTurn } from 'node:timers/promises';
import { vi } from 'vitest';
import { STEP_MS } from '../../physics/maths.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Drone } from '../core/drone.ts';
import { followsTimers } from './timers.ts';

/** `vi.isFakeTimers` is also true when only `Date` is faked. */
export const timersAreFake = (): boolean => vi.isFakeTimers() && 'clock' in setInterval;

let step: Promise<unknown> | undefined;

/** Waits that run side by side share each step, since fake timers cannot advance twice at once. */
function nextStep(): Promise<unknown> {
  step ??= vi.advanceTimersByTimeAsync(STEP_MS).finally(() => {
    step = undefined;
  });
  return step;
}

/** Awaits something that takes simulated time. If the drone is on fake timers, this is what advances them. */
export async function passTime<Result>(drone: Drone, pending: Promise<Result>): Promise<Result> {
  let settled = false;
  const settle = (): void => {
    settled = true;
  };
  pending.then(settle, settle);
  // What holds already must take no simulated time.
  await realTurn();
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
