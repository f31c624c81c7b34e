import { reportNoVerdict } from '../session/no-verdict.ts';
import { whyNotRun } from './client-end.ts';
import type { ExecHooks, FlightOptions, FlownClient } from './client-runner.ts';
import { ClientRunner } from './client-runner.ts';
import { checkExecOptions } from './options.ts';
import { findObstacle } from './processes/start-command.ts';

/** Runs a client beside an emulator, and judges the flight. It touches neither signals nor this process's exit status. */
export async function exec(options: FlightOptions, hooks: ExecHooks): Promise<FlownClient> {
  checkExecOptions(options);
  const obstacle = findObstacle(options.command[0], options);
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
