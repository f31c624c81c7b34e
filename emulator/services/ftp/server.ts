import { FileError, type FileTree } from '../../firmware/file-tree.ts';
import type { Connection } from '../../network/connection.ts';
import type { Listeners } from '../../network/listeners.ts';
import { type Command, CommandLines } from './command-lines.ts';
import { Refusal } from './refusal.ts';
import { type FtpOptions, Session, type Site, SUCCESS } from './session.ts';
import { Uploads } from './uploads.ts';

const IDLE_TIMEOUT_MS = 10 * 60_000;
/** Past this, the connection is not read until the commands have been answered. */
const MAX_PENDING_COMMANDS = 32;

/** Makes the handler of control connections for a passive FTP server. It never opens an outgoing connection. */
export function ftpServer(
  listeners: Listeners,
  files: FileTree,
  options: FtpOptions = {},
): (socket: Connection) => void {
  const site: Site = { ...options, listeners, files, uploads: new Uploads(files) };
  return (socket) => void new ControlConnection(site, socket).serve();
}

/** Answers one client's commands, in order and one at a time. */
class ControlConnection {
  readonly #socket: Connection;
  readonly #session: Session;
  readonly #pending: (Command | undefined)[] = [];
  #transferring = false;
  #wake = (): void => {};

  constructor(site: Site, socket: Connection) {
    this.#socket = socket;
    this.#session = new Session(site, socket, (line) => {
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
      const reply = command ? await this.#session.run(command).catch(explain) : '500 Not a command, or too long';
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

  /** ABOR is answered in its turn, but acts at once. */
  #abortIfAsked(): void {
    if (this.#transferring && this.#pending.some((command) => command?.verb === 'ABOR')) this.#session.closeChannel();
  }

  /** Waits until the system has taken the line, so a client that does not read holds up only itself. */
  #reply(line: string): Promise<void> {
    return new Promise((resolve) => this.#socket.write(`${line}\r\n`, () => resolve()));
  }
}

/** No text may start with a number: the SDK would take that for the answer to SIZE. */
function explain(error: Error): string {
  if (error instanceof Refusal) return `${error.code} ${error.message}`;
  if (error instanceof FileError) return `${error.code === 'full' ? 552 : 550} ${error.message}`;
  return `451 Local error: ${error.message.replace(/\s+/g, ' ')}`;
}
