import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { accessSync, constants, readdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { formatPath, type Problem } from '../support/check-value.ts';
import { didYouMean } from '../support/text.ts';
import { WORLD_LIMITS, type World, type WorldFile } from '../world-model/schema.ts';
import { bundledFile } from './package-file.ts';
import { causeOfReadError } from './text-file.ts';
import type { ImageRequest, ImageResult } from './world-image-reader.ts';

const LONGEST_SIDE_PX = 2048;
/** The texel budget for all of a world's images together. It takes about 200 MB in the renderer. */
const MAX_TEXELS = 4 * LONGEST_SIDE_PX ** 2;
const DECODE_TIMEOUT_MS = 120_000;

/** Reads the posters' images from `folder`, so that the world needs no file afterwards. */
export function loadPosterImages(
  posters: WorldFile['posters'],
  folder: string,
): Pick<World, 'posters' | 'images'> | { problems: Problem[] } {
  // Accept backslashes, so that a world written on Windows loads on any system.
  const files = posters.map(({ image }) => resolve(folder, image.replaceAll('\\', '/')));
  const answers = readImages([...new Set(files)]);
  const result: Pick<World, 'posters' | 'images'> = { posters: [], images: {} };
  const problems: Problem[] = [];
  for (const [index, poster] of posters.entries()) {
    const answer = answers.get(files[index]) as ImageResult;
    if ('problem' in answer) {
      const path = ['posters', index, 'image'];
      problems.push({ path, text: `${formatPath(path)} is ${JSON.stringify(files[index])}, but ${answer.problem}` });
      continue;
    }
    const image = createHash('sha256').update(answer.url).digest('hex').slice(0, 16);
    result.images[image] = answer.url;
    result.posters.push({ ...poster, image, heightM: poster.heightM ?? poster.widthM * answer.aspect });
  }
  return problems.length > 0 ? { problems } : result;
}

function readImages(files: string[]): Map<string, ImageResult> {
  const answers = new Map<string, ImageResult>();
  for (const file of files) {
    const problem = fileProblem(file);
    if (problem) answers.set(file, { problem });
  }
  const found = files.filter((file) => !answers.has(file));
  if (found.length > 0) for (const [index, answer] of decode(found).entries()) answers.set(found[index], answer);
  return answers;
}

/** Decodes in a child process and waits for it, because worlds load synchronously and sharp has only an async API. */
function decode(files: string[]): ImageResult[] {
  let longestSidePx = LONGEST_SIDE_PX;
  while (files.length * longestSidePx ** 2 > MAX_TEXELS) longestSidePx /= 2;
  const request: ImageRequest = { files, longestSidePx, maxPixels: WORLD_LIMITS.imagePixels };
  const { status, signal, error, stdout, stderr } = spawnSync(
    process.execPath,
    [bundledFile('world-image-reader.js')],
    {
      input: JSON.stringify(request),
      encoding: 'utf8',
      // Clear NODE_OPTIONS: the parent's preloaded modules or debugger could write into the child's JSON output.
      env: { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' },
      maxBuffer: Number.POSITIVE_INFINITY,
      timeout: DECODE_TIMEOUT_MS,
    },
  );
  if (status === 0) return JSON.parse(stdout);
  const cause = stderr?.match(/^\w*Error\b.*/m)?.[0] ?? error?.message ?? signal;
  const problem = `reading the images failed (${cause}). Check that sharp is installed, and try plain PNG or JPEG files.`;
  return files.map(() => ({ problem }));
}

function fileProblem(file: string): string | undefined {
  const cure = "Give an image's path, from the world file's folder.";
  try {
    const stats = statSync(file);
    if (!stats.isFile()) return `this is not a file. ${cure}`;
    accessSync(file, constants.R_OK);
    if (stats.size <= WORLD_LIMITS.imageBytes) return undefined;
    return `it is over the limit of ${WORLD_LIMITS.imageBytes / 2 ** 20} MiB. Scale it down.`;
  } catch (error) {
    const others = namesIn(dirname(file)).filter((name) => name !== basename(file));
    return `${causeOfReadError(error)}.${didYouMean(basename(file), others)} ${cure}`;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
