import { statSync } from 'node:fs';
import { flagRule, isWithin, resolveOptions } from '../../scenarios/support/resolve-options.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { httpSettingsOf, type SessionOptions } from '../session/options.ts';
import { type AccessOptions, checkAccessOptions } from './access/run-access.ts';
import { checkPlatform } from './virtual-clock/launcher.ts';

export interface ExecOptions extends SessionOptions, AccessOptions {
  /** The client's program and its arguments. */
  command: string[];
  /** The client's folder. The paths in the other options are not relative to it. */
  cwd?: string;
  /** The client's environment, in place of `process.env`. The drone's address is added to it. */
  env?: Record<string, string | undefined>;
  /** `private`, the default, has the drone at 192.168.1.1 and nothing else. `loopback` is the machine's own network. */
  network?: 'private' | 'loopback';
  /** The client is stopped, and the run fails, after this much real time. */
  timeoutMs?: number;
  /** On the `virtual` clock, the client sees only simulated time, which jumps ahead whenever the client sleeps. */
  clock?: 'real' | 'virtual';
  /** Like `timeoutMs`, in simulated time. It needs the virtual clock. */
  simulatedTimeoutMs?: number;
  /** Stops the client once the drone has flown and is back on the ground, for a client that never exits by itself. */
  untilLanded?: boolean;
}

const TIME_LIMIT = {
  fallback: undefined,
  accepts: (value: unknown) => isWithin(value, Number.MIN_VALUE, Infinity),
  wanted: 'a number of milliseconds above 0',
};

/** Finds the mistakes that can be found before anything is started. */
export function checkExecOptions(options: ExecOptions): void {
  const { timeoutMs, simulatedTimeoutMs, untilLanded } = options;
  checkRuntime();
  checkCommand(options);
  checkNetwork(options);
  checkClock(options);
  resolveOptions(
    { timeoutMs, simulatedTimeoutMs, untilLanded },
    { timeoutMs: TIME_LIMIT, simulatedTimeoutMs: TIME_LIMIT, untilLanded: flagRule(false) },
  );
  checkAccessOptions(options, options.clock === 'virtual');
  httpSettingsOf(options);
}

/** The drone's process is handed listening sockets, which only Node can take over. */
function checkRuntime(): void {
  const runtime = process.versions.bun ? 'Bun' : process.versions.deno && 'Deno';
  if (!runtime) return;
  throw new UsageError(
    `exec and check need Node.js, and this is ${runtime}. Start them with npx ardrone-emulator. The command after -- may still use ${runtime}.`,
  );
}

function checkCommand({ command = [], cwd }: ExecOptions): void {
  if (!Array.isArray(command) || command.some((word) => typeof word !== 'string')) {
    throw new UsageError("The command must be a list of the program and its arguments, such as ['node', 'fly.js'].");
  }
  if (!command[0]) {
    throw new UsageError('There is no command to run. Put it after --, as in: ardrone-emulator exec -- node fly.js');
  }
  if (cwd !== undefined && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(`There is no folder ${cwd} to run the command in. Correct the option cwd.`);
  }
}

function checkClock({ clock = 'real', simulatedTimeoutMs }: ExecOptions): void {
  if (clock === 'virtual') checkPlatform();
  else if (clock !== 'real') throw new UsageError(`The clock cannot be "${clock}". Use real or virtual.`);
  else if (simulatedTimeoutMs !== undefined) {
    throw new UsageError('--simulated-timeout needs the virtual clock. Add --clock virtual, or use --timeout.');
  }
}

function checkNetwork({ network = 'private', host, portOffset }: ExecOptions): void {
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
