import { UsageError } from '../../scenarios/support/usage-error.ts';
import { reportNoVerdict } from '../session/no-verdict.ts';
import { httpSettingsOf } from '../session/options.ts';
import { whyNotRun } from './client-end.ts';
import { findObstacle } from './client-process.ts';
import type { ExecHooks, ExecOptions, ExecResult } from './client-runner.ts';
import { ClientRunner } from './client-runner.ts';
import { checkPlatform } from './virtual-clock/launcher.ts';
/** Runs a client beside an emulator, and judges the flight. It touches neither signals nor this process's exit status. */
export async function exec(options: ExecOptions, hooks: ExecHooks = {}): Promise<ExecResult> {
  checkExecOptions(options);
  const obstacle = findObstacle(options.command[0]);
  if (obstacle) {
    hooks.onProblem?.(whyNotRun(obstacle));
    return { report: reportNoVerdict(options, whyNotRun(obstacle)), log: undefined, client: obstacle };
  }
  const runner = await ClientRunner.open(options);
  try {
    return await runner.fly(options, hooks);
  } finally {
    await runner.close();
  }
}

/** Finds the mistakes that can be found before anything is started. */
export function checkExecOptions(options: ExecOptions): void {
  checkCommandAndNetwork(options);
  checkClock(options);
  httpSettingsOf(options);
}

function checkClock({ clock = 'real', simulatedTimeoutMs }: ExecOptions): void {
  if (clock === 'virtual') checkPlatform();
  else if (clock !== 'real') throw new UsageError(`The clock cannot be "${clock}". Use real or virtual.`);
  else if (simulatedTimeoutMs !== undefined) {
    throw new UsageError('--simulated-timeout needs the virtual clock. Add --clock virtual, or use --timeout.');
  }
}

function checkCommandAndNetwork({ command, network = 'private', host, portOffset }: ExecOptions): void {
  if (!command[0]) {
    throw new UsageError('There is no command to run. Put it after --, as in: ardrone-emulator exec -- node fly.js');
  }
  if (network === 'loopback') return;
  if (network !== 'private') throw new UsageError(`The network cannot be "${network}". Use private or loopback.`);
  for (const [flag, value] of Object.entries({ '--host': host, '--port-offset': portOffset })) {
    if (value === undefined) continue;
    throw new UsageError(
      `${flag} makes no sense in the private network, where the drone is always 192.168.1.1 on its real ports. ` +
        'Leave it out, or add --network loopback.',
    );
  }
}
