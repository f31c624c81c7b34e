import { type ChildProcess, spawn } from 'node:child_process';
import type { Server } from 'node:net';
import { bundledFile } from '../../scenarios/files/package-file.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import { closeEarlyConnections } from '../http/listen.ts';
import type { Ending } from './client-end.ts';
import type { OutputStream } from './client-output.ts';
import type { ClientNeeds, FlightRequest, FlightResult, FromDrone, StopReason, ToDrone } from './messages.ts';
import type { Membership } from './processes/membership.ts';
import { cannotUse } from './virtual-clock/errors.ts';

/** The emulator's sessions in a process of their own, which can be in another network namespace than this one. */
export class DroneProcess {
  /** Resolves with the process's exit code, whether or not it was asked to end. */
  readonly exited: Promise<number>;
  /** Virtual time stands still until this has returned, so a signal that it sends arrives at the same moment in every run. */
  onStopRequest: ((why: StopReason | 'emulatorEnded') => void) | undefined;
  hasExited = false;
  readonly #child: ChildProcess;
  #onAnswer: ((answer: FromDrone | undefined) => void) | undefined;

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
    this.exited = new Promise<number>((resolve) => {
      this.#child.on('close', (code) => resolve(code ?? 1)).on('error', () => resolve(1));
    }).finally(() => {
      this.hasExited = true;
      this.onStopRequest?.('emulatorEnded');
      this.#onAnswer?.(undefined);
    });
    this.#child.on('message', (message: FromDrone) => {
      if (message.type !== 'stopClient') return this.#onAnswer?.(message);
      this.onStopRequest?.(message.why);
      this.#send({ type: 'signalled' });
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** Gives the next flight a listening socket to serve HTTP on. The socket stays in the network where it was made. */
  serveHttpOn(listener: Server): void {
    // Until this process has closed its copy of the socket, the copy takes a share of the connections.
    this.#child.send({ type: 'listener' } satisfies ToDrone, closeEarlyConnections(listener), () => listener.close());
    this.exited.then(() => listener.close());
  }

  /** Resolves once all ports listen, and the launcher of a virtual clock is being traced. */
  async start(request: FlightRequest): Promise<ClientNeeds> {
    const answer = await this.#ask({ type: 'start', ...request });
    if (answer?.type === 'ready') return answer;
    throw new UsageError(`The emulator ended at once, with status ${await this.exited}.`);
  }

  /** Has the drone's process kill the client, should this process die before it calls `finish`. */
  killIfOrphaned(pid: number, membership: Membership): void {
    this.#send({ type: 'killIfOrphaned', pid, membership });
  }

  /** Adds a line of the client's to the recording and the report page, at the present simulated time. */
  noteOutput(stream: OutputStream, text: string): void {
    this.#send({ type: 'output', stream, text });
  }

  /** Ends the scenario, and leaves the drone up. */
  endScenario(reason: string): void {
    this.#send({ type: 'endScenario', reason });
  }

  /** Ends the flight. There is no result if the process has died. */
  async finish(ending: Ending): Promise<FlightResult | undefined> {
    const answer = await this.#ask({ type: 'finish', ending });
    return answer?.type === 'finished' ? answer : undefined;
  }

  /** Resolves when the process has gone. A flight that is still going on ends as if `exec` had been killed. */
  async close(): Promise<void> {
    this.#send({ type: 'close' });
    await this.exited;
  }

  /** Gives nothing if the process ends without an answer. */
  async #ask(request: ToDrone): Promise<FromDrone | undefined> {
    if (this.hasExited) return undefined;
    this.#send(request);
    const answer = await new Promise<FromDrone | undefined>((resolve) => {
      this.#onAnswer = resolve;
    });
    if (answer?.type === 'refused')
      throw answer.clockReason ? cannotUse(answer.clockReason) : new UsageError(answer.message);
    return answer;
  }

  /** Sending fails only when the process has gone, and `exited` tells of that. */
  #send(message: ToDrone): void {
    this.#child.send(message, () => {});
  }
}
