import { setTimeout as sleep } from 'node:timers/promises';
import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import { duration } from '../../scenarios/vocabulary/quantities.ts';
import type { Drone } from '../core/drone.ts';
import type { Emulator } from '../live/emulator.ts';

/** By the wall clock. The client's last datagram is in the socket by the time that we hear of its end. */
const READING_MS = 20;
const STRIDE_MS = 50;
/** Enough to land from any height that a test flies at. */
const LONGEST_MS = 120_000;
const FALLING_MPS = 0.05;

/**
 * Once the client has gone, lets its last commands arrive and the drones finish what they do unaided. This is stepped:
 * it takes little real time, and the watchdogs do not hold the client's absence against it.
 */
export async function runUntilSettled({ clock, drones }: Emulator, run: ScenarioRun | undefined): Promise<void> {
  clock.pause();
  await sleep(READING_MS);
  if (!run || run.result.status === 'failed') return;
  const startMs = clock.timeMs;
  const arrivalMs = Math.max(...drones.map(delayMs));
  do clock.step(STRIDE_MS);
  while (clock.timeMs - startMs < (drones.some(isUnderWay) ? LONGEST_MS : Math.min(arrivalMs + STRIDE_MS, LONGEST_MS)));
}

/** The longest that the faults of the link can hold a command back. */
function delayMs({ faults }: Drone): number {
  return faults
    .flatMap(({ action: { link } }) => (link && link.direction !== 'down' ? [link.latency, link.jitter] : []))
    .reduce((sumMs, delay) => sumMs + duration.parse(delay ?? 0), 0);
}

function isUnderWay({ state: { flight, velocity } }: Drone): boolean {
  if (flight === 'emergency') return Math.abs(velocity.z) > FALLING_MPS;
  return flight === 'takingOff' || flight === 'landing' || flight === 'flipping';
}
