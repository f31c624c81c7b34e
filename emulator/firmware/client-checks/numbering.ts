import type { Peer } from '../board.ts';
import type { Journal } from '../journal.ts';

/** A client may send a datagram a few times, to be sure that it arrives. */
const MAX_EQUAL_NUMBERS = 10;
/** Threads that share a counter overtake each other by a few numbers, never by this many. */
const MAX_SHARED_COUNTER_GAP = 100;
/** Anybody can send from any number of ports. */
const MAX_SENDERS = 8;

/** The latest unbroken series of numbers from one socket. */
interface Series {
  first: number;
  last: number;
}

const nameOf = ({ address, port }: Peer): string => `${address}:${port}`;

/** Gives the findings about sequence numbers, and tells one client that misnumbers from two clients that collide. */
export class NumberingChecker {
  readonly #journal: Journal;
  readonly #series = new Map<string, Series>();
  #accepted: { from: Peer; series: Series; equalNumbers: number } | undefined;

  constructor(journal: Journal) {
    this.#journal = journal;
  }

  onAccepted(sequence: number, from: Peer): void {
    const before = this.#accepted;
    const equalNumbers = before?.series.last === sequence ? before.equalNumbers + 1 : 1;
    const series = before && isSame(before.from, from) ? before.series : this.#seriesOf(from);
    if (sequence !== series.last + 1) series.first = sequence;
    series.last = sequence;
    this.#accepted = { from, series, equalNumbers };
    // The guide lets the number 1 restart the count at any time. The dashboard relies on that, and so do simple scripts.
    if (equalNumbers >= MAX_EQUAL_NUMBERS && sequence > 1) {
      this.#journal.addFinding('sequence-not-rising', `${equalNumbers} commands in a row had the number ${sequence}.`);
    }
  }

  onDropped(sequence: number, name: string, from: Peer): void {
    if (!this.#accepted) return;
    const { from: other, series } = this.#accepted;
    const hasOwnCounter =
      other.address !== from.address || sequence >= series.first || series.last - sequence > MAX_SHARED_COUNTER_GAP;
    if (hasOwnCounter && !isSame(other, from)) {
      const cause = `${name} number ${sequence} from ${nameOf(from)} came after number ${series.last} from ${nameOf(other)}.`;
      this.#journal.addFinding('two-senders', cause);
    } else this.#journal.addFinding('stale-sequence', `${name} number ${sequence} came after number ${series.last}.`);
  }

  #seriesOf(from: Peer): Series {
    const name = nameOf(from);
    const series = this.#series.get(name) ?? { first: -1, last: -2 };
    this.#series.delete(name);
    this.#series.set(name, series);
    if (this.#series.size > MAX_SENDERS) this.#series.delete([...this.#series.keys()][0]);
    return series;
  }
}

const isSame = (one: Peer, other: Peer): boolean => one.port === other.port && one.address === other.address;
