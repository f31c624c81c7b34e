import { MAX_DATAGRAM_CHARACTERS, parseAt } from '../../protocol/at/parse.ts';
import { matchesCommand } from '../../scenarios/vocabulary/command-patterns.ts';
import type { FaultList } from './fault-list.ts';

const COMMAND_LINE = /(?<=^\0*|[\r\n]\0*)(AT\*[^\r\n]*)(?:\r\n?|\n)/g;

/** Removes from AT datagrams the commands that match a `loseCommand` fault. */
export class LostCommands {
  readonly #faults: FaultList;
  readonly #counts = new WeakMap<object, number>();

  constructor(faults: FaultList) {
    this.#faults = faults;
  }

  /** Returns the datagram without the lost commands. Every other byte is kept. */
  removeFrom(datagram: string): string {
    // The firmware drops an oversized datagram whole. Removing a command must not make it short enough to be accepted.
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
    if (count === fault.value.times) this.#faults.finish(fault.id);
    return true;
  }
}
