import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { wallClock } from '../time/time-source.ts';
import type { OutputStream } from './client-output.ts';

/** A daemon that the client left behind could hold the pipes open for ever. */
const READ_AFTER_EXIT_MS = 1000;
const STREAMS = ['stdout', 'stderr'] as const;

/** Reads the pipes of a client's output. Resolves when the client has ended and all its output has been read. */
export async function readOutput(
  client: ChildProcess,
  onData: (name: OutputStream, bytes: Buffer) => void,
): Promise<void> {
  const pipes = STREAMS.flatMap((name) => client[name]?.on('data', (bytes: Buffer) => onData(name, bytes)) ?? []);
  const closeAll = (): void => {
    for (const pipe of pipes) pipe.destroy();
  };
  let cancel = (): void => {};
  const closeSoon = (): void => {
    // On a busy machine the timer may come before the pipes have been read, so they get one more turn.
    cancel = wallClock.after(READ_AFTER_EXIT_MS, () => wallClock.soon(closeAll));
  };
  client.once('exit', closeSoon);
  await Promise.allSettled(pipes.map((pipe) => once(pipe, 'close')));
  client.off('exit', closeSoon);
  cancel();
}

/**
 * Passes a client's piped output on to ours. As it would without the pipes, the client waits while ours is not being
 * read, and finds its output closed when ours is.
 */
export function passOutputOn(client: ChildProcess): void {
  for (const name of STREAMS) {
    const [from, to] = [client[name], process[name]];
    const resume = (): void => void from?.resume();
    to.on('drain', resume).on('error', () => from?.destroy());
    from?.once('close', () => to.off('drain', resume));
    from?.on('data', (bytes: Buffer) => {
      // Once the client has ended, little is left, and the report must not wait for our reader.
      const isRunning = client.exitCode === null && client.signalCode === null;
      if (!to.write(bytes) && isRunning) from.pause();
    });
  }
}
