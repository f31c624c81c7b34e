import { closeSync, existsSync, fstatSync, openSync, statSync, writeFileSync } from 'node:fs';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { errorCodeOrMessage, isRecording } from './format.ts';

const BATCH_BYTES = 65_536;

/** A file that a replay exports. Writes are buffered. */
export class ExportFile {
  readonly #path: string;
  readonly #descriptor: number;
  #batch: Uint8Array[] = [];
  #batchBytes = 0;

  constructor(path: string) {
    this.#path = path;
    if (this.#withWriteErrors(() => holdsRecording(path))) {
      throw new UsageError(`${path} is a recording, so it was left as it is. Export to another file.`);
    }
    this.#descriptor = this.#withWriteErrors(() => openSync(path, 'w'));
  }

  /** Whether both are the same file on disk, even if they were opened by different paths. */
  isSameAs(other: ExportFile): boolean {
    const [own, others] = [this, other].map((file) => fstatSync(file.#descriptor, { bigint: true }));
    return own.isFile() && own.dev === others.dev && own.ino === others.ino;
  }

  write(bytes: Uint8Array): void {
    this.#batch.push(bytes);
    this.#batchBytes += bytes.length;
    if (this.#batchBytes >= BATCH_BYTES) this.flush();
  }

  flush(): void {
    const bytes = Buffer.concat(this.#batch);
    [this.#batch, this.#batchBytes] = [[], 0];
    this.#withWriteErrors(() => writeFileSync(this.#descriptor, bytes));
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #withWriteErrors<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw new UsageError(
        `Cannot write ${this.#path} (${errorCodeOrMessage(error)}). Make room, or export to another file.`,
      );
    }
  }
}

function holdsRecording(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  const descriptor = openSync(path, 'r');
  try {
    return isRecording(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
