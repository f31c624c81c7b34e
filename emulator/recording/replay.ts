import type { ReplayOptions, ReplayResult } from './replay-types.ts';

export type { NavdataDifference, ReplayOptions, ReplayResult } from './replay-types.ts';

/**
 * Runs a recording again, without a client or sockets. Rejects with a `UsageError` if the file is not a valid
 * recording.
 */
export async function replay(file: string, options: ReplayOptions = {}): Promise<ReplayResult> {
  // Imported on demand, since most programs that import the package never replay.
  const { replayFile } = await import('./replay-file.ts');
  return replayFile(file, options);
}
