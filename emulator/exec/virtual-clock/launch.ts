// The launcher's side: it waits until it is being traced, installs the seccomp filter, and execs.
import { closeSync, readFileSync, writeSync } from 'node:fs';
import { explainMissingLibrary } from './errors.ts';
import { LAUNCHER_CHANNEL, type LauncherGreeting, type LaunchRequest } from './launcher-messages.ts';
import { addressOf, ERRNO, errorName, fixedBuffer, int64s, native, SIGNALS, syscall } from './linux/syscall.ts';

const PR_SET_SECCOMP = 22;
const SECCOMP_MODE_FILTER = 2;
const PR_SET_NO_NEW_PRIVS = 38;
const PR_GET_SECCOMP = 21;
const PR_SET_PTRACER = 0x59616d61;
const ADDR_NO_RANDOMIZE = 0x40000;
const SCHED_BATCH = 3;
const F_SETFD = 2;

/** Returns only if the client could not be started, with the exit status that a shell would give. */
export function launch(tracerPid: number): number {
  const problem = prepare(tracerPid);
  writeSync(LAUNCHER_CHANNEL, `${JSON.stringify({ problem } satisfies LauncherGreeting)}\n`);
  const text = readFileSync(LAUNCHER_CHANNEL, 'utf8');
  // With no request, the run was refused or cancelled.
  if (text === '') return 0;
  closeSync(LAUNCHER_CHANNEL);
  const { command, environment, filter }: LaunchRequest = JSON.parse(text);
  const variables = Object.entries(environment).map(([name, value]) => `${name}=${value}`);
  // execvpe searches the PATH of its caller.
  if (environment.PATH !== undefined) process.env.PATH = environment.PATH;
  undoNodeSettings();
  // Addresses decide the order of many hash tables. A container may forbid this, which costs only repeatability.
  syscall('personality', ADDR_NO_RANDOMIZE);
  // A thread that wakes another then runs on until it sleeps, and does not race with it.
  syscall('sched_setscheduler', 0, SCHED_BATCH, fixedBuffer(4));
  const failure = installFilter(Buffer.from(filter, 'base64')) || exec(command, variables);
  writeSync(2, `ardrone-emulator: ${command[0]} could not be started (${errorName(failure)}).\n`);
  return failure === -ERRNO.ENOENT ? 127 : 126;
}

function prepare(tracerPid: number): string | undefined {
  try {
    native();
  } catch (error) {
    return explainMissingLibrary(error);
  }
  if (syscall('prctl', PR_GET_SECCOMP) < 0) return 'This kernel has no seccomp. Use one with CONFIG_SECCOMP_FILTER.';
  // Where Yama is on, only an ancestor may trace a process, unless the process names another.
  syscall('prctl', PR_SET_PTRACER, tracerPid);
  return undefined;
}

/** Node has its standard streams closed at exec, and ignores two signals. The client would inherit both. */
function undoNodeSettings(): void {
  for (const descriptor of [0, 1, 2]) syscall('fcntl', descriptor, F_SETFD, 0);
  for (const signal of [SIGNALS.SIGPIPE, SIGNALS.SIGXFSZ]) syscall('rt_sigaction', signal, fixedBuffer(32), 0, 8);
}

function installFilter(program: Buffer): number {
  syscall('prctl', PR_SET_NO_NEW_PRIVS, 1);
  return syscall('prctl', PR_SET_SECCOMP, SECCOMP_MODE_FILTER, int64s(program.length / 8, addressOf(program)));
}

function exec(command: string[], variables: string[]): number {
  const { execvpe, koffi } = native();
  execvpe(command[0], [...command, null], [...variables, null]);
  return -koffi.errno();
}
