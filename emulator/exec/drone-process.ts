import { type ChildProcess, spawn } from 'node:child_process';
import type { Server } from 'node:net';
import { bundledFile } from '../../scenarios/files/package-file.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import type { EmulatorFlags } from '../cli/flags.ts';
import { turningAway } from '../http/listen.ts';
import type { CommandOutcome } from '../session/verdict.ts';

export interface Ending {
  /** Why a scenario that has steps left never finished. */
  reason: string;
  command: CommandOutcome;
}

export type ToDrone =
  | { type: 'listener' }
  | { type: 'start'; flags: EmulatorFlags }
  | { type: 'guard'; pid: number }
  | { type: 'halt'; reason: string }
  | { type: 'finish'; ending: Ending | undefined };

export type FromDrone =
  { type: 'ready'; environment: NodeJS.ProcessEnv } | { type: 'refused'; message: string } | { type: 'failed' };

/** The emulator in a process of its own, which can be in another network than ours. */
export class DroneProcess {
  /** Gives the session's exit status, whether it was asked to finish or not. */
  readonly ended: Promise<number>;
  /** Resolves if the scenario fails. */
  readonly failed: Promise<unknown>;
  readonly #child: ChildProcess;

  constructor(prefix: string[]) {
    const [program, ...args] = [...prefix, process.execPath, bundledFile('ardrone-emulator.cjs'), 'exec-drone'];
    // In a process group of its own it misses Ctrl-C, and stays up while the command lands.
    this.#child = spawn(program, args, {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      detached: true,
      windowsHide: true,
    });
    this.ended = new Promise((resolve) => {
      this.#child.on('close', (status) => resolve(status ?? 1)).on('error', () => resolve(1));
    });
    this.failed = this.#next('failed');
  }

  /** Gives a listening socket away, to serve HTTP on. It stays in the network where it was made. */
  hand(listener: Server): void {
    // Until our copy is closed, it takes its share of the connections.
    this.#child.send({ type: 'listener' } satisfies ToDrone, turningAway(listener), () => listener.close());
    this.ended.then(() => listener.close());
  }

  /** Resolves once all ports listen, with the variables that the session gives to the command. */
  async start(flags: EmulatorFlags): Promise<NodeJS.ProcessEnv> {
    this.#send({ type: 'start', flags });
    const answer = await Promise.race([this.#next('ready'), this.#next('refused'), this.ended]);
    if (typeof answer === 'number') throw new UsageError(`The emulator ended at once, with status ${answer}.`);
    if (answer.type === 'refused') throw new UsageError(answer.message);
    return answer.environment;
  }

  /** Has the drone's process kill this one, should we die before `finish`. */
  guard(pid: number): void {
    this.#send({ type: 'guard', pid });
  }

  /** Ends the scenario, and leaves the drone up. */
  halt(reason: string): void {
    this.#send({ type: 'halt', reason });
  }

  /** It may be called again. */
  finish(ending?: Ending): Promise<number> {
    this.#send({ type: 'finish', ending });
    return this.ended;
  }

  /** A message fails only when the process has gone, and `ended` tells of that. */
  #send(message: ToDrone): void {
    this.#child.send(message, () => {});
  }

  #next<Type extends FromDrone['type']>(type: Type): Promise<FromDrone & { type: Type }> {
    return new Promise((resolve) => {
      this.#child.on('message', (message: FromDrone & { type: Type }) => message.type === type && resolve(message));
    });
  }
}
