import { MAX_DATAGRAM_CHARACTERS, parseAt } from '../../protocol/at/parse.ts';
import { matchesCommand } from '../../scenarios/vocabulary/command-patterns.ts';
import type { FaultList } from './fault-list.ts';

const COMMAND_LINE = /(?<=^\0*|[\r\n]\0*)(AT\*[^\r\n]*)(?:\r\n?|\n)/g;

/** Takes out of datagrams the commands that `loseCommand` faults wait for. */
export class LostCommands {
  readonly #faults: FaultList;
  readonly #counts = new WeakMap<object, number>();

  constructor(faults: FaultList) {
    this.#faults = faults;
  }

  /** Gives the rest of the datagram, byte for byte. */
  sift(datagram: string): string {
    // One that is too long would be dropped whole, and must not be saved by losing a part.
    if (datagram.length > MAX_DATAGRAM_CHARACTERS || this.#faults.of('loseCommand').length === 0) return datagram;
    return datagram.replace(COMMAND_LINE, (line, text) => (this.#loses(text) ? '' : line));
  }

  #loses(text: string): boolean {
    const parsed = parseAt(text);
    if (parsed.kind !== 'command') return false;
    const fault = this.#faults.of('loseCommand').find(({ value }) => matchesCommand(value.matching, parsed.command));
    if (!fault) return false;
    const count = (this.#counts.get(fault.value) ?? 0) + 1;
    this.#counts.set(fault.value, count);
    if (count === fault.value.times) this.#faults.spend(fault.id);
    return true;
  }
}
