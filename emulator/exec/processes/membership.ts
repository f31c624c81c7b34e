import { randomUUID } from 'node:crypto';
import { hasVariable, networkOf } from './process-list.ts';

export const RUN_VARIABLE = 'ARDRONE_EMULATOR_RUN';
/** A process with this variable set to 1 is in a run's network without belonging to its command. */
export const ATTACHED_VARIABLE = 'ARDRONE_EMULATOR_ATTACHED';

/**
 * What marks a process as the command's even after its parent has ended: it is in the private network that `holderPid`
 * holds open, or on loopback, it has inherited `runId` in `RUN_VARIABLE`.
 */
export type Membership = { holderPid: number; networkId: string } | { runId: string };

export function newMembership(holderPid: number | undefined): Membership {
  const networkId = holderPid && networkOf(holderPid);
  return networkId ? { holderPid, networkId } : { runId: randomUUID() };
}

export function isMember(pid: number, membership: Membership): boolean {
  if ('runId' in membership) return hasVariable(pid, RUN_VARIABLE, membership.runId);
  const { holderPid, networkId } = membership;
  if (pid === holderPid || networkOf(pid) !== networkId) return false;
  // Once the holder has gone, the kernel may give the same id to another run's network.
  return networkOf(holderPid) === networkId && !hasVariable(pid, ATTACHED_VARIABLE, '1');
}
