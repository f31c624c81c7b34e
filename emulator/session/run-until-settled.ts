import type { ScenarioRun } from '../../scenarios/runner/scenario-run.ts';
import { duration } from '../../scenarios/vocabulary/quantities.ts';
import type { Drone } from '../core/drone.ts';
import type { Emulator } from '../live/emulator.ts';
import { wallClock } from '../time/time-source.ts';

/** The client's last datagram is in the socket before its exit is known. This much real time is enough to read it. */
const READING_MS = 20;
const CHECK_PERIOD_MS = 50;
/** This is enough time to land from any height that a test flies at. */
const LONGEST_MS = 120_000;
const FALLING_MPS = 0.05;

/**
 * After the client has exited, lets its last commands arrive and the drones finish a take-off, landing, flip or fall.
 * The clock is stepped, so this takes little real time, and the watchdogs do not count it as silence from the client.
 */
export async function runUntilSettled({ clock, drones, time }: Emulator, run: ScenarioRun | undefined): Promise<void> {
  clock.pause();
  // On virtual time, the client's last datagram has already been read.
  if (!time.isVirtual) await new Promise<void>((resolve) => wallClock.after(READING_MS, resolve));
  if (run?.result.status === 'failed') return;
  const startMs = clock.timeMs;
  const arrivalMs = Math.max(...drones.map(delayMs));
  if (!run && arrivalMs === 0 && !drones.some(isInTransition)) return;
  do clock.step(CHECK_PERIOD_MS);
  while (
    clock.timeMs - startMs <
    (drones.some(isInTransition) ? LONGEST_MS : Math.min(arrivalMs + CHECK_PERIOD_MS, LONGEST_MS))
  );
}

/** The longest that the faults of the link can hold a command back. */
function delayMs({ faults }: Drone): number {
  return faults
    .flatMap(({ action: { link } }) => (link && link.direction !== 'down' ? [link.latency, link.jitter] : []))
    .reduce((sumMs, delay) => sumMs + duration.parse(delay ?? 0), 0);
}

function isInTransition({ state: { flight, velocity } }: Drone): boolean {
  if (flight === 'emergency') return Math.abs(velocity.z) > FALLING_MPS;
  return flight === 'takingOff' || flight === 'landing' || flight === 'flipping';
}
