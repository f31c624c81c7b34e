/** The limit for each sender to a port. Real clients send 30 to 200 datagrams a second. */
export const MAX_DATAGRAMS_PER_S = 2000;
/** Senders beyond this many share one budget, so that a flood gains nothing by changing its source port. */
const MAX_SENDERS = 16;
const OTHERS = 'many senders';
/** A sender's budget is forgotten this long after its last datagram. */
const FORGET_AFTER_MS = 2000;

interface DatagramLimitOptions {
  /** Simulated time refills a budget too, because a client may send in step with a fast simulation. */
  simulatedMs(): number;
  /** Called for the first datagram that a port drops. */
  onFlood(sender: string): void;
}

/**
 * A sender's two token buckets: one is refilled by real time and one by simulated time. A datagram is accepted if
 * either has room, and is charged to both, so that a stall does not earn credit again when the simulation catches up.
 */
interface Budget {
  byWall: number;
  bySimulation: number;
  wallMs: number;
  simulatedMs: number;
}

const FULL = { byWall: MAX_DATAGRAMS_PER_S, bySimulation: MAX_DATAGRAMS_PER_S };

/** Refills a bucket for the time that has passed. Both credit and debt are capped at one second's worth. */
function refill(datagrams: number, passedMs: number): number {
  const earned = (Math.max(passedMs, 0) * MAX_DATAGRAMS_PER_S) / 1000;
  return Math.min(Math.max(datagrams, -MAX_DATAGRAMS_PER_S) + earned, MAX_DATAGRAMS_PER_S);
}

/**
 * Rate-limits the datagrams to one port. Each sender has its own budget, so one that floods does not affect the others.
 * Budgets refill continuously: dropping the rest of each second would look like silence, and trip the watchdog.
 */
export class DatagramLimit {
  readonly #options: DatagramLimitOptions;
  readonly #budgets = new Map<string, Budget>();
  #floodReported = false;

  constructor(options: DatagramLimitOptions) {
    this.#options = options;
  }

  admits({ address, port }: { address: string; port: number }, wallMs: number): boolean {
    const simulatedMs = this.#options.simulatedMs();
    const name = `${address}:${port}`;
    const sender = this.#budgets.has(name) || this.#makeRoom(wallMs) ? name : OTHERS;
    const last = this.#budgets.get(sender) ?? { ...FULL, wallMs, simulatedMs };
    const byWall = refill(last.byWall, wallMs - last.wallMs);
    const bySimulation = refill(last.bySimulation, simulatedMs - last.simulatedMs);
    const admitted = Math.max(byWall, bySimulation) >= 1;
    const cost = admitted ? 1 : 0;
    this.#budgets.set(sender, { byWall: byWall - cost, bySimulation: bySimulation - cost, wallMs, simulatedMs });
    if (!admitted && !this.#floodReported) {
      this.#floodReported = true;
      this.#options.onFlood(sender);
    }
    return admitted;
  }

  #makeRoom(wallMs: number): boolean {
    for (const [sender, last] of this.#budgets)
      if (wallMs - last.wallMs > FORGET_AFTER_MS) this.#budgets.delete(sender);
    return this.#budgets.size < MAX_SENDERS;
  }
}
