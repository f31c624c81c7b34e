import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** What execvp searches when there is no PATH. */
const DEFAULT_PATH = '/bin:/usr/bin';

/** Returns the paths at which a shell would look for a program, in order, followed by those in `moreFolders`. */
export function candidatePaths(
  name: string,
  moreFolders: string[] = [],
  { cwd = '.', env = process.env } = {},
): string[] {
  if (name.includes('/')) return [resolve(cwd, name)];
  const folders = [...(env.PATH ?? DEFAULT_PATH).split(delimiter), ...moreFolders];
  return folders.map((folder) => resolve(cwd, folder, name));
}

export function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
