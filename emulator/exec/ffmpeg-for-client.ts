import { delimiter, dirname, parse, resolve } from 'node:path';
import { findFfmpeg } from '../video/find-ffmpeg.ts';
import { findObstacle, type Surroundings } from './processes/start-command.ts';
import { pathVariableOf } from './processes/windows-command.ts';

/**
 * Clients such as ar-drone decode video with the ffmpeg on PATH. If there is none, this gives a PATH that ends with the
 * folder of the emulator's own.
 */
export async function pathWithFfmpeg({
  ffmpeg,
  cwd,
  env = process.env,
}: Surroundings & { ffmpeg?: string }): Promise<Record<string, string>> {
  const name = pathVariableOf(env);
  if (!env[name] || !findObstacle('ffmpeg', { cwd, env })) return {};
  // If there is none at all, the emulator says so when a client asks for video.
  const found = await findFfmpeg(ffmpeg).catch(() => '');
  const { dir, name: program } = parse(found);
  return dir && program === 'ffmpeg' ? { [name]: env[name] + delimiter + dirname(resolve(found)) } : {};
}
