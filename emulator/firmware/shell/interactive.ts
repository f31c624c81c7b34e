import { IncompleteInput, Jump, ShellError } from './errors.ts';
import { reportShellError, runList, withinLimits } from './interpreter.ts';
import { PER_STEP } from './limits.ts';
import { type Job, Killed, type Run, SIGNALS } from './processes.ts';
import { type Machine, Shell } from './shell.ts';
import { Parser } from './syntax/parser.ts';
import type { List } from './syntax/tree.ts';
import type { Terminal } from './terminal.ts';

/** Only an AR.Drone 1.0 names the time at which its BusyBox was built. */
const BUILD_TIMES = { '1.0': '2011-08-30 12:00:29 CEST', '2.0': '' };
/** The event of a longer command is cut short. */
const MAX_REPORTED_BYTES = 500;

/** Greets, and then runs what is typed until `exit` or the end of the input. */
export function* runInteractive(machine: Machine, job: Job, terminal: Terminal): Run {
  const shell = new Shell(machine, job, { stdin: terminal, stdout: terminal, stderr: terminal });
  terminal.onInterrupt = () => job.kill(job.pid, SIGNALS.INT);
  terminal.write(
    `\n\nBusyBox v1.14.0 (${BUILD_TIMES[machine.board.profile.model]}) built-in shell (ash)\n` +
      "Enter 'help' for a list of built-in commands.\n\n",
  );
  for (;;) {
    job.rest();
    try {
      shell.status = yield* withinLimits(shell, () => runTypedCommand(shell, terminal));
    } catch (error) {
      if (error instanceof Jump) return error.value;
      if (!(error instanceof Killed) || error.signal === SIGNALS.HUP || error.signal === SIGNALS.KILL) throw error;
      shell.status = error.status;
      terminal.write(error.signal === SIGNALS.INT ? '^C\n' : '\n');
    }
  }
}

function* runTypedCommand(shell: Shell, terminal: Terminal): Run {
  try {
    const list = yield* readCommand(shell, terminal);
    return list.length === 0 ? shell.status : yield* runList(shell, list);
  } catch (error) {
    if (error instanceof ShellError) return reportShellError(shell, error);
    throw error;
  }
}

/** Reads lines until they make a whole command. */
function* readCommand({ job, machine, variables, status }: Shell, terminal: Terminal): Run<List> {
  for (let text = ''; ; ) {
    terminal.write(text === '' ? (variables.get('PS1')?.slice(0, 80) ?? '# ') : '> ');
    const line = yield* terminal.readLine(job);
    if (line === '' && text === '') throw new Jump('exit', status);
    text += line;
    job.spend(text.length / PER_STEP.textBytes);
    try {
      const list = new Parser(text).allLines();
      if (list.length > 0)
        machine.board.journal.report({ type: 'shell', command: text.trim().slice(0, MAX_REPORTED_BYTES) });
      return list;
    } catch (error) {
      if (!(error instanceof IncompleteInput) || line === '') throw error;
    }
  }
}
