import { printable } from '../../../scenarios/support/text.ts';
import type { Board } from '../board.ts';
import { effectOf } from './key-effects.ts';
import { idCategoryOf } from './store.ts';

/**
 * Clients write their settings one after another, in any order, so these are judged only once none has changed for this
 * long. The slowest known client, cvdrone, waits 500 ms between two writes.
 */
const SETTLING_MS = 1000;

/** A write of one of these keys replaces the values of others. */
const replacesOthers = (name: string): boolean => name === 'control:outdoor' || idCategoryOf(name) !== undefined;

/** Gives findings for writes that were accepted but have no effect. It never affects the drone. */
export class WriteChecker {
  readonly #board: Board;
  /** The keys that have changed since the settings were last judged. */
  readonly #changed = new Map<string, { text: string; replacedBy?: string }>();
  readonly #clearedSelections = new Set<string>();
  #dueMs = Infinity;

  constructor(board: Board) {
    this.#board = board;
  }

  /** Call this after a client has changed the value of a key. */
  onChanged(name: string): void {
    const { config, clock } = this.#board;
    for (const [other, write] of replacesOthers(name) ? this.#changed : []) {
      if (config.text(other) !== write.text) write.replacedBy ??= name;
    }
    if (!replacesOthers(name)) this.#changed.set(name, { text: config.text(name) });
    this.#dueMs = clock.clientMs + SETTLING_MS;
  }

  onSelectionCleared(name: string): void {
    this.#clearedSelections.add(name);
    this.#dueMs = this.#board.clock.clientMs + SETTLING_MS;
  }

  tick(): void {
    const { config, clock, journal } = this.#board;
    if (clock.clientMs < this.#dueMs) return;
    this.#dueMs = Infinity;
    for (const [name, { text, replacedBy }] of this.#changed) {
      if (config.text(name) === text) this.#checkEffect(name);
      else if (replacedBy) {
        const cause = `${name} was written, but the later write of ${replacedBy} has replaced its value.`;
        journal.addFinding('setting-replaced', cause, name);
      }
    }
    const lost = [...this.#clearedSelections].find((name) => config.number(name) === 0);
    if (lost) journal.addFinding('selection-cleared', `A write of detect:detect_type set ${lost} back to 0.`);
    this.#changed.clear();
    this.#clearedSelections.clear();
  }

  #checkEffect(name: string): void {
    const { config, journal } = this.#board;
    const { inactive, notEmulated } = effectOf(name) ?? {};
    const value = `${name} is now ${printable(config.text(name))}`;
    const onADrone = notEmulated?.(config);
    const why = inactive?.(config);
    if (onADrone) journal.addFinding('setting-not-emulated', `${value}. Here it does nothing; ${onADrone}.`, name);
    else if (why) journal.addFinding('setting-inactive', `${value}, but ${why}.`, name);
  }
}
