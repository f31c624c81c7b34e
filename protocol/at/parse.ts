import { type ArgumentType, AT_COMMANDS, type AtCommand } from './commands.ts';
import { bitsToFloat } from './float.ts';

/** A longer datagram is rejected whole (developer guide, section 6.1). */
export const MAX_DATAGRAM_CHARACTERS = 1024;

export interface AtLine {
  text: string;
  ending: 'CR' | 'LF' | 'none';
}

/** A deviation from the developer guide that the parser tolerates. */
export type AtLiberty = 'surplusArguments' | 'missingArgument' | 'unquotedIds';

export type ParsedAt =
  | { kind: 'command'; command: AtCommand; liberty?: AtLiberty }
  /** A well-formed command whose name is not in `AT_COMMANDS`. */
  | { kind: 'unknown'; name: string; sequence: number }
  | { kind: 'decimalFloat'; argument: string; text: string }
  | { kind: 'malformed'; reason: string };

const HEAD = /^AT\*(\w+)=(\d{1,10})(?:,(.*))?$/s;
const INTEGER = /^[-+]?\d+$/;
const DECIMAL = /^[-+]?(\d+\.\d*|\.\d+|\d+(?=e))(e[-+]?\d+)?$/i;
const ARGUMENTS = new Map(Object.entries(AT_COMMANDS).map(([name, types]) => [name, Object.entries(types)]));

/** The lines of a datagram. Empty lines, and the NUL that C clients leave after the last CR, are left out. */
export function splitAtDatagram(datagram: string): AtLine[] {
  const lines: AtLine[] = [];
  let start = 0;
  for (let at = 0; at < datagram.length; at++) {
    const character = datagram[at];
    if (character === '\0' && at === start) start++;
    else if (character === '\r' || character === '\n') {
      if (at > start) lines.push({ text: datagram.slice(start, at), ending: character === '\r' ? 'CR' : 'LF' });
      start = at + 1;
    }
  }
  if (start < datagram.length) lines.push({ text: datagram.slice(start), ending: 'none' });
  return lines;
}

/** Reads one command, without its line ending. Never throws. */
export function parseAt(text: string): ParsedAt {
  const head = HEAD.exec(text);
  if (!head) return malformed('it does not have the form AT*NAME=sequence,arguments');
  const name = head[1];
  const sequence = Number(head[2]);
  const declared = ARGUMENTS.get(name);
  if (!declared) return { kind: 'unknown', name, sequence };

  const texts = splitArguments(head[3] ?? '');
  if (!texts) return malformed('a string has no closing quote, or text after it');
  const command: Record<string, string | number> = { name, sequence };
  let liberty: AtLiberty | undefined;
  if (texts.length !== declared.length)
    liberty = texts.length > declared.length ? 'surplusArguments' : 'missingArgument';
  for (let index = 0; index < declared.length; index++) {
    const [argument, type] = declared[index];
    const given = texts[index] ?? (type === 'optionalInt' ? '0' : undefined);
    if (given === undefined) {
      return malformed(`${name} takes ${declared.map(([each]) => each).join(', ')}, and ${argument} is missing`);
    }
    if (type === 'float' && DECIMAL.test(given)) return { kind: 'decimalFloat', argument, text: given };
    // The clients UAV-Pilot and ARbDrone send the ids without quotes, and they fly real drones.
    const unquotedId = name === 'CONFIG_IDS' && !given.startsWith('"');
    if (unquotedId) liberty ??= 'unquotedIds';
    const value = unquotedId ? given : readArgument(type, given);
    if (value === undefined) {
      return malformed(`${argument} is not ${type === 'string' ? 'in double quotes' : 'a 32-bit integer'}`);
    }
    command[argument] = value;
  }
  return { kind: 'command', command: command as AtCommand, liberty };
}

function malformed(reason: string): ParsedAt {
  return { kind: 'malformed', reason };
}

/** Splits at commas outside quotes; a trailing comma adds nothing. */
function splitArguments(text: string): string[] | undefined {
  const texts: string[] = [];
  for (let start = 0; start < text.length; ) {
    let end: number;
    if (text[start] === '"') {
      end = text.indexOf('"', start + 1) + 1;
      if (end === 0 || (end < text.length && text[end] !== ',')) return undefined;
    } else {
      end = text.indexOf(',', start);
      if (end < 0) end = text.length;
    }
    texts.push(text.slice(start, end));
    start = end + 1;
  }
  return texts;
}

function readArgument(type: ArgumentType, text: string): string | number | undefined {
  if (type === 'string') return text.startsWith('"') ? text.slice(1, -1) : undefined;
  const integer = Number(text);
  // Some clients print the 32 bits unsigned.
  if (!INTEGER.test(text) || integer < -(2 ** 31) || integer >= 2 ** 32) return undefined;
  return type === 'float' ? bitsToFloat(integer) : integer | 0;
}
