import { closeSync, fsyncSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAtMost } from '../../scenarios/files/text-file.ts';
import { countJsonValues, escapeControls, escapedJson, printable } from '../../scenarios/support/text.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { Flash } from '../firmware/board.ts';
import type { CancelTimer } from '../time/time-source.ts';
import { wallClock } from '../time/time-source.ts';

const FORMAT_VERSION = 1;
const SAVE_PERIOD_MS = 250;
/** Both are above what a drone with a full flash saves. */
const MAX_FILE_BYTES = 64 * 2 ** 20;
const MAX_FILE_VALUES = 100_000;
const MAX_REASON_CHARACTERS = 300;

/** One file of the folder, and the part of the flash that it keeps. */
interface Part {
  name: string;
  revision(): number;
  save(): object;
  /** Throws if the content is not what `save` gives. */
  load(content: Record<string, unknown>): void;
}

function partsOf({ config, media }: Flash): Part[] {
  return [
    {
      name: 'config.json',
      revision: () => config.revision,
      save: () => config.save(),
      load: (content) => config.load(content),
    },
    {
      name: 'media.json',
      revision: () => media.revision,
      save: () => ({
        entries: media
          .entries()
          .map(([path, bytes]) => ({ path, base64: bytes && Buffer.from(bytes).toString('base64') })),
      }),
      load: ({ entries }) => {
        if (!Array.isArray(entries)) throw new Error('it has no list of entries');
        for (const { path, base64 } of entries) {
          if (typeof path !== 'string') throw new Error('an entry has no path');
          if (base64 === undefined) media.makeDirectory(path);
          else media.write(path, bytesOf(base64, path));
        }
      },
    },
  ];
}

/** Keeps what a drone's flash keeps in a folder, from one run to the next. */
export class StateFolder {
  readonly #folder: string;
  readonly #savedRevisions = new Map<Part, number>();
  #stopSaving: CancelTimer | undefined;
  #onFailure: (message: string) => void = () => {};
  #failing = false;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Fills the flash from the folder. A file that cannot be read whole stops the start, and is left as it is. */
  load(flash: Flash): void {
    try {
      mkdirSync(this.#folder, { recursive: true });
      removeDrafts(this.#folder);
    } catch (error) {
      throw new UsageError(
        `Cannot keep state in ${this.#folder} (${reasonOf(error)}). Name a folder that you may write.`,
      );
    }
    for (const part of partsOf(flash)) {
      const content = this.#read(part.name);
      try {
        if (content) part.load(content);
      } catch (error) {
        throw this.#damaged(part.name, error);
      }
      this.#savedRevisions.set(part, part.revision());
    }
  }

  /** Saves changes as they come. A failure is told once, and saving is tried again. */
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
      for (const [part, savedRevision] of this.#savedRevisions) {
        if (part.revision() === savedRevision) continue;
        const text = escapedJson({ version: FORMAT_VERSION, ...part.save() }, 2);
        writeAtomically(join(this.#folder, part.name), `${text}\n`);
        this.#savedRevisions.set(part, part.revision());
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

/** The system's errors are told by their code. Any other may quote the file. */
function reasonOf(error: unknown): string {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (syscall && code) return code;
  return escapeControls(message.slice(0, MAX_REASON_CHARACTERS).replace(/\s+/g, ' ').replace(/\.$/, ''));
}

/** Those that a run left when it was killed during a write. */
function removeDrafts(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (/^(config|media)\.json\.\d+\.draft$/.test(name)) rmSync(join(folder, name), { force: true });
  }
}

/** A reader, or a run after a kill, finds the old content or the new, never a part of either. */
function writeAtomically(file: string, text: string): void {
  const draft = `${file}.${process.pid}.draft`;
  try {
    const descriptor = openSync(draft, 'w');
    try {
      writeFileSync(descriptor, text);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}
