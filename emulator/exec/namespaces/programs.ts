import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** What execvp searches when there is no PATH. */
const DEFAULT_PATH = '/bin:/usr/bin';

/** The places where a shell would look for a program, in order, and then `moreFolders`. */
export function placesOf(name: string, moreFolders: string[] = []): string[] {
  if (name.includes('/')) return [name];
  const folders = [...(process.env.PATH ?? DEFAULT_PATH).split(delimiter), ...moreFolders];
  return folders.map((folder) => resolve(folder, name));
}

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
