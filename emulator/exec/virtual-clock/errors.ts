import { UsageError } from '../../../scenarios/support/usage-error.ts';
import { readProc, statusField } from '../../network/proc.ts';

export class VirtualClockUnavailable extends UsageError {
  /** The cause and the cure. */
  readonly reason: string;

  constructor(reason: string) {
    super(`Cannot use the virtual clock, so the command was not run. ${reason} Or leave out --clock virtual.`);
    this.reason = reason;
  }
}

export const cannotUse = (causeAndCure: string): UsageError => new VirtualClockUnavailable(causeAndCure);

export const explainMissingLibrary = (error: unknown): string =>
  `It needs the optional package koffi, which did not load (${String((error as Error).message).split('\n')[0]}). ` +
  'Install it with: npm install koffi.';

/** Works out why a process may not be traced. The kernel gives the same error for every cause. */
export function explainDeniedTracing(pid: number, read = readProc): string {
  const tracer = Number(statusField(read(`${pid}/status`), 'TracerPid'));
  if (tracer > 0) {
    return `Process ${tracer} (${read(`${tracer}/comm`) || 'unknown'}) is already tracing the command, and a process can have only one tracer. Run exec outside that debugger or virtual clock.`;
  }
  const scope = read('sys/kernel/yama/ptrace_scope');
  if (scope === '2') return 'Only root may trace processes here. Run: sudo sysctl -w kernel.yama.ptrace_scope=1.';
  if (scope === '3') return 'Tracing is switched off here. Set kernel.yama.ptrace_scope to 1 and restart the machine.';
  if (statusField(read('self/status'), 'Seccomp') === '2') {
    return 'A seccomp filter, as in a container, forbids tracing. Start the container with --cap-add SYS_PTRACE.';
  }
  return 'This process may not trace the command. Allow ptrace in the security policy, such as AppArmor or SELinux.';
}
