import { constants } from 'node:os';
import type { ClientEnd } from '../exec/client-end.ts';

/** The statuses that a shell gives in the same cases. */
const NOT_EXECUTABLE = 126;
const NOT_FOUND = 127;
const KILLED_BY_SIGNAL = 128;

/** The exit status that stands for a client's end. It is 0 if the verdict is left to decide. */
export function statusOf(end: ClientEnd): number {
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
    case 'landed':
    case 'aborted':
      return 0;
    case 'timedOut':
    case 'scenarioFailed':
      return 1;
  }
}
