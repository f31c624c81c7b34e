import { checkLimit } from '../errors.ts';
import { PER_STEP, SHELL_LIMITS } from '../limits.ts';
import { END, type PatternNode, parseWildcards, START, sequence } from './syntax.ts';

/** Counts work, and throws a `LimitError` when there has been too much. */
export interface Meter {
  spend(steps: number): void;
}

type State =
  | (Extract<PatternNode, { type: 'character' | 'place' }> & { next: number })
  | { type: 'fork'; next: number; other: number }
  | { type: 'mark'; slot: number; next: number }
  | { type: 'match' };

/** Only `\1` to `\9` can be named. */
const LAST_GROUP = 9;

export interface Match {
  start: number;
  end: number;
  /** The text of a group. Group 0 is the whole match. */
  group(number: number): string;
}

/**
 * Finds the leftmost longest match. It follows all alternatives side by side, so its time is at most the length of the
 * text times the size of the pattern. JavaScript's own expressions can take exponential time and cannot be interrupted.
 */
export class Pattern {
  readonly #states: State[] = [{ type: 'match' }];
  readonly #first: number;
  readonly #meter: Meter;
  readonly #ignoresCase: boolean;
  /** For each state, the last round in which it was reached. */
  readonly #reached: number[];
  #round = 0;
  #size = 0;

  constructor(node: PatternNode, meter: Meter, ignoresCase = false) {
    this.#meter = meter;
    this.#ignoresCase = ignoresCase;
    this.#first = this.#compile({ type: 'group', number: 0, node }, 0);
    this.#reached = this.#states.map(() => 0);
    meter.spend(this.#size / PER_STEP.textBytes);
  }

  /** A pattern such as `wpa_*`, which must match the whole of a text. */
  static ofWildcards(source: string, meter: Meter): Pattern {
    return new Pattern(sequence(START, parseWildcards(source), END), meter);
  }

  find(text: string, from = 0): Match | undefined {
    let best: number[] | undefined;
    let threads: [state: number, marks: number[]][] = [];
    for (let at = from; at <= text.length && (!best || threads.length > 0); at++) {
      if (!best) threads.push([this.#first, []]);
      // The stack holds the most preferred thread on top.
      const stack = threads.reverse();
      const round = ++this.#round;
      let moves = 0;
      threads = [];
      for (let thread = stack.pop(); thread; thread = stack.pop(), moves++) {
        const [index, marks] = thread;
        if (this.#reached[index] === round || (best && marks[0] > best[0])) continue;
        this.#reached[index] = round;
        const state = this.#states[index];
        if (state.type === 'match') best = marks;
        else if (state.type === 'fork') stack.push([state.other, marks], [state.next, marks]);
        else if (state.type === 'mark') stack.push([state.next, withMark(marks, state.slot, at)]);
        else if (state.type === 'place') state.holds(text, at) && stack.push([state.next, marks]);
        else if (at < text.length && this.#accepts(state, text[at])) threads.push([state.next, marks]);
      }
      this.#meter.spend(moves / PER_STEP.patternMoves);
    }
    const marks = best;
    return (
      marks && {
        start: marks[0],
        end: marks[1],
        group: (number) => text.slice(marks[2 * number] ?? 0, marks[2 * number + 1] ?? 0),
      }
    );
  }

  test(text: string): boolean {
    return this.find(text) !== undefined;
  }

  /** Gives every match that does not overlap the one before it. */
  *findAll(text: string): Generator<Match> {
    let lastEnd = -1;
    for (let match = this.find(text); match; match = this.find(text, Math.max(match.end, match.start + 1))) {
      if (match.end > lastEnd) yield match;
      lastEnd = match.end;
    }
  }

  /** Replaces each match for which `replacement` gives a text. It is told the match's number, from 1. */
  replace(text: string, replacement: (match: Match, number: number) => string | undefined): string {
    let [result, at, number] = ['', 0, 0];
    for (const match of this.findAll(text)) {
      result += text.slice(at, match.start) + (replacement(match, ++number) ?? match.group(0));
      at = match.end;
      checkLimit(result.length, SHELL_LIMITS.textBytes, 'bytes of text');
    }
    return result + text.slice(at);
  }

  #accepts({ accepts }: { accepts(character: string): boolean }, character: string): boolean {
    return (
      accepts(character) ||
      (this.#ignoresCase && (accepts(character.toLowerCase()) || accepts(character.toUpperCase())))
    );
  }

  /** Adds the states of a node that goes on to the state `next`, and returns the first of them. */
  #compile(node: PatternNode, next: number): number {
    checkLimit(++this.#size, SHELL_LIMITS.patternStates, 'parts in a pattern');
    const add = (state: State): number => this.#states.push(state) - 1;
    switch (node.type) {
      case 'character':
      case 'place':
        return add({ ...node, next });
      case 'sequence':
        return node.nodes.reduceRight((after, each) => this.#compile(each, after), next);
      case 'choice':
        return node.nodes
          .map((each) => this.#compile(each, next))
          .reduceRight((other, first) => add({ type: 'fork', next: first, other }));
      case 'group': {
        if (node.number > LAST_GROUP) return this.#compile(node.node, next);
        const inner = this.#compile(node.node, add({ type: 'mark', slot: 2 * node.number + 1, next }));
        return add({ type: 'mark', slot: 2 * node.number, next: inner });
      }
      case 'repeat': {
        let first = next;
        if (node.max === Infinity) {
          const loop = { type: 'fork' as const, next, other: next };
          first = add(loop);
          loop.next = this.#compile(node.node, first);
        } else {
          for (let count = node.min; count < node.max; count++) {
            first = add({ type: 'fork', next: this.#compile(node.node, first), other: next });
          }
        }
        for (let count = 0; count < node.min; count++) first = this.#compile(node.node, first);
        return first;
      }
    }
  }
}

function withMark(marks: number[], slot: number, at: number): number[] {
  const copy = marks.slice();
  copy[slot] = at;
  return copy;
}
