import { note, warning } from './declaration.ts';

export const FILE_FINDINGS = {
  'storage-full': warning(
    'A userbox or picture that does not fit in the flash is lost.',
    'Download and delete old boxes over FTP.',
  ),
  'ftp-unsupported': note(
    'An FTP command that the emulator lacks is refused. It never opens a connection of its own.',
    'Use passive mode, as the SDK does.',
  ),
};
