import { attach as runAttached } from '../exec/access/attach.ts';
import { statusOf } from './client-status.ts';
import { printError } from './exit-status.ts';
import { SignalRelay } from './signal-relay.ts';

/** Runs `attach`, and gives the exit status of its command. */
export async function attach(name: string | undefined, command: string[]): Promise<number> {
  const signals = new SignalRelay();
  try {
    const end = await runAttached(name, command, {
      onSpawn(family) {
        signals.relayTo(family);
        if (signals.early) family.signalAll(signals.early);
      },
      onMessage: printError,
    });
    return statusOf(end);
  } finally {
    signals.close();
  }
}
