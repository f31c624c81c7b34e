import { createRequire } from 'node:module';
import { FfmpegProcess } from './ffmpeg-process.ts';

const ANSWER_WITHIN_MS = 20_000;

const chosenFfmpeg = (explicitPath?: string): string | undefined => explicitPath || process.env.FFMPEG_PATH;

/** Returns the path that `findFfmpeg` tries first, without trying it. */
export const preferredFfmpeg = (explicitPath?: string): string => chosenFfmpeg(explicitPath) || 'ffmpeg';

/**
 * Returns the path of an ffmpeg that runs and has libx264, or throws an error that says how to get one. If the user
 * chose a path, in `explicitPath` or `FFMPEG_PATH`, no other is tried.
 */
export async function findFfmpeg(explicitPath?: string, signal?: AbortSignal): Promise<string> {
  const chosenPath = chosenFfmpeg(explicitPath);
  if (chosenPath) {
    const problem = await findProblem(chosenPath, signal);
    if (!problem) return chosenPath;
    const setting = explicitPath ? '--ffmpeg' : 'FFMPEG_PATH';
    throw new Error(
      `There is no video, because "${chosenPath}" ${problem}. ` +
        `Point ${setting} at an ffmpeg with libx264, or leave it out to have one found.`,
    );
  }
  // The system's build gets updates from its maintainers. The package is a third party's copy, for machines without one.
  for (const path of ['ffmpeg', packagedFfmpeg()]) {
    if (path && !(await findProblem(path, signal))) return path;
  }
  throw new Error(
    'There is no video, because no ffmpeg with libx264 was found. Install one ("apt install ffmpeg", ' +
      '"brew install ffmpeg" or "conda install -c conda-forge ffmpeg"), or name one with --ffmpeg or FFMPEG_PATH, and start again.',
  );
}

/** The package is optional, and it throws on a platform that it has no binary for. */
function packagedFfmpeg(): string | undefined {
  try {
    return createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg').path;
  } catch {
    return undefined;
  }
}

async function findProblem(path: string, signal?: AbortSignal): Promise<string | undefined> {
  signal?.throwIfAborted();
  let listing = '';
  let ffmpeg: FfmpegProcess;
  try {
    ffmpeg = new FfmpegProcess(path, ['-hide_banner', '-encoders'], (chunk) => {
      if (listing.length < 1_000_000) listing += chunk;
    });
  } catch (error) {
    return `could not be started (${(error as NodeJS.ErrnoException).code})`;
  }
  const giveUp = (): Promise<void> => ffmpeg.kill();
  const timeout = AbortSignal.timeout(ANSWER_WITHIN_MS);
  for (const reason of [timeout, signal]) reason?.addEventListener('abort', giveUp);
  const { ok, how } = await ffmpeg.ended;
  for (const reason of [timeout, signal]) reason?.removeEventListener('abort', giveUp);
  if (!ok) return timeout.aborted ? `did not answer within ${ANSWER_WITHIN_MS / 1000} s` : how;
  return /\slibx264\s/.test(listing) ? undefined : 'has no libx264 encoder';
}
