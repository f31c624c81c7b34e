import { STEP_MS } from '../../physics/maths.ts';
import type { TimeSource } from '../time/time-source.ts';

/**
 * After a longer stall, the missed time is skipped. Catching up would send a burst of packets, and would trip the
 * watchdog although commands are waiting in the socket.
 */
const MAX_CATCH_UP_MS = 50;
/** A timer may fire this much too early. With a wider margin, a late timer would run the next tick too. */
const EARLY_MS = 1;

/** Calls `advance` with the wall time that has passed, in whole ticks, until the function it returns is called. */
export function pace(time: TimeSource, advance: (durationMs: number) => void): () => void {
  let pacedToMs = time.nowMs();
  let cancel = time.after(STEP_MS, run);

  function run(): void {
    const nowMs = time.nowMs();
    if (nowMs - pacedToMs > MAX_CATCH_UP_MS) pacedToMs = nowMs - STEP_MS;
    // Deadlines are absolute, so a timer's errors do not add up.
    const dueMs = Math.floor((nowMs - pacedToMs + EARLY_MS) / STEP_MS) * STEP_MS;
    pacedToMs += dueMs;
    cancel = time.after(Math.round(pacedToMs + STEP_MS - nowMs), run);
    advance(dueMs);
  }

  return () => cancel();
}
