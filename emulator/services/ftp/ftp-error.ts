/** Fails an FTP command with this reply code and message. The session continues. */
export class FtpError extends Error {
  override readonly name = 'FtpError';
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}
