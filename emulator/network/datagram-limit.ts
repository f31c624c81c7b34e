/** Clients send 30 to 200 a second. */
export const MAX_DATAGRAMS_PER_S = 2000;
/** Further senders share one allowance, so that a flood gains nothing by changing its port. */
const MAX_SENDERS = 16;
const OTHERS = 'many senders';
/** A sender keeps its place for this long after it was last heard. */
const KEPT_MS = 2000;

export interface DatagramWatch {
  /** Simulated time renews the allowance too, since a client may keep step with a fast clock. */
  simulatedMs(): number;
  /** Called for the first datagram that a port drops. */
  onFlood(sender: string): void;
}

/**
 * The datagrams left by each clock. Either admits a datagram and both pay for it, so that the time of a stall does not
 * count again when the simulation catches up.
 */
interface Allowance {
  byWall: number;
  bySimulation: number;
  wallMs: number;
  simulatedMs: number;
}

const FULL = { byWall: MAX_DATAGRAMS_PER_S, bySimulation: MAX_DATAGRAMS_PER_S };

/** Credit and debt both end at a second's worth. */
function renew(datagrams: number, passedMs: number): number {
  const earned = (Math.max(passedMs, 0) * MAX_DATAGRAMS_PER_S) / 1000;
  return Math.min(Math.max(datagrams, -MAX_DATAGRAMS_PER_S) + earned, MAX_DATAGRAMS_PER_S);
}

/**
 * Gives each sender to one port an allowance of its own, so that one that floods takes nothing from the others.
 * It is renewed evenly: dropping the rest of a second would look like a silence, and trip the watchdog.
 */
export class DatagramLimit {
  readonly #watch: DatagramWatch;
  readonly #allowances = new Map<string, Allowance>();
  #told = false;

  constructor(watch: DatagramWatch) {
    this.#watch = watch;
  }

  admits({ address, port }: { address: string; port: number }, wallMs: number): boolean {
    const simulatedMs = this.#watch.simulatedMs();
    const name = `${address}:${port}`;
    const sender = this.#allowances.has(name) || this.#makeRoom(wallMs) ? name : OTHERS;
    const last = this.#allowances.get(sender) ?? { ...FULL, wallMs, simulatedMs };
    const byWall = renew(last.byWall, wallMs - last.wallMs);
    const bySimulation = renew(last.bySimulation, simulatedMs - last.simulatedMs);
    const admitted = Math.max(byWall, bySimulation) >= 1;
    const cost = admitted ? 1 : 0;
    this.#allowances.set(sender, { byWall: byWall - cost, bySimulation: bySimulation - cost, wallMs, simulatedMs });
    if (!admitted && !this.#told) {
      this.#told = true;
      this.#watch.onFlood(sender);
    }
    return admitted;
  }

  #makeRoom(wallMs: number): boolean {
    for (const [sender, last] of this.#allowances) if (wallMs - last.wallMs > KEPT_MS) this.#allowances.delete(sender);
    return this.#allowances.size < MAX_SENDERS;
  }
}
