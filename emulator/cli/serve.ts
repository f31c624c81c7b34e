import { startSession } from '../session/session.ts';
import { STOP_SIGNALS } from './exit-status.ts';
import type { EmulatorFlags } from './flags.ts';
import { sessionOptionsOf } from './flags.ts';

/** Output that nobody reads would keep the process alive for ever. After a signal, it waits only this long for a reader. */
const LAST_OUTPUT_MS = 2000;

/** Runs a drone until a signal comes or its scenario has a verdict, and gives the exit status. */
export async function serve(flags: EmulatorFlags): Promise<number> {
  // The handlers are never removed, since npm passes on a Ctrl-C that the terminal has already sent to us.
  const interrupted = new Promise<string>((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => resolve(`the emulator got ${signal}`));
  });
  const { run, finish } = await startSession(sessionOptionsOf(flags), { purpose: 'serve', output: process.stdout });
  const decided = run && !flags['no-expectations'] ? [run.done.then(() => 'it was decided')] : [];
  const { passed } = await finish(await Promise.race([interrupted, ...decided])).finally(() => {
    void interrupted.then(() =>
      setTimeout(() => process.stdout.writableLength > 0 && process.exit(), LAST_OUTPUT_MS).unref(),
    );
  });
  return passed ? 0 : 1;
}
