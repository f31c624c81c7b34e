export type CancelTimer = () => void;

/** A clock with timers. A timer never keeps the process alive: the sockets do that. */
export interface TimeSource {
  /** Counts up from an arbitrary start. */
  nowMs(): number;
  after(delayMs: number, callback: () => void): CancelTimer;
  every(periodMs: number, callback: () => void): CancelTimer;
}

/** The machine's own time. All that lies around the core reads it here, or from a `TimeSource` that it is given. */
export const wallClock: TimeSource = {
  nowMs: () => performance.now(),
  after(delayMs, callback) {
    const timer = setTimeout(callback, delayMs).unref();
    return () => clearTimeout(timer);
  },
  every(periodMs, callback) {
    const timer = setInterval(callback, periodMs).unref();
    return () => clearInterval(timer);
  },
};
