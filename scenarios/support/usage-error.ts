import { escapeControlsInLines } from './text.ts';

/**
 * A mistake by the caller, or something missing on the machine; never a bug in the emulator. The message says what is
 * wrong and how to fix it.
 */
export class UsageError extends Error {
  override name = 'UsageError';

  /** Control characters are escaped, because the message may quote a file or a request and is printed in a terminal. */
  constructor(message: string, options?: ErrorOptions) {
    super(escapeControlsInLines(message), options);
  }
}
