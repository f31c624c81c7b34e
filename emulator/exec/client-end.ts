import type { CommandOutcome } from '../session/verdict.ts';
/** How a client's process came to its end. */
export type ClientEnd =
  | { kind: 'exited'; code: number }
  | { kind: 'killed'; signal: NodeJS.Signals }
  | { kind: 'notFound' | 'notExecutable'; program: string }
  /** `exec` stopped it, so its own exit code means nothing. */
  | { kind: 'timedOut'; limitMs: number; clock: 'real' | 'simulated' }
  | { kind: 'scenarioFailed' | 'scenarioOver' | 'landed' | 'aborted' };

/** What the report says of a client's end. */
export interface Ending {
  /** Completes "The scenario never finished: ...", if the scenario had steps left. */
  reason: string;
  command: CommandOutcome;
}

const SHELL = process.platform === 'win32' ? 'cmd /c' : 'sh -c';

const failure = (reason: string, message = `T${reason.slice(1)}.`): Ending => ({
  reason,
  command: { status: 'failed', message },
});

export function endingOf(end: ClientEnd): Ending {
  switch (end.kind) {
    case 'exited':
      if (end.code !== 0) return failure(`the command failed with status ${end.code}`);
      return { reason: 'the command ended', command: { status: 'passed' } };
    case 'killed':
      return failure(`the command was ended by ${end.signal}`);
    case 'notFound':
    case 'notExecutable':
      return failure('the command could not be run', whyNotRun(end));
    case 'timedOut':
      return failure(
        `the time limit of ${describeLimit(end)} was reached`,
        `The command did not end within ${describeLimit(end)}. Make it exit when it is done, add --until-landed, or raise ${end.clock === 'real' ? '--timeout' : '--simulated-timeout'}.`,
      );
    case 'scenarioFailed':
    case 'scenarioOver':
      return { reason: 'it had ended', command: { status: 'skipped' } };
    case 'landed':
      return { reason: 'the flight was over', command: { status: 'skipped' } };
    case 'aborted':
      return { reason: 'the run was aborted', command: { status: 'skipped' } };
  }
}

export const describeLimit = ({ limitMs, clock }: ClientEnd & { kind: 'timedOut' }): string =>
  `${limitMs / 1000} s${clock === 'simulated' ? ' of simulated time' : ''}`;

export function whyNotRun({ kind, program }: ClientEnd & { program: string }): string {
  return kind === 'notExecutable'
    ? `${program} is not executable. Give it permission with chmod +x, or put its interpreter before it.`
    : `${program} was not found. Check its spelling and PATH; for a shell command, use ${SHELL}.`;
}
