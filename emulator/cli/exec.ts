import type { FlightOptions } from '../exec/client-runner.ts';
import { exec as runExec } from '../exec/exec.ts';
import { neverBlockingStderr } from '../exec/never-blocking-output.ts';
import { statusOf } from './client-status.ts';
import { errorLine } from './exit-status.ts';
import type { ExecFlags } from './flags.ts';
import { durationOf, sessionOptionsOf } from './flags.ts';
import { SignalRelay } from './signal-relay.ts';

/** Runs `exec`, and gives its exit status: the command's own if that failed, and otherwise the verdict's. */
export async function exec(flags: ExecFlags, command: string[]): Promise<number> {
  const options: FlightOptions = {
    ...sessionOptionsOf(flags),
    command,
    mode: 'terminal',
    network: flags.network as FlightOptions['network'],
    clock: flags.clock as FlightOptions['clock'],
    simulatedTimeoutMs: await durationOf(flags['simulated-timeout'], '--simulated-timeout'),
    timeoutMs: await durationOf(flags.timeout, '--timeout'),
    untilLanded: flags['until-landed'],
    publish: flags.publish,
    name: flags.name,
  };
  // The time limit must hold even if nobody reads what is printed.
  const stderr = neverBlockingStderr();
  const print = (message: string): void => void stderr.write(`${errorLine(message)}\n`);
  const signals = new SignalRelay();
  try {
    const { client, report } = await runExec(options, {
      pendingSignal: () => signals.early,
      onSpawn: ({ family, noteSignal }) => signals.relayTo(family, noteSignal),
      onProblem: print,
      onWarning: print,
    });
    return statusOf(client) || (report.passed ? 0 : 1);
  } finally {
    signals.close();
  }
}
