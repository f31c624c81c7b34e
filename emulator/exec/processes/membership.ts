import { hasVariable, networkOf } from './process-list.ts';

export const RUN_VARIABLE = 'ARDRONE_EMULATOR_RUN';
/** A process with this variable set to 1 is in a run's network without belonging to its command. */
export const ATTACHED_VARIABLE = 'ARDRONE_EMULATOR_ATTACHED';

/**
 * What marks a process as the command's even after its parent has ended: it is in the private network that `holderPid`
 * holds open, or on loopback, it has inherited `runId` in `RUN_VARIABLE`.
 */
export type Membership = { holderPid: number } | { runId: string };

export function membershipTest(membership: Membership): (pid: number) => boolean {
  if ('runId' in membership) return (pid) => hasVariable(pid, RUN_VARIABLE, membership.runId);
  const { holderPid } = membership;
  const network = networkOf(holderPid);
  return (pid) =>
    network !== undefined &&
    networkOf(pid) === network &&
    pid !== holderPid &&
    !hasVariable(pid, ATTACHED_VARIABLE, '1');
}
