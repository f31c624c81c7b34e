// A socket that is a file can be reached from any network. A program that asks a server behind such a socket to start
// the client therefore starts it outside the private network, where 192.168.1.1 may be a real machine.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readProc } from '../../network/proc.ts';
import { wallClock } from '../../time/time-source.ts';
import type { EnvironmentChanges } from '../messages.ts';

const LOOK_PERIOD_MS = 250;
/** The flag in /proc/net/unix of a socket that listens. */
const LISTENING = 0x10000;

interface OutsideServer {
  name: string;
  /** Matches the start of a command that uses such a server. */
  command: RegExp;
  socket?: RegExp;
}

const SERVERS: OutsideServer[] = [
  { name: 'tmux', command: /tmux +(-\w+ +)*-S/, socket: /\/tmux-\d+\// },
  { name: 'screen', command: /screen +(\S+ +)*-[xX]\b/, socket: /\/(screen\/S-|uscreens\/S-|\.screen\/)/ },
  {
    name: 'Docker',
    command: /docker(-compose| +(run|exec|start|compose|container))\b/,
    socket: /\/docker[\w.-]*\.sock$/,
  },
  { name: 'Podman', command: /podman(-remote| +(--remote|exec))\b/, socket: /\/podman\.sock$/ },
  { name: 'LXD or Incus', command: /(lxc|incus) +(exec|shell)\b/, socket: /\/(lxd|incus)\/unix\.socket/ },
  { name: 'ssh', command: /ssh +\S/, socket: /\/\.ssh\/(?!.*agent)/ },
  { name: 'systemd', command: /systemd-run(?!.* --scope)\b/, socket: /\/systemd\/private$/ },
  { name: 'Emacs', command: /emacsclient\b/, socket: /\/emacs\d*\/server$/ },
  { name: 'the terminal', command: /(gnome-terminal|xfce4-terminal|mate-terminal|terminator|tilix|ptyxis)( |$)/ },
];

const warningOf = ({ name }: OutsideServer): string =>
  `WARNING: The command uses ${name}, which can start programs OUTSIDE the private network. There, 192.168.1.1 is not ` +
  `the emulator, and may be a real drone or router. Start ${name} first and run exec inside it, or use ardrone-emulator attach.`;

/** Warns once of each such server: at once if the command line names it, or else while a connection to it is open. */
export function watchForOutsideServers(
  command: string[],
  networkPid: number,
  onWarning: (message: string) => void,
): () => void {
  const unseen = new Set(SERVERS);
  const warn = (servers: OutsideServer[]): void => {
    for (const server of servers) if (unseen.delete(server)) onWarning(warningOf(server));
  };
  warn(serversNamedBy(command));
  return wallClock.every(LOOK_PERIOD_MS, () => warn(serversConnectedTo(readProc(`${networkPid}/net/unix`))));
}

/** Looks at the command itself, and at each command in the script of `sh -c`. */
export function serversNamedBy(command: string[]): OutsideServer[] {
  const script = /(^|\/)(ba|da|z)?sh$/.test(command[0]) && /^-\w*c$/.test(command[1]) ? command[2] : undefined;
  const lines = script?.split(/[;&|\n(]/) ?? [command.join(' ')];
  const starts = lines.map((line) => line.trim().replace(/^((sudo|exec|env|\w+=\S*) +)*(\S*\/)?/, ''));
  return SERVERS.filter((server) => starts.some((start) => start.search(server.command) === 0));
}

/**
 * `table` is the text of /proc/net/unix. It lists the server's end of a connection in the network of the client's end,
 * with the server's path. If no socket of this network listens on that path, the server is outside.
 */
function serversConnectedTo(table: string): OutsideServer[] {
  const sockets = [...table.matchAll(/^\S+ \S+ \S+ (\S+) \S+ \S+ +\d+ (\/.*)$/gm)];
  const inside = sockets.filter(([, flags]) => Number.parseInt(flags, 16) & LISTENING).map(([, , path]) => path);
  const outside = sockets.map(([, , path]) => path).filter((path) => !inside.includes(path));
  return SERVERS.filter(({ socket }) => outside.some((path) => socket?.test(path)));
}

/** A folder for the sockets of tmux and screen. With it they start servers of their own, inside the private network. */
export class MultiplexerFolder {
  #path: string | undefined;

  get environment(): EnvironmentChanges {
    try {
      this.#path ??= mkdtempSync(join(tmpdir(), 'ardrone-run-'));
    } catch {
      // Without a temporary folder, only the warning is left.
    }
    return { TMUX: null, STY: null, ...(this.#path && { TMUX_TMPDIR: this.#path, SCREENDIR: this.#path }) };
  }

  remove(): void {
    if (this.#path) rmSync(this.#path, { recursive: true, force: true });
  }
}
