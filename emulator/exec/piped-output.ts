import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { wallClock } from '../time/time-source.ts';
import type { OutputStream } from './client-output.ts';

/** A daemon that the client left behind could hold the pipes open for ever. */
const QUIET_AFTER_EXIT_MS = 1000;

/** Reads the pipes of a client's output. Resolves when the client has ended and all its output has been read. */
export async function readOutput(
  client: ChildProcess,
  onData: (name: OutputStream, bytes: Buffer) => void,
): Promise<void> {
  const pipes = (['stdout', 'stderr'] as const).flatMap(
    (name) => client[name]?.on('data', (bytes: Buffer) => onData(name, bytes)) ?? [],
  );
  let cancel = (): void => {};
  client.once('exit', () => {
    if (pipes.every(({ closed }) => closed)) return;
    cancel = wallClock.every(QUIET_AFTER_EXIT_MS, () => {
      // A pipe is paused while our own output is not being read, and what it still holds must not be lost.
      for (const pipe of pipes) if (!pipe.isPaused()) pipe.destroy();
    });
  });
  await Promise.allSettled(pipes.map((pipe) => once(pipe, 'close')));
  cancel();
}

/** Passes a client's piped output on to ours. If ours is closed, so is the client's, as it would be without the pipe. */
export function passOutputOn(client: ChildProcess): void {
  for (const name of ['stdout', 'stderr'] as const) {
    client[name]?.pipe(process[name], { end: false }).on('error', () => client[name]?.destroy());
  }
}
