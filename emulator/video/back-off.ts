import { wallClock } from '../time/time-source.ts';

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 30_000;

/** Spaces out the attempts to restart video that keeps failing. */
export class BackOff {
  #delayMs = FIRST_DELAY_MS;
  #retryAtMs = 0;

  get waiting(): boolean {
    return wallClock.nowMs() < this.#retryAtMs;
  }

  /** Starts a delay twice as long as the previous one, and returns the message for the user. */
  fail(cause: string): string {
    const delayMs = this.#delayMs;
    this.#retryAtMs = wallClock.nowMs() + delayMs;
    this.#delayMs = Math.min(2 * delayMs, LONGEST_DELAY_MS);
    return `Video was interrupted: ${cause.replace(/\.$/, '')}. It starts again in ${delayMs / 1000} s.`;
  }

  /** Forgets earlier failures. */
  succeed(): void {
    this.#delayMs = FIRST_DELAY_MS;
  }

  giveUp(): void {
    this.#retryAtMs = Infinity;
  }
}
