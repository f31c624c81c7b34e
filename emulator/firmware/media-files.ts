import { type DirectoryEntry, FileError, type FileKind, FileTree, normalisePath } from './file-tree.ts';
import { USB_FOLDER, UsbKey } from './usb-key.ts';

/**
 * The files of FTP port 21: those in the drone's flash, and those of the USB key while it is plugged in. The key has its
 * own room, and is no part of `entries`, `revision` or `freeBytes`.
 */
export class MediaFiles extends FileTree {
  usbKey = new UsbKey();
  hasUsbKey = false;

  /** Restoring also empties the key. */
  override checkpoint(): () => void {
    const restoreFlash = super.checkpoint();
    return () => {
      restoreFlash();
      this.usbKey = new UsbKey();
    };
  }

  override freeBytesAt(path: string): number {
    return this.#isOnKey(path) ? this.usbKey.files.freeBytes : this.freeBytes;
  }

  override isMountPoint(path: string): boolean {
    return this.hasUsbKey && normalisePath(path) === USB_FOLDER;
  }

  override kind(path: string): FileKind | undefined {
    return this.#isOnKey(path) ? this.usbKey.files.kind(path) : super.kind(path);
  }

  override list(path: string): DirectoryEntry[] {
    if (this.#isOnKey(path)) return this.usbKey.files.list(path);
    if (!this.hasUsbKey || normalisePath(path) !== '/') return super.list(path);
    const inFlash = super.list(path).filter(({ name }) => `/${name}` !== USB_FOLDER);
    return [...inFlash, ...this.usbKey.files.list(path)].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  override read(path: string): Uint8Array {
    return this.#isOnKey(path) ? this.usbKey.files.read(path) : super.read(path);
  }

  /** The key's FAT file system has no modes, so every file on it may be run. */
  override isExecutable(path: string): boolean {
    return this.#isOnKey(path) || super.isExecutable(path);
  }

  override setExecutable(path: string, isExecutable: boolean): void {
    if (!this.#isOnKey(path)) super.setExecutable(path, isExecutable);
  }

  override write(path: string, bytes: Uint8Array): void {
    if (this.#isOnKey(path)) this.usbKey.files.write(path, bytes);
    else super.write(path, bytes);
  }

  override makeDirectory(path: string): void {
    if (this.#isOnKey(path)) this.usbKey.files.makeDirectory(path);
    else super.makeDirectory(path);
  }

  override remove(path: string): void {
    this.#refuseKeyFolder(path);
    if (this.#isOnKey(path)) this.usbKey.files.remove(path);
    else super.remove(path);
  }

  override rename(from: string, to: string): void {
    this.#refuseKeyFolder(from);
    if (this.#isOnKey(from) !== this.#isOnKey(to)) this.#moveAcross(from, to);
    else if (this.#isOnKey(from)) this.usbKey.files.rename(from, to);
    else super.rename(from, to);
  }

  #moveAcross(from: string, to: string): void {
    if (this.kind(from) === 'directory') throw new FileError('conflict', 'Only files can move to or from the USB key');
    this.write(to, this.read(from));
    this.remove(from);
  }

  #isOnKey(path: string): boolean {
    return this.hasUsbKey && `${normalisePath(path)}/`.startsWith(`${USB_FOLDER}/`);
  }

  #refuseKeyFolder(path: string): void {
    if (this.isMountPoint(path)) {
      throw new FileError('conflict', `${USB_FOLDER} is the USB key, and cannot be moved or removed`);
    }
  }
}
