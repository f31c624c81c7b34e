import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { bundledFile } from '../../../scenarios/files/package-file.ts';
import { cannotUse } from './errors.ts';
import { LAUNCHER_CHANNEL, type LauncherGreeting, type LaunchRequest } from './launcher-messages.ts';
import { NODE_ARCH } from './linux/x86-64.ts';

export const hasVirtualClock = (): boolean => process.platform === 'linux' && process.arch === NODE_ARCH;

export function checkPlatform(): void {
  if (hasVirtualClock()) return;
  throw cannotUse(
    `It works only on Linux on x86-64, and this is ${process.platform} on ${process.arch}. Use such a machine, for example a CI runner or WSL 2.`,
  );
}

/** How a client's process is tied to ours. */
export interface ClientAttachment {
  stdio: ('inherit' | 'ignore' | 'pipe')[];
  /** Whether it has a process group of its own, and so no terminal. */
  detached: boolean;
  cwd?: string | undefined;
}

/** A process that waits to be traced, and then becomes the client under the same pid. */
export class Launcher {
  readonly #child: ChildProcess;
  readonly #channel: Duplex;
  readonly #greeting: Promise<LauncherGreeting>;

  /** `prefix` enters the client's network. */
  constructor(prefix: string[], tracerPid: number | undefined, { stdio, detached, cwd }: ClientAttachment) {
    const [program, ...args] = [...prefix, process.execPath, bundledFile('clock-launcher.cjs'), `${tracerPid}`];
    // The client's environment comes later, since a variable such as NODE_OPTIONS is not meant for the launcher.
    this.#child = spawn(program, args, { stdio: [...stdio, 'pipe'], detached, cwd, env: {} });
    this.#channel = (this.#child.stdio[LAUNCHER_CHANNEL] as Duplex).on('error', () => {});
    this.#greeting = new Promise((resolve) => {
      const fail = (): void => resolve({ problem: 'The process that starts the command ended too soon. Try again.' });
      this.#child.on('error', fail).on('exit', fail);
      once(this.#channel, 'data').then(([line]) => resolve(JSON.parse(line)), fail);
    });
  }

  /** Resolves with its pid once it can be traced. */
  async ready(): Promise<number> {
    const { problem } = await this.#greeting;
    if (problem) throw cannotUse(problem);
    return this.#child.pid as number;
  }

  launch(request: LaunchRequest): ChildProcess {
    this.#channel.end(JSON.stringify(request));
    return this.#child;
  }

  /** Ends the launcher, if it has not become the client. */
  close(): void {
    if (!this.#channel.writableEnded) this.#child.kill('SIGKILL');
  }
}
