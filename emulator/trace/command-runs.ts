import { splitAtDatagram } from '../../protocol/at/parse.ts';
import { REPEAT_GAP_MS } from '../../scenarios/vocabulary/command-repeats.ts';
import { FATE_LETTERS } from '../core/command-fates.ts';
import type { CommandRun, Fate } from './page-data.ts';

/** A datagram of commands, with a letter for each of its lines once it has arrived. */
export interface SentDatagram {
  timeMs: number;
  text: string;
  fates: string | undefined;
}

const LONGEST_TEXT = 300;
const NAME_AND_NUMBER = /^(AT\*\w+=)\d+/;

const fateOf = (letter: string | undefined): Fate =>
  letter === FATE_LETTERS.accepted ? 'accepted' : letter === FATE_LETTERS.ignored ? 'ignored' : 'lost';

/**
 * Folds the repeats of each command. Clients send several commands in turn, so each name has a run of its own. After a
 * pause, the same command starts a new run, so that the pause can be seen.
 */
export function commandRunsOf(datagrams: SentDatagram[]): CommandRun[] {
  const runs: CommandRun[] = [];
  const open = new Map<string, { run: CommandRun; content: string }>();
  for (const { timeMs, text: datagram, fates } of datagrams) {
    for (const [index, { text }] of splitAtDatagram(datagram).entries()) {
      const [head = '', name = ''] = NAME_AND_NUMBER.exec(text) ?? [];
      const [content, fate] = [text.slice(head.length), fateOf(fates?.[index])];
      const last = open.get(name);
      if (last?.content === content && last.run.fate === fate && timeMs - last.run.lastMs <= REPEAT_GAP_MS) {
        last.run.lastMs = timeMs;
        last.run.count++;
        continue;
      }
      const run = { firstMs: timeMs, lastMs: timeMs, count: 1, text: text.slice(0, LONGEST_TEXT), fate };
      runs.push(run);
      open.set(name, { run, content });
    }
  }
  return runs;
}
