export type CancelTimer = () => void;

/** A clock with timers. A timer never keeps the process alive: the sockets do that. */
export interface TimeSource {
  /** Whether time moves only when the client and the emulator are both at rest. */
  readonly isVirtual: boolean;
  /** Counts up from an arbitrary start. */
  nowMs(): number;
  after(delayMs: number, callback: () => void): CancelTimer;
  every(periodMs: number, callback: () => void): CancelTimer;
  /** Calls back once the sockets have had their turn, with no time passing. */
  soon(callback: () => void): void;
  /** To be called when something is sent to a client, which virtual time then has to wait for. */
  noteOutput(): void;
  /**
   * Resolves as `work` does, which runs in another thread or process. On virtual time that is exactly `durationMs` from
   * now, however slow or fast the machine is.
   */
  takeTime<Result>(durationMs: number, work: Promise<Result>): Promise<Result>;
}

/** The machine's own time. All that lies around the core reads it here, or from a `TimeSource` that it is given. */
export const wallClock: TimeSource = {
  isVirtual: false,
  nowMs: () => performance.now(),
  after(delayMs, callback) {
    const timer = setTimeout(callback, delayMs).unref();
    return () => clearTimeout(timer);
  },
  every(periodMs, callback) {
    const timer = setInterval(callback, periodMs).unref();
    return () => clearInterval(timer);
  },
  soon: (callback) => void setImmediate(callback),
  noteOutput: () => {},
  takeTime: (_, work) => work,
};
