import { UsageError } from '../../scenarios/support/usage-error.ts';

export const complain = (message: string): void => console.error(`ardrone-emulator: ${message}`);

/** Gives this process the status that the work comes to, or 2 for a wrong call or file. */
export async function exitWith(work: Promise<number | undefined>): Promise<void> {
  try {
    process.exitCode = await work;
  } catch (error) {
    // Anything else is our own bug, and its stack trace is wanted.
    if (!(error instanceof UsageError)) throw error;
    complain(error.message);
    process.exitCode = 2;
  }
}
