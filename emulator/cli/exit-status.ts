import { UsageError } from '../../scenarios/support/usage-error.ts';

/** The signals on which a command ends in good order. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export const errorLine = (message: string): string => `ardrone-emulator: ${message}`;
export const printError = (message: string): void => console.error(errorLine(message));

/** Sets this process's exit status to the result of the work, or to 2 after a `UsageError`. */
export async function exitWith(work: Promise<number>): Promise<void> {
  try {
    process.exitCode = await work;
  } catch (error) {
    // Anything else is our own bug, and its stack trace is wanted.
    if (!(error instanceof UsageError)) throw error;
    printError(error.message);
    process.exitCode = 2;
  }
}
