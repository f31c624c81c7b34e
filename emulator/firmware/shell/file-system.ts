import { posix } from 'node:path';
import { decodePath, encodeNames } from '../file-names.ts';
import { type DirectoryEntry, FileError, type FileKind, type FileTree, normalisePath } from '../file-tree.ts';
import { PathError } from './errors.ts';

export const NO_SUCH_FILE = 'No such file or directory';
const REASONS: Record<FileError['code'], string> = {
  'bad-path': 'Invalid argument',
  missing: NO_SUCH_FILE,
  conflict: 'Invalid argument',
  full: 'No space left on device',
};

/** The shell's text has one character for each byte, whereas a `FileTree` holds decoded names. */
const encoded = (name: string): string => encodeNames(name).toString('latin1');

/** Several file trees, mounted as one. Paths are absolute, and every failure is a `PathError`. */
export class FileSystem {
  readonly #mounts: [directory: string, tree: FileTree][];

  /** The root must come last. */
  constructor(mounts: Record<string, FileTree>) {
    this.#mounts = Object.entries(mounts);
  }

  kind(path: string): FileKind | undefined {
    try {
      return this.#on(path, (tree, inner) => tree.kind(inner));
    } catch (error) {
      if (error instanceof PathError) return undefined;
      throw error;
    }
  }

  list(path: string): DirectoryEntry[] {
    if (this.kind(path) === 'file') throw new PathError('Not a directory');
    return this.#on(path, (tree, inner) => tree.list(inner)).map((entry) => ({ ...entry, name: encoded(entry.name) }));
  }

  /** Gives a path and then all that lies below it, parents first. */
  walk(path: string): string[] {
    const kind = this.kind(path);
    if (!kind) throw new PathError(NO_SUCH_FILE);
    return kind === 'file'
      ? [path]
      : [path, ...this.list(path).flatMap(({ name }) => this.walk(posix.join(path, name)))];
  }

  read(path: string): Uint8Array {
    this.#refuseDirectory(path);
    return this.#on(path, (tree, inner) => tree.read(inner));
  }

  /** It is 0 for anything but a file. */
  size(path: string): number {
    return this.kind(path) === 'file' ? this.read(path).length : 0;
  }

  write(path: string, bytes: Uint8Array): void {
    this.#refuseDirectory(path);
    this.#on(path, (tree, inner) => tree.write(inner, bytes));
  }

  /** Also creates any missing parents. */
  makeDirectory(path: string): void {
    this.#on(path, (tree, inner) => tree.makeDirectory(inner));
  }

  isExecutable(path: string): boolean {
    return this.kind(path) === 'file' && this.#on(path, (tree, inner) => tree.isExecutable(inner));
  }

  setExecutable(path: string, isExecutable: boolean): void {
    if (this.kind(path) !== 'directory') this.#on(path, (tree, inner) => tree.setExecutable(inner, isExecutable));
  }

  /** Whether a tree is mounted at this path or below it. Such a directory cannot be removed. */
  holdsMount(path: string): boolean {
    if (this.#on(path, (tree, inner) => tree.isMountPoint(inner))) return true;
    return this.#mounts.some(([directory]) => `${directory}/`.startsWith(path === '/' ? path : `${path}/`));
  }

  /** Removes a file, or a directory with all that it holds. */
  remove(path: string): void {
    if (this.holdsMount(path)) throw new PathError('Device or resource busy');
    this.#on(path, (tree, inner) => tree.remove(inner));
  }

  /** Copies a file, or a directory with all that it holds. */
  copy(from: string, to: string): void {
    if (`${to}/`.startsWith(from === '/' ? from : `${from}/`)) throw new PathError('Invalid argument');
    if (this.kind(posix.dirname(to)) !== 'directory') throw new PathError(NO_SUCH_FILE);
    for (const source of this.walk(from)) {
      const target = to + source.slice(from.length);
      if (this.kind(source) === 'directory') this.makeDirectory(target);
      else this.write(target, this.read(source));
      if (this.isExecutable(source)) this.setExecutable(target, true);
    }
  }

  move(from: string, to: string): void {
    if (this.holdsMount(from)) throw new PathError('Device or resource busy');
    const [target, innerTarget] = this.#on(to, (tree, inner) => [tree, inner] as const);
    this.#on(from, (tree, inner) => {
      if (tree === target) return tree.rename(inner, innerTarget);
      this.copy(from, to);
      tree.remove(inner);
    });
  }

  #refuseDirectory(path: string): void {
    if (this.kind(path) === 'directory') throw new PathError('Is a directory');
  }

  #on<Result>(path: string, work: (tree: FileTree, innerPath: string) => Result): Result {
    try {
      const whole = normalisePath(decodePath(path));
      const [directory, tree] = this.#mounts.find(([each]) => `${whole}/`.startsWith(`${each}/`)) ?? [
        '',
        this.#mounts[this.#mounts.length - 1][1],
      ];
      return work(tree, whole.slice(directory.length) || '/');
    } catch (error) {
      throw error instanceof FileError ? new PathError(REASONS[error.code]) : error;
    }
  }
}
