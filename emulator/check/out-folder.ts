import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError } from '../../scenarios/support/usage-error.ts';

/** Lists each file that `check` has written, with a hash of what it wrote. */
const MANIFEST = '.written-by-check.json';

const hashOf = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

/** The folder of `--out`. It replaces and deletes only the files of an earlier check that nobody has changed since. */
export class OutFolder {
  readonly path: string;
  readonly #written: Record<string, string> = {};

  /** Throws unless the files with fixed names can be written. Nothing is deleted until `clear`. */
  constructor(path: string, fixedNames: string[]) {
    this.path = path;
    this.#trying(() => mkdirSync(path, { recursive: true }));
    const earlier = this.#earlierFiles();
    const foreign = fixedNames.find((name) => existsSync(join(path, name)) && !earlier.includes(name));
    if (foreign === undefined) return;
    throw new UsageError(
      `${join(path, foreign)} was not written by check, or has been changed since. Move it away, or give --out another folder.`,
    );
  }

  clear(): void {
    for (const name of this.#earlierFiles()) rmSync(join(this.path, name));
  }

  /** Gives `stem`, or `stem` with a number if that would replace somebody's file. */
  freeStem(stem: string, extensions: string[]): string {
    for (let number = 1; ; number++) {
      const candidate = number === 1 ? stem : `${stem}-${number}`;
      if (!extensions.some((extension) => existsSync(join(this.path, candidate + extension)))) return candidate;
    }
  }

  write(name: string, content: string | Buffer): string {
    this.#written[name] = hashOf(content);
    this.#trying(() => {
      writeFileSync(
        join(this.path, MANIFEST),
        `${JSON.stringify({ version: 1, files: this.#written }, undefined, 2)}\n`,
      );
      writeFileSync(join(this.path, name), content);
    });
    return name;
  }

  #earlierFiles(): string[] {
    const isUnchanged = ([name, hash]: [string, unknown]): boolean =>
      name === basename(name) &&
      existsSync(join(this.path, name)) &&
      hashOf(readFileSync(join(this.path, name))) === hash;
    try {
      return Object.entries(JSON.parse(readFileSync(join(this.path, MANIFEST), 'utf8')).files)
        .filter(isUnchanged)
        .map(([name]) => name);
    } catch {
      // Without a list that can be read, no file is known to be ours.
      return [];
    }
  }

  #trying(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      throw new UsageError(
        `Cannot write in ${this.path} (${(error as NodeJS.ErrnoException).code}). Give --out a folder that you may write.`,
      );
    }
  }
}
