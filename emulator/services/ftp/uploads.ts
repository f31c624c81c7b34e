import type { FileTree } from '../../firmware/file-tree.ts';
import type { DataChannel } from './data-channel.ts';
import { FtpError } from './ftp-error.ts';

/**
 * Receives uploads to one file tree.
 * Concurrent uploads share its free space, so that many at once cannot exhaust memory.
 */
export class Uploads {
  readonly #files: FileTree;
  #heldBytes = 0;

  constructor(files: FileTree) {
    this.#files = files;
  }

  /** Replaces all of a file but its first `keptBytes`. An upload that fails leaves the file as it was. */
  async store(channel: DataChannel, path: string, keptBytes: number): Promise<void> {
    const old = this.#files.kind(path) === 'file' ? this.#files.read(path) : new Uint8Array();
    let buffer = Buffer.alloc(0);
    let length = 0;
    const append = (chunk: Uint8Array): void => {
      const freeBytes = this.#files.freeBytesAt(path);
      if (this.#heldBytes + chunk.length > freeBytes + old.length) {
        throw new FtpError(552, `The drone has room for only ${freeBytes} more bytes: delete some files`);
      }
      if (length + chunk.length > buffer.length) {
        // The buffer is not zeroed, so that its spare half takes no memory until it is used.
        const larger = Buffer.allocUnsafe(2 * length + chunk.length);
        buffer.copy(larger, 0, 0, length);
        buffer = larger;
      }
      buffer.set(chunk, length);
      length += chunk.length;
      this.#heldBytes += chunk.length;
    };
    try {
      append(old.subarray(0, keptBytes));
      await channel.receive(append);
      this.#files.write(path, buffer.subarray(0, length));
    } finally {
      this.#heldBytes -= length;
    }
  }
}
