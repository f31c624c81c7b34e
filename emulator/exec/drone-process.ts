import { type ChildProcess, spawn } from 'node:child_process';
import type { Server } from 'node:net';
import { bundledFile } from '../../scenarios/files/package-file.ts';
import type { Report } from '../../scenarios/reports/report.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { closeEarlyConnections } from '../http/listen.ts';
import type { SessionOptions } from '../session/options.ts';
import type { Ending } from './client-end.ts';
import type { ClientNeeds, FromDrone, StopReason, ToDrone, VirtualClockRequest } from './messages.ts';

/** A session in a process of its own, which can be in another network namespace than this one. */
export class DroneProcess {
  /** Resolves with the process's exit code, whether or not it was asked to finish. */
  readonly exited: Promise<number>;
  readonly #child: ChildProcess;

  /** `prefix` is the start of a command line that enters the drone's network. */
  constructor(prefix: string[]) {
    const [program, ...args] = [...prefix, process.execPath, bundledFile('ardrone-emulator.cjs'), 'exec-drone'];
    // In a process group of its own it does not get Ctrl-C, and stays up while the client lands.
    this.#child = spawn(program, args, {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      detached: true,
      windowsHide: true,
      // The emulator makes no secure connection, and reading certificates would double the time of Node's start.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    });
    this.exited = new Promise((resolve) => {
      this.#child.on('close', (code) => resolve(code ?? 1)).on('error', () => resolve(1));
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** Virtual time stands still until the listener has returned, so its signal arrives at the same moment in every run. */
  onStopRequest(listener: (why: StopReason) => void): void {
    this.#child.on('message', (message: FromDrone) => {
      if (message.type !== 'stopClient') return;
      listener(message.why);
      this.#send({ type: 'signalled' });
    });
  }

  /** Gives the process a listening socket to serve HTTP on. The socket stays in the network where it was made. */
  serveHttpOn(listener: Server): void {
    // Until this process has closed its copy of the socket, the copy takes a share of the connections.
    this.#child.send({ type: 'listener' } satisfies ToDrone, closeEarlyConnections(listener), () => listener.close());
    this.exited.then(() => listener.close());
  }

  /** Resolves once all ports listen, and the launcher of a virtual clock is being traced. */
  async start(options: SessionOptions, virtualClock?: VirtualClockRequest): Promise<ClientNeeds> {
    const answer = await this.#ask({ type: 'start', options, virtualClock }, 'ready');
    if (!answer) throw new UsageError(`The emulator ended at once, with status ${await this.exited}.`);
    return answer;
  }

  /** Has the drone's process kill the client, should this process die before it calls `finish`. */
  killIfOrphaned(pid: number): void {
    this.#send({ type: 'killIfOrphaned', pid });
  }

  /** Ends the scenario, and leaves the drone up. */
  endScenario(reason: string): void {
    this.#send({ type: 'endScenario', reason });
  }

  /** Ends the session. There is no report if the process has died. */
  async finish(ending: Ending): Promise<Report | undefined> {
    return (await this.#ask({ type: 'finish', ending }, 'finished'))?.report;
  }

  /** Resolves when the process has gone. A session that is still running ends as if `exec` had been killed. */
  async close(): Promise<void> {
    this.#send({ type: 'finish', ending: undefined });
    await this.exited;
  }

  /** Gives nothing if the process ends without an answer. */
  async #ask<Type extends FromDrone['type']>(
    request: ToDrone,
    type: Type,
  ): Promise<(FromDrone & { type: Type }) | undefined> {
    this.#send(request);
    const refused = this.#next('refused').then(({ message }) => Promise.reject(new UsageError(message)));
    return Promise.race([this.#next(type), refused, this.exited.then(() => undefined)]);
  }

  /** Sending fails only when the process has gone, and `exited` tells of that. */
  #send(message: ToDrone): void {
    this.#child.send(message, () => {});
  }

  #next<Type extends FromDrone['type']>(type: Type): Promise<FromDrone & { type: Type }> {
    return new Promise((resolve) => {
      this.#child.on('message', (message: FromDrone & { type: Type }) => message.type === type && resolve(message));
    });
  }
}
