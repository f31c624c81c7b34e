import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ProcessFamily } from '../exec/processes/process-family.ts';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

/** npm and timeout pass on a signal that also goes to the whole group. Copies this close together count as one. */
const SAME_SIGNAL_MS = 50;

/** This script prints the name of each signal that it gets. It answers each line of input with an empty line. */
const LISTENER_SCRIPT = `
for name in ${SIGNALS.map((signal) => signal.slice(3)).join(' ')}; do trap "echo SIG$name; interrupted=yes" $name; done
while interrupted=; do
  if read -r _; then echo; elif [ -z "$interrupted" ]; then exit; fi
done`;

/**
 * Makes each signal reach the command once. The command shares our process group, so as to keep the terminal, and so
 * already has a signal sent to the group, such as Ctrl-C. Node does not say where a signal came from, so a small shell
 * in the same group listens too. A signal that the shell also got was sent to the group, and is not passed on.
 */
export class SignalRelay {
  /** A signal that came before there was a command to give it to. */
  early: NodeJS.Signals | undefined;
  #command: ProcessFamily | undefined;
  #onSignal: ((signal: NodeJS.Signals) => void) | undefined;
  readonly #pending = new Set<NodeJS.Signals>();
  readonly #sentToGroup = new Set<string>();
  readonly #questions: (() => void)[] = [];
  /** Windows has no such signals: its console gives Ctrl-C to every process. */
  readonly #listener = process.platform === 'win32' ? undefined : this.#startListener();

  constructor() {
    for (const signal of this.#listener ? SIGNALS : ['SIGINT' as const])
      process.on(signal, () => this.#receive(signal));
  }

  /** `onSignal` is told of each signal at once, before it is passed on. */
  relayTo(command: ProcessFamily, onSignal?: (signal: NodeJS.Signals) => void): void {
    this.#command = command;
    this.#onSignal = onSignal;
  }

  /** The handlers are not removed, so that a late signal cannot change the exit status. */
  close(): void {
    this.#command = this.#onSignal = undefined;
    this.#listener?.stdin.end();
  }

  #startListener() {
    const listener = spawn('/bin/sh', ['-c', LISTENER_SCRIPT, 'ardrone-emulator-signals'], {
      stdio: ['pipe', 'pipe', 'ignore'],
      env: {},
    });
    listener.on('error', () => {}).stdin.on('error', () => {});
    createInterface(listener.stdout)
      .on('line', (line) => (line ? this.#sentToGroup.add(line) : this.#questions.shift()?.()))
      .on('close', () => {
        for (const answer of this.#questions.splice(0)) answer();
      });
    return listener;
  }

  async #receive(signal: NodeJS.Signals): Promise<void> {
    const command = this.#command;
    const listener = this.#listener;
    this.#onSignal?.(signal);
    if (!command) this.early ??= signal;
    if (!command || !listener || this.#pending.has(signal)) return;
    this.#pending.add(signal);
    await sleep(SAME_SIGNAL_MS);
    if (listener.stdin.writable && listener.stdout.readable) {
      await new Promise<void>((answered) => {
        this.#questions.push(answered);
        listener.stdin.write('\n');
      });
    }
    this.#pending.delete(signal);
    command.passOn(signal, this.#sentToGroup.delete(signal));
  }
}
