import type { Report } from '../../scenarios/reports/report.ts';
import { checkOptionNames, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import type { EmulatorOptions } from '../live/options.ts';
import { EMULATOR_RULES } from '../live/options.ts';
import type { RunAddresses } from '../session/options.ts';
import type { ClientEnd } from './client-end.ts';
import { exec } from './exec.ts';
import type { ExecOptions } from './options.ts';
import { OutputTail } from './output-tail.ts';

export interface ExecControls {
  /** With `capture`, the default, nothing is printed. With `inherit`, client and emulator print as under the command. */
  stdio?: 'capture' | 'inherit';
  /** Stops the client, whose own exit code then does not count. The flight is still judged. */
  signal?: AbortSignal;
  /** Called when the drone listens, just before the client starts. `url` is that of the dashboard and the HTTP API. */
  onReady?(addresses: RunAddresses & { url: string }): void;
  /** Gets a sentence for the user, as when the client may leave the private network. The default is `process.emitWarning`. */
  onWarning?(message: string): void;
}

/** The report that `exec --report FILE.json` writes, with two more fields. */
export interface ExecReport extends Report {
  /** How the client's process ended. */
  client: ClientEnd;
  /** The end of what the client printed on both its streams. It is empty with `stdio: 'inherit'`. */
  output: string;
}

/** It is a record so that the compiler finds a name that is missing. */
const OWN_OPTIONS: Record<Exclude<keyof (ExecOptions & ExecControls), keyof EmulatorOptions>, true> = {
  ...{ command: true, cwd: true, env: true, network: true, publish: true, name: true },
  ...{ clock: true, timeoutMs: true, simulatedTimeoutMs: true, untilLanded: true },
  ...{ strict: true, allow: true, report: true, json: true },
  ...{ stdio: true, signal: true, onReady: true, onWarning: true },
};

const STDIO_RULE = {
  fallback: 'capture' as const,
  accepts: (value: unknown) => value === 'capture' || value === 'inherit',
  wanted: 'capture or inherit',
};

export async function execFromLibrary(options: ExecOptions & ExecControls): Promise<ExecReport> {
  checkOptionNames(options, [...Object.keys(OWN_OPTIONS), ...Object.keys(EMULATOR_RULES)]);
  const { stdio, signal, onReady, onWarning = process.emitWarning, ...flight } = options;
  const isCaptured = resolveOptions({ stdio }, { stdio: STDIO_RULE }).stdio === 'capture';
  const tail = new OutputTail();
  const { report, client } = await exec(
    { ...flight, mode: isCaptured ? 'captured' : 'terminal' },
    { signal, onReady, onWarning, onSpawn: (running) => isCaptured && tail.follow(running.process) },
  );
  return { ...report, client, output: await tail.text() };
}
