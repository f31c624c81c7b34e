import { encodeNames } from '../../firmware/file-names.ts';
import { FileError, type FileTree } from '../../firmware/file-tree.ts';
import type { Connection } from '../../network/connection.ts';
import type { Listeners } from '../../network/listeners.ts';
import { type Command, CommandLines } from './command-lines.ts';
import { FtpError } from './ftp-error.ts';
import { type FtpOptions, FtpSession, type FtpSite, SUCCESS } from './session.ts';
import { Uploads } from './uploads.ts';

const IDLE_TIMEOUT_MS = 10 * 60_000;
/** Past this, the connection is not read until the commands have been answered. */
const MAX_PENDING_COMMANDS = 32;

/** Makes the handler of control connections for an FTP server. */
export function ftpServer(
  listeners: Listeners,
  files: FileTree,
  options: FtpOptions = {},
): (socket: Connection) => void {
  const site: FtpSite = { ...options, listeners, files, uploads: new Uploads(files) };
  return (socket) => void new ControlConnection(site, socket).serve();
}

/** Answers one client's commands, in order and one at a time. */
class ControlConnection {
  readonly #socket: Connection;
  readonly #session: FtpSession;
  readonly #pending: (Command | undefined)[] = [];
  #transferring = false;
  #wake = (): void => {};

  constructor(site: FtpSite, socket: Connection) {
    this.#socket = socket;
    this.#session = new FtpSession(site, socket, (line) => {
      this.#transferring = true;
      this.#abortIfAsked();
      return this.#reply(line);
    });
    const lines = new CommandLines();
    // A script may send all its commands and close its side before it reads the replies.
    socket.allowHalfOpen = true;
    socket.on('data', (chunk) => {
      for (const command of lines.push(chunk)) this.#pending.push(command);
      if (this.#pending.length > MAX_PENDING_COMMANDS) socket.pause();
      this.#abortIfAsked();
      this.#wake();
    });
    socket.on('end', () => this.#wake());
    socket.on('close', () => {
      this.#session.closeChannel();
      this.#wake();
    });
    socket.setTimeout(IDLE_TIMEOUT_MS, () => socket.destroy());
  }

  async serve(): Promise<void> {
    await this.#reply(`220 ${SUCCESS}`);
    while (await this.#hasCommand()) {
      const command = this.#pending.shift();
      const reply = command ? await this.#session.run(command).catch(errorReply) : '500 Not a command, or too long';
      this.#transferring = false;
      await this.#reply(reply);
      if (command?.verb === 'QUIT') break;
    }
    this.#socket.destroySoon();
  }

  async #hasCommand(): Promise<boolean> {
    const socket = this.#socket;
    while (this.#pending.length === 0 && !socket.readableEnded && !socket.destroyed) {
      socket.resume();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return this.#pending.length > 0 && !socket.destroyed;
  }

  /** A queued ABOR stops the transfer at once, although its reply is sent in order. */
  #abortIfAsked(): void {
    if (this.#transferring && this.#pending.some((command) => command?.verb === 'ABOR')) this.#session.closeChannel();
  }

  /** Resolves when the socket has accepted the line, so a client that does not read blocks only its own session. */
  #reply(line: string): Promise<void> {
    return new Promise((resolve) => this.#socket.write(encodeNames(`${line}\r\n`), () => resolve()));
  }
}

/** Turns an error into a reply. No message may start with a number, which the SDK would take for the answer to SIZE. */
function errorReply(error: Error): string {
  if (error instanceof FtpError) return `${error.code} ${error.message}`;
  if (error instanceof FileError) return `${error.code === 'full' ? 552 : 550} ${error.message}`;
  return `451 Local error: ${error.message.replace(/\s+/g, ' ')}`;
}
