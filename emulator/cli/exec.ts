import { constants } from 'node:os';
import type { ClientEnd } from '../exec/client-end.ts';
import type { ExecOptions } from '../exec/client-runner.ts';
import { exec as runExec } from '../exec/exec.ts';
import { printError } from './exit-status.ts';
import type { ExecFlags } from './flags.ts';
import { durationOf, sessionOptionsOf } from './flags.ts';
import { SignalRelay } from './signal-relay.ts';

/** The statuses that a shell gives in the same cases. */
const NOT_EXECUTABLE = 126;
const NOT_FOUND = 127;
const KILLED_BY_SIGNAL = 128;

/** Runs `exec`, and gives its exit status: the command's own if that failed, and otherwise the verdict's. */
export async function exec(flags: ExecFlags, command: string[]): Promise<number> {
  const options: ExecOptions = {
    ...sessionOptionsOf(flags),
    command,
    network: flags.network as ExecOptions['network'],
    clock: flags.clock as ExecOptions['clock'],
    simulatedTimeoutMs: await durationOf(flags['simulated-timeout'], '--simulated-timeout'),
    timeoutMs: await durationOf(flags.timeout, '--timeout'),
  };
  const signals = new SignalRelay();
  try {
    const { client, report } = await runExec(options, {
      pendingSignal: () => signals.early,
      onSpawn: (child) => signals.relayTo(child),
      onProblem: printError,
    });
    return statusOf(client) || (report.passed ? 0 : 1);
  } finally {
    signals.close();
  }
}

function statusOf(end: ClientEnd): number {
  switch (end.kind) {
    case 'exited':
      return end.code;
    case 'killed':
      return KILLED_BY_SIGNAL + constants.signals[end.signal];
    case 'notFound':
      return NOT_FOUND;
    case 'notExecutable':
      return NOT_EXECUTABLE;
    case 'scenarioOver':
      return 0;
    case 'timedOut':
    case 'scenarioFailed':
      return 1;
  }
}
