import type { Drone } from '../../core/drone.ts';

const LATE_SHARE = 0.25;

/**
 * How late the `clientLag` faults make one wait of one thread. Each wait has a random stream of its own, because a
 * runtime's helper threads wait an unrepeatable number of times.
 */
export function clientLagNs(drones: readonly Drone[], rank: number, dueNs: number): number {
  let lagNs = 0;
  for (const { io } of drones) {
    if (!io.faults.has('clientLag')) continue;
    const random = io.randomStream(`lag of thread ${rank} at ${dueNs}`);
    for (const { value: mostMs } of io.faults.of('clientLag')) {
      if (random.next() < LATE_SHARE) lagNs += random.next() * mostMs * 1e6;
    }
  }
  return lagNs;
}
