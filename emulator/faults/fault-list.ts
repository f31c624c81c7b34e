import { checkValue } from '../../scenarios/support/check-value.ts';
import { UsageError } from '../../scenarios/support/usage-error.ts';
import {
  type Action,
  actionSchema,
  type Fault,
  type ParsedAction,
  VERB_NAMES,
  type Verb,
} from '../../scenarios/vocabulary/actions.ts';
import { EFFECTS, type Effect, type FaultTarget, type ValueOf } from './effects.ts';
import { type Impairments, noImpairments } from './impairments.ts';

interface Entry extends Fault {
  verb: Verb;
  value: unknown;
  effect: Effect<unknown>;
  undo: (() => void) | undefined;
}

const MAX_FAULTS = 256;

/** Read-only access to a drone's faults. */
export type ActiveFaults = Pick<FaultList, 'has' | 'of'>;

/** The active faults of one drone, oldest first. */
export class FaultList {
  readonly #target: FaultTarget;
  readonly #onChange: (impairments: Impairments) => void;
  #entries: Entry[] = [];
  #lastId = 0;

  constructor(target: FaultTarget, onChange: (impairments: Impairments) => void) {
    this.#target = target;
    this.#onChange = onChange;
  }

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  get all(): Fault[] {
    return this.#entries.map(({ id, action, sinceMs, untilMs }) => ({
      id,
      action: structuredClone(action),
      sinceMs,
      untilMs,
    }));
  }

  has(verb: Verb): boolean {
    return this.#entries.some((entry) => entry.verb === verb);
  }

  /** Returns the active faults of one kind. In `value`, quantities such as "2s" have been parsed into numbers. */
  of<Name extends Verb>(verb: Name): readonly (Fault & { value: ValueOf<Name> })[] {
    return this.#entries.filter((entry) => entry.verb === verb) as (Entry & { value: ValueOf<Name> })[];
  }

  /** Parses an action, and throws if it is invalid or this drone does not support it. */
  check(action: Action): ParsedAction {
    const read = checkValue(action, actionSchema, 'action');
    const verb = verbOf(read);
    const missing = verb && effectOf(verb).missingFeature?.(read[verb], this.#target);
    if (!missing) return read;
    const { version } = this.#target.board.profile;
    throw new UsageError(`Firmware ${version} has no ${missing}, so it cannot have this fault. Use firmware 2.4.8.`);
  }

  /** Applies an action and returns the new fault, or undefined for an undo. If it throws, nothing has changed. */
  apply(action: Action): Fault | undefined {
    const read = this.check(action);
    const verb = verbOf(read);
    if (!verb) return void this.#remove((entry) => ['all', entry.verb, entry.id].includes(read.undo ?? ''), true);
    const effect = effectOf(verb);
    if (this.#entries.length >= MAX_FAULTS && !(effect.supersedes && this.has(verb))) {
      throw new UsageError(`${MAX_FAULTS} faults are active already. Undo some, or give them a "for".`);
    }
    if (effect.supersedes) this.#remove((entry) => entry.verb === verb, false);
    const { clock, journal } = this.#target.board;
    const value = read[verb];
    const durationMs = read.for ?? effect.defaultDurationMs?.(value);
    const fault = {
      id: ++this.#lastId,
      action: structuredClone(action),
      sinceMs: clock.nowMs,
      untilMs: durationMs ? clock.nowMs + durationMs : null,
    };
    journal.report({ type: 'fault', id: fault.id, active: true, action: fault.action });
    this.#entries.push({ ...fault, verb, value, effect, undo: effect.begin?.(value, this.#target) });
    this.#refresh();
    return fault;
  }

  /** Ends a fault without undoing it, such as a `loseCommand` that has dropped all its commands. */
  finish(id: number): void {
    this.#remove((entry) => entry.id === id, false);
  }

  /** Ends every fault without undoing any, for a drone that is being reset. */
  clear(): void {
    this.#remove(() => true, false);
  }

  tick(): void {
    if (this.isEmpty) return;
    const { nowMs } = this.#target.board.clock;
    const isDue = ({ untilMs }: Entry): boolean => untilMs !== null && nowMs >= untilMs;
    const isOver = ({ effect }: Entry): boolean => effect.isOver?.(this.#target) ?? false;
    this.#remove(isOver, false);
    this.#remove(isDue, true);
    if (this.#entries.some(({ effect }) => effect.variesWithAge)) this.#refresh();
  }

  #remove(chosen: (entry: Entry) => boolean, undoes: boolean): void {
    if (!this.#entries.some(chosen)) return;
    const ended = this.#entries.filter(chosen);
    this.#entries = this.#entries.filter((entry) => !ended.includes(entry));
    for (const { id, action, undo } of ended.reverse()) {
      this.#target.board.journal.report({ type: 'fault', id, active: false, action });
      if (undoes) undo?.();
    }
    this.#refresh();
  }

  #refresh(): void {
    const { nowMs } = this.#target.board.clock;
    const impairments = noImpairments();
    for (const { effect, value, sinceMs, untilMs } of this.#entries) {
      effect.impair?.(impairments, value, { ageMs: nowMs - sinceMs, durationMs: (untilMs ?? Infinity) - sinceMs });
    }
    this.#onChange(impairments);
  }
}

const verbOf = (action: ParsedAction): Verb | undefined => VERB_NAMES.find((verb) => action[verb] !== undefined);
const effectOf = (verb: Verb): Effect<unknown> => EFFECTS[verb] as Effect<unknown>;
