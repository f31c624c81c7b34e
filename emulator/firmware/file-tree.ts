import { posix } from 'node:path';

const MAX_PATH_LENGTH = 1024;
const MAX_DEPTH = 16;
const DEFAULT_LIMITS: FileLimits = { maxBytes: 32 * 2 ** 20, maxEntries: 2000 };

export type FileKind = 'file' | 'directory';

interface FileLimits {
  maxBytes: number;
  /** The limit on files and directories together, not counting the root. */
  maxEntries: number;
}

export interface DirectoryEntry {
  name: string;
  kind: FileKind;
  /** The size in bytes, which is 0 for a directory. */
  size: number;
}

/** A directory has no bytes. */
export type FileEntry = [path: string, bytes: Uint8Array | undefined, isExecutable: boolean];

export class FileError extends Error {
  override readonly name = 'FileError';
  readonly code: 'bad-path' | 'missing' | 'conflict' | 'full';

  constructor(code: FileError['code'], message: string) {
    super(message);
    this.code = code;
  }
}

/** The drone's file system, held in memory and limited in size. An operation that fails changes nothing. */
export class FileTree {
  readonly #limits: FileLimits;
  /** File contents by normalised path, parents first. A directory maps to undefined, and the root has no entry. */
  readonly #entries = new Map<string, Uint8Array | undefined>();
  /** The paths in each directory, so that no command has to search the whole tree. */
  readonly #children = new Map<string, Set<string>>();
  readonly #executables = new Set<string>();
  #usedBytes = 0;
  #revision = 0;

  constructor(limits: Partial<FileLimits> = {}) {
    this.#limits = { ...DEFAULT_LIMITS, ...limits };
  }

  /** Increases at each change. */
  get revision(): number {
    return this.#revision;
  }

  get freeBytes(): number {
    return this.#limits.maxBytes - this.#usedBytes;
  }

  /** The room that is left where a file with this path would be stored. */
  freeBytesAt(_path: string): number {
    return this.freeBytes;
  }

  /** Whether other storage is mounted at this path. Such a directory can be emptied, but not removed. */
  isMountPoint(_path: string): boolean {
    return false;
  }

  /** Returns a function that restores every file to what it is now. */
  checkpoint(): () => void {
    const [entries, usedBytes] = [this.entries(), this.#usedBytes];
    return () => {
      this.#entries.clear();
      this.#children.clear();
      this.#executables.clear();
      for (const entry of entries) this.#put(...entry);
      this.#usedBytes = usedBytes;
      this.#revision++;
    };
  }

  kind(path: string): FileKind | undefined {
    const key = normalisePath(path);
    if (this.#entries.get(key)) return 'file';
    return key === '/' || this.#entries.has(key) ? 'directory' : undefined;
  }

  /** Lists a directory, sorted by name. */
  list(path: string): DirectoryEntry[] {
    const directory = this.#existing(path, 'directory');
    return [...(this.#children.get(directory) ?? [])]
      .map((key): DirectoryEntry => {
        const bytes = this.#entries.get(key);
        return { name: posix.basename(key), kind: bytes ? 'file' : 'directory', size: bytes?.length ?? 0 };
      })
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Returns the stored bytes without copying them, so the caller must not change them. */
  read(path: string): Uint8Array {
    return this.#entries.get(this.#existing(path, 'file')) as Uint8Array;
  }

  isExecutable(path: string): boolean {
    return this.#executables.has(normalisePath(path));
  }

  setExecutable(path: string, isExecutable: boolean): void {
    const key = this.#existing(path, 'file');
    if (isExecutable) this.#executables.add(key);
    else this.#executables.delete(key);
    this.#revision++;
  }

  /** Creates or replaces a file, in a directory that exists. A file that was executable stays so. */
  write(path: string, bytes: Uint8Array): void {
    const key = this.#pathInExistingDirectory(path);
    if (this.kind(key) === 'directory') throw new FileError('conflict', `${key} is a directory`);
    const replaced = this.#entries.get(key);
    const growthBytes = bytes.length - (replaced?.length ?? 0);
    this.#checkSpace(replaced ? 0 : 1, growthBytes);
    this.#put(key, new Uint8Array(bytes));
    this.#usedBytes += growthBytes;
    this.#revision++;
  }

  /** Creates a directory and any missing parents. The directory may exist already. */
  makeDirectory(path: string): void {
    const missing: string[] = [];
    let key = normalisePath(path);
    for (; !this.kind(key); key = posix.dirname(key)) missing.unshift(key);
    if (this.kind(key) === 'file') throw new FileError('conflict', `${key} is a file`);
    if (missing.length === 0) return;
    this.#checkSpace(missing.length, 0);
    for (const directory of missing) this.#put(directory, undefined);
    this.#revision++;
  }

  /** Removes a file, or a directory with all that it holds. */
  remove(path: string): void {
    for (const [key, bytes] of this.#subtree(path)) {
      this.#drop(key);
      this.#usedBytes -= bytes?.length ?? 0;
    }
    this.#revision++;
  }

  /** Moves a file or directory. The target may exist only if both are files, and is then replaced. */
  rename(from: string, to: string): void {
    const branch = this.#subtree(from);
    const [[source]] = branch;
    const target = this.#pathInExistingDirectory(to);
    if (target === source) return;
    if (target.startsWith(`${source}/`)) throw new FileError('conflict', `${source} cannot move into itself`);
    const moved = branch.map(
      ([key, ...rest]): FileEntry => [normalisePath(target + key.slice(source.length)), ...rest],
    );
    if (this.kind(source) === 'file' && this.kind(target) === 'file') this.remove(target);
    if (this.kind(target)) throw new FileError('conflict', `${target} exists`);
    for (const [key] of branch) this.#drop(key);
    for (const entry of moved) this.#put(...entry);
    this.#revision++;
  }

  /** Returns every entry except the root, parents first. */
  entries(): FileEntry[] {
    return Array.from(this.#entries.keys(), (key) => this.#entry(key));
  }

  #entry(key: string): FileEntry {
    return [key, this.#entries.get(key), this.#executables.has(key)];
  }

  /** Returns the entry at a path, followed by all its descendants. */
  #subtree(path: string): FileEntry[] {
    const top = normalisePath(path);
    if (top === '/') throw new FileError('conflict', 'The root cannot be moved or removed');
    if (!this.#entries.has(top)) throw new FileError('missing', `No such file or directory: ${top}`);
    const keys = [top];
    for (const key of keys) keys.push(...(this.#children.get(key) ?? []));
    return keys.map((key) => this.#entry(key));
  }

  #put(key: string, bytes: Uint8Array | undefined, isExecutable = false): void {
    const parent = posix.dirname(key);
    if (isExecutable) this.#executables.add(key);
    this.#entries.set(key, bytes);
    this.#children.set(parent, (this.#children.get(parent) ?? new Set<string>()).add(key));
  }

  #drop(key: string): void {
    this.#entries.delete(key);
    this.#executables.delete(key);
    this.#children.delete(key);
    this.#children.get(posix.dirname(key))?.delete(key);
  }

  #existing(path: string, kind: FileKind): string {
    const key = normalisePath(path);
    if (this.kind(key) !== kind) throw new FileError('missing', `No such ${kind}: ${key}`);
    return key;
  }

  #pathInExistingDirectory(path: string): string {
    const key = normalisePath(path);
    this.#existing(posix.dirname(key), 'directory');
    return key;
  }

  #checkSpace(entries: number, bytes: number): void {
    const { maxBytes, maxEntries } = this.#limits;
    if (this.#entries.size + entries > maxEntries) {
      throw new FileError('full', `The drone holds at most ${maxEntries} files and directories: delete some`);
    }
    if (bytes > this.freeBytes) {
      throw new FileError('full', `The drone holds at most ${maxBytes} bytes: delete some files`);
    }
  }
}

/** Resolves `.`, `..` and spare slashes in an absolute path. The parent of the root is the root. */
export function normalisePath(path: string): string {
  if (!path.startsWith('/')) throw new FileError('bad-path', 'A path must start with /');
  if (/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(path))
    throw new FileError('bad-path', 'A path may not hold control characters');
  const key = posix.normalize(path).replace(/(?<=.)\/$/su, '');
  if (key.length > MAX_PATH_LENGTH || key.split('/').length - 1 > MAX_DEPTH) {
    throw new FileError('bad-path', `A path has at most ${MAX_PATH_LENGTH} characters and ${MAX_DEPTH} levels`);
  }
  return key;
}
