import { closeSync, fsyncSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAtMost } from '../../scenarios/files/text-file.ts';
import { countJsonValues, escapeControls, escapedJson, printable } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Flash } from '../firmware/board.ts';
import type { FileTree } from '../firmware/file-tree.ts';
import type { CancelTimer } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';

const FORMAT_VERSION = 1;
const SAVE_PERIOD_MS = 250;
/** Both limits are above what a drone with a full flash saves. */
const MAX_FILE_BYTES = 64 * 2 ** 20;
const MAX_FILE_VALUES = 100_000;
const MAX_REASON_CHARACTERS = 300;

/** One file of the folder, and the part of the flash that it stores. */
interface StateFile {
  name: string;
  revision(): number;
  save(): object;
  /** Throws if the content is not what `save` gives. */
  load(content: Record<string, unknown>): void;
}

function stateFilesOf({ config, media, system }: Flash): StateFile[] {
  return [
    {
      name: 'config.json',
      revision: () => config.revision,
      save: () => config.save(),
      load: (content) => config.load(content),
    },
    stateFileOf('media.json', media),
    stateFileOf('system.json', system),
  ];
}

function stateFileOf(name: string, files: FileTree): StateFile {
  return {
    name,
    revision: () => files.revision,
    save: () => ({
      entries: files.entries().map(([path, bytes, isExecutable]) => ({
        path,
        base64: bytes && Buffer.from(bytes).toString('base64'),
        executable: isExecutable || undefined,
      })),
    }),
    load: ({ entries }) => {
      if (!Array.isArray(entries)) throw new Error('it has no list of entries');
      for (const { path, base64, executable } of entries) {
        if (typeof path !== 'string') throw new Error('an entry has no path');
        if (base64 === undefined) files.makeDirectory(path);
        else files.write(path, bytesOf(base64, path));
        if (executable === true) files.setExecutable(path, true);
      }
    },
  };
}

/** Persists a drone's flash (its configuration and files) in a folder, from one run to the next. */
export class StateFolder {
  readonly #folder: string;
  readonly #savedRevisions = new Map<StateFile, number>();
  #stopSaving: CancelTimer | undefined;
  #onFailure: (message: string) => void = () => {};
  #failing = false;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Loads the flash from the folder. If a file is damaged, this throws and leaves the file untouched. */
  load(flash: Flash): void {
    try {
      mkdirSync(this.#folder, { recursive: true });
      removeTemporaryFiles(this.#folder);
    } catch (error) {
      throw new UsageError(
        `Cannot keep state in ${this.#folder} (${reasonOf(error)}). Name a folder that you may write.`,
      );
    }
    for (const stateFile of stateFilesOf(flash)) {
      const content = this.#read(stateFile.name);
      try {
        if (content) stateFile.load(content);
      } catch (error) {
        throw this.#damaged(stateFile.name, error);
      }
      this.#savedRevisions.set(stateFile, stateFile.revision());
    }
  }

  /** Starts saving changes periodically. A failure is reported once, and saving is retried. */
  watch(onFailure: (message: string) => void): void {
    this.#onFailure = onFailure;
    this.#stopSaving = wallClock.every(SAVE_PERIOD_MS, () => this.#save());
  }

  close(): void {
    if (!this.#stopSaving) return;
    this.#stopSaving();
    this.#save();
  }

  #read(name: string): Record<string, unknown> | undefined {
    const file = join(this.#folder, name);
    let content: Record<string, unknown>;
    try {
      content = readJson(file);
      if (!Number.isInteger(content?.version)) throw new Error('it has no version');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw this.#damaged(name, error);
    }
    if (content.version === FORMAT_VERSION) return content;
    throw new UsageError(
      `${file} has format version ${content.version}, and this release reads ${FORMAT_VERSION}. Upgrade ardrone-emulator, or name another folder.`,
    );
  }

  #damaged(name: string, error: unknown): UsageError {
    return new UsageError(
      `${join(this.#folder, name)} is damaged (${reasonOf(error)}), and was left as it is. Mend it, or move it away to start afresh.`,
    );
  }

  #save(): void {
    try {
      for (const [stateFile, savedRevision] of this.#savedRevisions) {
        if (stateFile.revision() === savedRevision) continue;
        const text = escapedJson({ version: FORMAT_VERSION, ...stateFile.save() }, 2);
        writeAtomically(join(this.#folder, stateFile.name), `${text}\n`);
        this.#savedRevisions.set(stateFile, stateFile.revision());
      }
      this.#failing = false;
    } catch (error) {
      if (!this.#failing) {
        this.#onFailure(
          `Cannot save state in ${this.#folder} (${reasonOf(error)}). Its files are as they were; make room or grant access, and saving resumes.`,
        );
      }
      this.#failing = true;
    }
  }
}

function readJson(file: string): Record<string, unknown> {
  const text = readAtMost(file, MAX_FILE_BYTES)?.toString();
  if (text === undefined) throw new Error(`it is over ${MAX_FILE_BYTES / 2 ** 20} MiB`);
  if (countJsonValues(text) > MAX_FILE_VALUES) throw new Error(`it has over ${MAX_FILE_VALUES} values`);
  return JSON.parse(text.replace(/^\uFEFF/, ''));
}

function bytesOf(base64: unknown, path: string): Buffer {
  const bytes = typeof base64 === 'string' && Buffer.from(base64, 'base64');
  if (bytes && bytes.toString('base64') === base64) return bytes;
  throw new Error(`${printable(path)} is not base64`);
}

/** Describes a system error by its code. Any other message may quote the file, so it is shortened and escaped. */
function reasonOf(error: unknown): string {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (syscall && code) return code;
  return escapeControls(message.slice(0, MAX_REASON_CHARACTERS).replace(/\s+/g, ' ').replace(/\.$/, ''));
}

/** Removes the temporary files that an earlier run left if it was killed during a write. */
function removeTemporaryFiles(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (/^(config|media|system)\.json\.\d+\.draft$/.test(name)) rmSync(join(folder, name), { force: true });
  }
}

/** Writes a temporary file and renames it, so that the file is never seen half written, even after a kill. */
function writeAtomically(file: string, text: string): void {
  const temporaryFile = `${file}.${process.pid}.draft`;
  try {
    const descriptor = openSync(temporaryFile, 'w');
    try {
      writeFileSync(descriptor, text);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporaryFile, file);
  } finally {
    rmSync(temporaryFile, { force: true });
  }
}
