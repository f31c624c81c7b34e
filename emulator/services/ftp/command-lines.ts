import { decodePath } from '../../firmware/file-names.ts';

const MAX_LINE_BYTES = 2048;

export interface Command {
  /** The command's name, in upper case. */
  verb: string;
  argument: string;
}

/** Splits the bytes of an FTP control connection into commands. */
export class CommandLines {
  /** The unfinished line. It is kept as Latin-1, because a chunk may end inside a UTF-8 sequence. */
  #partial = '';

  /** Returns an entry for each complete line: `undefined` if the line is too long or is not a command. */
  push(chunk: Buffer): (Command | undefined)[] {
    // cvdrone puts a NUL after each line. Python's ftplib sends the LF after ABOR out of band, so CR alone ends a line.
    const lines = (this.#partial + chunk.toString('latin1').replaceAll('\0', '')).split(/[\r\n]/);
    this.#partial = (lines.pop() ?? '').slice(0, MAX_LINE_BYTES + 1);
    return lines.filter((line) => line !== '').map(parse);
  }
}

function parse(line: string): Command | undefined {
  // Telnet's interrupt and synch bytes may come before an ABOR (RFC 959, 4.1.3).
  const match = line.length <= MAX_LINE_BYTES && /^[\xf0-\xff]*([a-z]{3,4})(?: (.*))?$/i.exec(line);
  if (!match) return undefined;
  return { verb: match[1].toUpperCase(), argument: decodePath(match[2] ?? '') };
}
