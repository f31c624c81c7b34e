import { note, warning } from './declaration.ts';

export const FILE_FINDINGS = {
  'storage-full': warning(
    'A userbox or picture that does not fit in the flash is lost.',
    'Download and delete old userbox folders over FTP.',
  ),
  'ftp-unsupported': note(
    'An FTP command is refused if the emulator lacks it, or cannot use its argument.',
    'Many FTP libraries try such commands and do without them. If yours fails, keep to those of RFC 959.',
  ),
};
