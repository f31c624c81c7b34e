import { escapeControlsInLines } from './text.ts';

/** The caller's mistake or the machine's lack, never our bug: the message names the cause and the cure. */
export class UsageError extends Error {
  override name = 'UsageError';

  /** A message may quote a file or a request, and ends up in a terminal. */
  constructor(message: string, options?: ErrorOptions) {
    super(escapeControlsInLines(message), options);
  }
}
