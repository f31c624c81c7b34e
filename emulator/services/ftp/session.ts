import { posix } from 'node:path';
import type { Peer } from '../../firmware/board.ts';
import { encodeNames } from '../../firmware/file-names.ts';
import { type DirectoryEntry, type FileKind, type FileTree, normalisePath } from '../../firmware/file-tree.ts';
import type { Connection } from '../../network/connection.ts';
import type { Listeners } from '../../network/listeners.ts';
import { parseExtendedPort, parsePort, refusalOf } from './active-address.ts';
import type { Command } from './command-lines.ts';
import { DataChannel } from './data-channel.ts';
import { FtpError } from './ftp-error.ts';
import type { Uploads } from './uploads.ts';

/** A real drone's wording. Every reply is a single line, because Parrot's SDK reads only one (ardrone_ftp.c). */
export const SUCCESS = 'Operation successful';

export interface FtpOptions {
  /** Awaited before each command that looks at files. */
  settled?: () => Promise<void>;
  /** Called with the verb of a command that is unknown or has a bad argument, and the reason that the client is given. */
  onRefused?: (verb: string, reason: string) => void;
  /** Called when a file has been transferred, before the client is told so. */
  onFile?: (verb: 'RETR' | 'STOR', path: string) => void;
}

/** What the sessions of one server share. */
export interface FtpSite extends FtpOptions {
  listeners: Listeners;
  files: FileTree;
  uploads: Uploads;
}

/** These reply codes refuse a command or its argument, whatever the files and the state of the session. */
const REFUSAL_CODES = [500, 501, 504, 522];

/** Answers a command that chooses how data is sent. RFC 959 defines the arguments in `defined`. */
const choice =
  (supported: RegExp, defined: RegExp, cure: string): Handler =>
  (argument) => {
    if (supported.test(argument.trim())) return `200 ${SUCCESS}`;
    throw new FtpError(defined.test(argument.trim()) ? 504 : 501, cure);
  };

type Handler = (argument: string) => string | Promise<string>;

/** Runs the FTP commands of one client, and holds its state, such as the working directory. */
export class FtpSession {
  readonly #site: FtpSite;
  readonly #control: Connection;
  readonly #reply: (line: string) => Promise<void>;
  #directory = '/';
  #restartBytes = 0;
  #renameFrom: string | undefined;
  #channel: DataChannel | undefined;

  readonly #sessionCommands: Record<string, Handler> = {
    // USER succeeds at once, because the SDK fails on a 331 (password needed).
    // Login is optional: one client sends none.
    USER: () => `230 ${SUCCESS}`,
    PASS: () => `230 ${SUCCESS}`,
    QUIT: () => `221 ${SUCCESS}`,
    NOOP: () => `200 ${SUCCESS}`,
    TYPE: choice(/^(A( N)?|I|L ?8)$/i, /^([AE]( [NTC])?|L ?\d+)$/i, 'Use TYPE I or TYPE A'),
    MODE: choice(/^S$/i, /^[BC]$/i, 'Use MODE S'),
    STRU: choice(/^F$/i, /^[RP]$/i, 'Use STRU F'),
    ALLO: () => `202 ${SUCCESS}`,
    PORT: (argument) => this.#connectLater(parsePort(argument)),
    EPRT: (argument) => this.#connectLater(parseExtendedPort(argument)),
    SYST: () => '215 UNIX Type: L8',
    FEAT: () => '211 No feature list',
    PWD: () => `257 ${quote(this.#directory)}`,
    PASV: async () => {
      const address = this.#control.localAddress?.replaceAll('.', ',');
      const port = await this.#newChannel().listen();
      // cvdrone matches this exact text.
      return `227 PASV ok (${address},${port >> 8},${port & 255})`;
    },
    EPSV: async (argument) =>
      argument.toUpperCase() === 'ALL' ? `200 ${SUCCESS}` : `229 EPSV ok (|||${await this.#newChannel().listen()}|)`,
    REST: (argument) => {
      if (!/^\d{1,15}$/.test(argument)) throw new FtpError(501, 'REST takes a number of bytes');
      this.#restartBytes = Number(argument);
      return `350 ${SUCCESS}`;
    },
    ABOR: () => {
      this.closeChannel();
      return `226 ${SUCCESS}`;
    },
  };

  readonly #fileCommands: Record<string, Handler> = {
    CWD: (name) => this.#changeDirectory(name),
    CDUP: () => this.#changeDirectory('..'),
    SIZE: (name) => `213 ${this.#site.files.read(this.#path(name)).length}`,
    LIST: (argument) => this.#list(argument, longListing),
    NLST: (argument) => this.#list(argument, ({ name }) => name),
    RETR: (name) => this.#retrieve(name),
    STOR: (name) => this.#store(name, (sizeBytes) => this.#restartOffset(sizeBytes)),
    APPE: (name) => this.#store(name, (sizeBytes) => sizeBytes),
    MKD: (name) => {
      const path = this.#creatablePath(name, ['file', 'directory']);
      this.#site.files.makeDirectory(path);
      return `257 ${quote(path)}`;
    },
    DELE: (name) => {
      this.#site.files.remove(this.#existingPath(name, 'file'));
      return `250 ${SUCCESS}`;
    },
    RMD: (name) => {
      const path = this.#path(name);
      if (this.#site.files.list(path).length > 0) throw new FtpError(550, `${path} is not empty: delete its files`);
      this.#site.files.remove(path);
      return `250 ${SUCCESS}`;
    },
    RNFR: (name) => {
      this.#renameFrom = this.#existingPath(name);
      return `350 ${SUCCESS}`;
    },
    RNTO: (name) => {
      if (!this.#renameFrom) throw new FtpError(503, 'Send RNFR just before RNTO');
      this.#site.files.rename(this.#renameFrom, this.#path(name));
      return `250 ${SUCCESS}`;
    },
  };

  /** `reply` sends the preliminary replies. */
  constructor(site: FtpSite, control: Connection, reply: (line: string) => Promise<void>) {
    this.#site = site;
    this.#control = control;
    this.#reply = reply;
  }

  /** Returns the command's final reply, or throws an `FtpError` or a `FileError`. */
  async run({ verb, argument }: Command): Promise<string> {
    try {
      if (verb in this.#sessionCommands) return await this.#sessionCommands[verb](argument);
      if (verb in this.#fileCommands) {
        await this.#site.settled?.();
        if (this.#control.destroyed) throw new FtpError(421, 'The connection closed');
        return await this.#fileCommands[verb](argument);
      }
      throw new FtpError(500, 'Unknown command');
    } catch (error) {
      if (error instanceof FtpError && REFUSAL_CODES.includes(error.code)) {
        this.#site.onRefused?.(verb, error.message);
      }
      throw error;
    } finally {
      if (verb !== 'RNFR') this.#renameFrom = undefined;
      if (verb === 'RETR' || verb === 'STOR') this.#restartBytes = 0;
    }
  }

  /** Ends the transfer under way, if there is one. */
  closeChannel(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  #newChannel(): DataChannel {
    this.closeChannel();
    this.#channel = new DataChannel(this.#site.listeners, this.#control);
    return this.#channel;
  }

  #connectLater(to: Peer): string {
    const refusal = refusalOf(to, this.#control.remoteAddress);
    if (refusal) throw new FtpError(501, refusal);
    this.#newChannel().connectLater(to);
    return `200 ${SUCCESS}`;
  }

  #changeDirectory(name: string): string {
    this.#directory = this.#existingPath(name, 'directory');
    return `250 ${SUCCESS}`;
  }

  #list(argument: string, format: (entry: DirectoryEntry) => string): Promise<string> {
    const { files } = this.#site;
    // Clients pass options for ls, such as -la.
    const path = this.#existingPath(argument.replace(/^(-\S*\s*)+/, '') || '.');
    const entries: DirectoryEntry[] =
      files.kind(path) === 'directory'
        ? files.list(path)
        : [{ name: posix.basename(path), kind: 'file', size: files.read(path).length }];
    const text = entries.map((entry) => `${format(entry)}\r\n`).join('');
    return this.#transfer('Directory listing', (channel) => channel.send(encodeNames(text)));
  }

  #retrieve(name: string): Promise<string> {
    const path = this.#path(name);
    const bytes = this.#site.files.read(path);
    const offsetBytes = this.#restartOffset(bytes.length);
    return this.#transfer(`Opening BINARY connection for ${name} (${bytes.length} bytes)`, async (channel) => {
      await channel.send(bytes.subarray(offsetBytes));
      this.#site.onFile?.('RETR', path);
    });
  }

  #store(name: string, keptOf: (sizeBytes: number) => number): Promise<string> {
    const { files, uploads } = this.#site;
    const path = this.#creatablePath(name, ['directory']);
    const keptBytes = keptOf(files.kind(path) ? files.read(path).length : 0);
    return this.#transfer('Ok to send data', async (channel) => {
      await uploads.store(channel, path, keptBytes);
      this.#site.onFile?.('STOR', path);
    });
  }

  async #transfer(opening: string, transfer: (channel: DataChannel) => Promise<void>): Promise<string> {
    const channel = this.#channel;
    if (!channel) throw new FtpError(425, 'Send PASV or PORT before each transfer');
    try {
      await this.#reply(`150 ${opening}`);
      await transfer(channel);
      return `226 ${SUCCESS}`;
    } finally {
      this.closeChannel();
    }
  }

  #restartOffset(sizeBytes: number): number {
    if (this.#restartBytes > sizeBytes)
      throw new FtpError(554, `REST is past the end of the file (${sizeBytes} bytes)`);
    return this.#restartBytes;
  }

  #path(name: string): string {
    if (name === '') throw new FtpError(501, 'This command takes a name');
    return normalisePath(name.startsWith('/') ? name : `${this.#directory}/${name}`);
  }

  #existingPath(name: string, kind?: FileKind): string {
    const path = this.#path(name);
    const found = this.#site.files.kind(path);
    if (!found || (kind && found !== kind)) throw new FtpError(550, `No such ${kind ?? 'file or directory'}: ${path}`);
    return path;
  }

  /**
   * Resolves the path of something to create. Throws if its directory is missing, or if one of `obstacles` is there.
   */
  #creatablePath(name: string, obstacles: FileKind[]): string {
    const path = this.#path(name);
    const found = this.#site.files.kind(path);
    if (found && obstacles.includes(found)) throw new FtpError(550, `There is a ${found} at ${path}`);
    this.#existingPath(posix.dirname(path), 'directory');
    return path;
  }
}

function quote(path: string): string {
  return `"${path.replaceAll('"', '""')}"`;
}

/** Formats an entry as `ls -l` does. The date is fixed, because the file tree stores none. */
function longListing({ name, kind, size }: DirectoryEntry): string {
  return `${kind === 'directory' ? 'drwxr-xr-x' : '-rw-r--r--'} 1 0 0 ${String(size).padStart(9)} Jan  1  2000 ${name}`;
}
