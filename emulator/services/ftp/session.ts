import { posix } from 'node:path';
import { type DirectoryEntry, type FileKind, type FileTree, normalisePath } from '../../firmware/file-tree.ts';
import type { Connection } from '../../network/connection.ts';
import type { Listeners } from '../../network/listeners.ts';
import type { Command } from './command-lines.ts';
import { DataChannel } from './data-channel.ts';
import { Refusal } from './refusal.ts';
import type { Uploads } from './uploads.ts';

/** The drone's own wording. Every reply is one line, since Parrot's SDK reads no more (ardrone_ftp.c). */
export const SUCCESS = 'Operation successful';

export interface FtpOptions {
  /** Awaited before each command that looks at files. */
  settled?: () => Promise<void>;
  /** Gets the verb of a command that is refused as unknown or as active mode, such as `PORT`. */
  onUnsupported?: (command: string) => void;
  /** Called when a file has been transferred, before the client is told so. */
  onFile?: (verb: 'RETR' | 'STOR', path: string) => void;
}

/** What the sessions of one server share. */
export interface Site extends FtpOptions {
  listeners: Listeners;
  files: FileTree;
  uploads: Uploads;
}

type Handler = (argument: string) => string | Promise<string>;

/** What the commands of one client mean, and the state that they build up. */
export class Session {
  readonly #site: Site;
  readonly #control: Connection;
  readonly #reply: (line: string) => Promise<void>;
  #directory = '/';
  #restartBytes = 0;
  #renameFrom: string | undefined;
  #channel: DataChannel | undefined;

  readonly #sessionCommands: Record<string, Handler> = {
    // At once: the SDK fails on a 331. No login is needed, and one client sends none.
    USER: () => `230 ${SUCCESS}`,
    PASS: () => `230 ${SUCCESS}`,
    QUIT: () => `221 ${SUCCESS}`,
    NOOP: () => `200 ${SUCCESS}`,
    TYPE: () => `200 ${SUCCESS}`,
    SYST: () => '215 UNIX Type: L8',
    FEAT: () => '211 No feature list',
    PWD: () => `257 ${quote(this.#directory)}`,
    PASV: async () => {
      const address = this.#control.localAddress?.replaceAll('.', ',');
      const port = await this.#listen();
      // cvdrone matches this very text.
      return `227 PASV ok (${address},${port >> 8},${port & 255})`;
    },
    EPSV: async (argument) =>
      argument.toUpperCase() === 'ALL' ? `200 ${SUCCESS}` : `229 EPSV ok (|||${await this.#listen()}|)`,
    REST: (argument) => {
      if (!/^\d{1,15}$/.test(argument)) throw new Refusal(501, 'REST takes a number of bytes');
      this.#restartBytes = Number(argument);
      return `350 ${SUCCESS}`;
    },
    ABOR: () => {
      this.closeChannel();
      return `226 ${SUCCESS}`;
    },
  };

  readonly #fileCommands: Record<string, Handler> = {
    CWD: (name) => this.#enter(name),
    CDUP: () => this.#enter('..'),
    SIZE: (name) => `213 ${this.#site.files.read(this.#path(name)).length}`,
    LIST: (argument) => this.#list(argument, longListing),
    NLST: (argument) => this.#list(argument, ({ name }) => name),
    RETR: (name) => this.#retrieve(name),
    STOR: (name) => this.#store(name),
    MKD: (name) => {
      const path = this.#vacancy(name, ['file', 'directory']);
      this.#site.files.makeDirectory(path);
      return `257 ${quote(path)}`;
    },
    DELE: (name) => {
      this.#site.files.remove(this.#existing(name, 'file'));
      return `250 ${SUCCESS}`;
    },
    RMD: (name) => {
      const path = this.#path(name);
      if (this.#site.files.list(path).length > 0) throw new Refusal(550, `${path} is not empty: delete its files`);
      this.#site.files.remove(path);
      return `250 ${SUCCESS}`;
    },
    RNFR: (name) => {
      this.#renameFrom = this.#existing(name);
      return `350 ${SUCCESS}`;
    },
    RNTO: (name) => {
      if (!this.#renameFrom) throw new Refusal(503, 'Send RNFR just before RNTO');
      this.#site.files.rename(this.#renameFrom, this.#path(name));
      return `250 ${SUCCESS}`;
    },
  };

  /** `reply` sends the preliminary replies. */
  constructor(site: Site, control: Connection, reply: (line: string) => Promise<void>) {
    this.#site = site;
    this.#control = control;
    this.#reply = reply;
  }

  /** Gives the command's last reply, or throws a `Refusal` or a `FileError`. */
  async run({ verb, argument }: Command): Promise<string> {
    try {
      if (verb in this.#sessionCommands) return await this.#sessionCommands[verb](argument);
      if (verb in this.#fileCommands) {
        await this.#site.settled?.();
        if (this.#control.destroyed) throw new Refusal(421, 'The connection closed');
        return await this.#fileCommands[verb](argument);
      }
      this.#site.onUnsupported?.(verb);
      if (verb === 'PORT' || verb === 'EPRT') throw new Refusal(502, 'Active mode is not supported: use PASV or EPSV');
      throw new Refusal(500, 'Unknown command');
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

  #listen(): Promise<number> {
    this.closeChannel();
    this.#channel = new DataChannel();
    return this.#channel.listen(this.#site.listeners, this.#control);
  }

  #enter(name: string): string {
    this.#directory = this.#existing(name, 'directory');
    return `250 ${SUCCESS}`;
  }

  #list(argument: string, format: (entry: DirectoryEntry) => string): Promise<string> {
    const { files } = this.#site;
    // Clients pass options for ls, such as -la.
    const path = this.#existing(argument.replace(/^(-\S*\s*)+/, '') || '.');
    const entries: DirectoryEntry[] =
      files.kind(path) === 'directory'
        ? files.list(path)
        : [{ name: posix.basename(path), kind: 'file', size: files.read(path).length }];
    const text = entries.map((entry) => `${format(entry)}\r\n`).join('');
    return this.#transfer('Directory listing', (channel) => channel.send(Buffer.from(text)));
  }

  #retrieve(name: string): Promise<string> {
    const path = this.#path(name);
    const bytes = this.#site.files.read(path);
    const offsetBytes = this.#restartWithin(bytes.length);
    return this.#transfer(`Opening BINARY connection for ${name} (${bytes.length} bytes)`, async (channel) => {
      await channel.send(bytes.subarray(offsetBytes));
      this.#site.onFile?.('RETR', path);
    });
  }

  #store(name: string): Promise<string> {
    const { files, uploads } = this.#site;
    const path = this.#vacancy(name, ['directory']);
    const keptBytes = this.#restartWithin(files.kind(path) ? files.read(path).length : 0);
    return this.#transfer('Ok to send data', async (channel) => {
      await uploads.store(channel, path, keptBytes);
      this.#site.onFile?.('STOR', path);
    });
  }

  async #transfer(opening: string, move: (channel: DataChannel) => Promise<void>): Promise<string> {
    const channel = this.#channel;
    if (!channel) throw new Refusal(425, 'Send PASV or EPSV before each transfer');
    try {
      await this.#reply(`150 ${opening}`);
      await move(channel);
      return `226 ${SUCCESS}`;
    } finally {
      this.closeChannel();
    }
  }

  #restartWithin(sizeBytes: number): number {
    if (this.#restartBytes > sizeBytes) throw new Refusal(554, `REST is past the end of the file (${sizeBytes} bytes)`);
    return this.#restartBytes;
  }

  #path(name: string): string {
    if (name === '') throw new Refusal(501, 'This command takes a name');
    return normalisePath(name.startsWith('/') ? name : `${this.#directory}/${name}`);
  }

  #existing(name: string, kind?: FileKind): string {
    const path = this.#path(name);
    const found = this.#site.files.kind(path);
    if (!found || (kind && found !== kind)) throw new Refusal(550, `No such ${kind ?? 'file or directory'}: ${path}`);
    return path;
  }

  /** A path in an existing directory, at which there is nothing of these kinds. */
  #vacancy(name: string, obstacles: FileKind[]): string {
    const path = this.#path(name);
    const found = this.#site.files.kind(path);
    if (found && obstacles.includes(found)) throw new Refusal(550, `There is a ${found} at ${path}`);
    this.#existing(posix.dirname(path), 'directory');
    return path;
  }
}

function quote(path: string): string {
  return `"${path.replaceAll('"', '""')}"`;
}

/** As `ls -l` prints it. The tree keeps no dates. */
function longListing({ name, kind, size }: DirectoryEntry): string {
  return `${kind === 'directory' ? 'drwxr-xr-x' : '-rw-r--r--'} 1 0 0 ${String(size).padStart(9)} Jan  1  2000 ${name}`;
}
