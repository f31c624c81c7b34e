import { FileTree } from './file-tree.ts';

/** Where the key is among the files of FTP port 21. */
export const USB_FOLDER = '/usb0';
export const USB_KEY_KILOBYTES = 4_000_000;
/** The files are kept in memory, so they have far less room than navdata reports. */
const MAX_FILE_BYTES = 64 * 2 ** 20;

/** The one USB key that the action `usbKey` plugs in. It keeps its files while it is out. */
export class UsbKey {
  /** Their paths start with `USB_FOLDER`. */
  readonly files = new FileTree({ maxBytes: MAX_FILE_BYTES });
  /**
   * The room that recordings have taken, counted from their bitrate. The size of the files would make navdata differ
   * from run to run, and a replay has no files.
   */
  recordedKilobytes = 0;

  constructor() {
    this.files.makeDirectory(USB_FOLDER);
  }
}
