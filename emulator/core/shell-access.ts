import type { Board } from '../firmware/board.ts';
import type { PowerCycle } from '../firmware/power-cycle.ts';
import { OperatingSystem, type TerminalInput } from '../firmware/shell/operating-system.ts';
import { changedBootScripts } from '../firmware/shell/system-files.ts';
import type { WifiHome } from '../firmware/wifi.ts';
import { type FileChange, FileChanges } from './file-changes.ts';

/** All that the shell depends on from outside the core: what is typed, files that FTP has changed, and the address. */
export type ShellInput = TerminalInput | FileChange | ({ type: 'home' } & WifiHome);

interface ShellOwner {
  /** A reset replaces it. */
  power(): PowerCycle;
  /** Runs `work`, and calls the drone's listeners after it. */
  batch(work: () => void): void;
  tap(input: ShellInput): void;
}

/**
 * The way into a drone's shell. Each boot gets a new operating system, but only once something uses it. Until then a
 * tick costs nothing, and a recording holds none of the drone's files.
 */
export class ShellAccess {
  readonly #board: Board;
  readonly #owner: ShellOwner;
  readonly #fileChanges: FileChanges;
  #power: PowerCycle | undefined;
  #boot: PowerCycle['boot'];
  #system: OperatingSystem | undefined;
  #tappedHome: WifiHome | undefined;

  constructor(board: Board, owner: ShellOwner) {
    this.#board = board;
    this.#owner = owner;
    this.#fileChanges = new FileChanges(board);
  }

  unreadBytes(session: number): number {
    return this.#system?.unreadBytes(session) ?? 0;
  }

  receive(input: ShellInput): void {
    if (input.type === 'home') this.#board.wifi.home = { address: input.address, canMove: input.canMove };
    else if ('tree' in input) this.#fileChanges.apply(input);
    else {
      this.#owner.batch(() => {
        this.#followBoot();
        this.#use((system) => system.receive(input), input);
      });
    }
  }

  /** Runs before the clock moves, so that what it taps is replayed before this tick. */
  beforeTick(): void {
    this.#followBoot();
    if (this.#system?.hasJobs) this.#use((system) => system.tick());
    else this.#system?.tick();
  }

  #followBoot(): void {
    const power = this.#owner.power();
    if (power.boot === this.#boot && power === this.#power) return;
    // A reset restores other files in a replay, which has no state folder.
    if (power !== this.#power) this.#fileChanges.forget();
    this.#power = power;
    this.#boot = power.boot;
    this.#system = undefined;
    const scripts = changedBootScripts(this.#board.system);
    if (scripts.length > 0) this.#use((system) => system.startScripts(scripts));
  }

  #use(work: (system: OperatingSystem) => void, input?: TerminalInput): void {
    const { tap, power } = this.#owner;
    const { home } = this.#board.wifi;
    if (!this.#boot) return;
    if (home !== this.#tappedHome) tap({ type: 'home', ...home });
    this.#tappedHome = home;
    for (const change of this.#fileChanges.take()) tap(change);
    if (input) tap(input);
    this.#system ??= new OperatingSystem(this.#board, this.#boot.startMs, power());
    work(this.#system);
    // A replay repeats the shell's own changes.
    this.#fileChanges.take();
  }
}
