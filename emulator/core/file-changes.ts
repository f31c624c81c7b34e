import type { Flash } from '../firmware/board.ts';
import { type FileEntry, FileError, type FileTree } from '../firmware/file-tree.ts';
import { SHELL_LIMITS } from '../firmware/shell/limits.ts';

export const FILE_TREES = ['system', 'media', 'update', 'usbKey'] as const;
type TreeName = (typeof FILE_TREES)[number];

/** A path's new state. Removing the root empties the tree. */
export type FileChange = { tree: TreeName; path: string } & (
  | { type: 'removed' | 'directory' }
  /** The shell reads only the start of a file that is too large for a text, so `bytes` may be shorter than `size`. */
  | { type: 'file'; bytes: Uint8Array; size: number; isExecutable: boolean }
);

/** Finds what has changed in a drone's files, so that a replay can give the shell the files that it saw. */
export class FileChanges {
  readonly #flash: Flash;
  readonly #seen = new Map<TreeName, { revision: number; entries: Map<string, FileEntry> }>();

  constructor(flash: Flash) {
    this.#flash = flash;
  }

  /** Returns the changes since the last call. The first call describes everything. */
  take(): FileChange[] {
    return FILE_TREES.flatMap((tree): FileChange[] => {
      const { revision } = this.#tree(tree);
      const seen = this.#seen.get(tree);
      if (seen?.revision === revision) return [];
      const entries = new Map(
        this.#tree(tree)
          .entries()
          .map((entry) => [entry[0], entry]),
      );
      this.#seen.set(tree, { revision, entries });
      const isGone = ([path, bytes]: FileEntry): boolean => !entries.has(path) || !bytes !== !entries.get(path)?.[1];
      const removed = seen ? [...seen.entries.values()].filter(isGone).map(([path]) => path) : ['/'];
      const changed = [...entries.values()].filter((entry) =>
        entry.some((field, index) => field !== seen?.entries.get(entry[0])?.[index]),
      );
      return [
        ...removed.map((path): FileChange => ({ tree, path, type: 'removed' })),
        ...changed.map((entry) => changeTo(tree, entry)),
      ];
    });
  }

  /** Makes the next `take` describe everything again. */
  forget(): void {
    this.#seen.clear();
  }

  apply(change: FileChange): void {
    const files = this.#tree(change.tree);
    const { path } = change;
    try {
      if (change.type === 'file') {
        files.write(path, Buffer.concat([change.bytes], change.size));
        files.setExecutable(path, change.isExecutable);
      } else if (change.type === 'directory') files.makeDirectory(path);
      else if (path === '/') for (const [each] of files.entries().reverse()) files.remove(each);
      else files.remove(path);
    } catch (error) {
      // A file has gone with its directory, or the userbox has removed it here too.
      if (!(error instanceof FileError)) throw error;
    }
  }

  #tree(name: TreeName): FileTree {
    return name === 'usbKey' ? this.#flash.media.usbKey.files : this.#flash[name];
  }
}

function changeTo(tree: TreeName, [path, whole, isExecutable]: FileEntry): FileChange {
  if (!whole) return { tree, path, type: 'directory' };
  const bytes = whole.length > SHELL_LIMITS.textBytes ? whole.subarray(0, SHELL_LIMITS.scriptBytes) : whole;
  return { tree, path, type: 'file', bytes, size: whole.length, isExecutable };
}
