import { AT_COMMANDS, type AtCommand, INERT_COMMANDS, LABORATORY_COMMANDS } from '../../protocol/at/commands.ts';
import {
  type AtLiberty,
  type AtLine,
  MAX_DATAGRAM_CHARACTERS,
  parseAt,
  splitAtDatagram,
} from '../../protocol/at/parse.ts';
import { didYouMean, printable } from '../../scenarios/support/text.ts';
import type { FindingCode } from '../../scenarios/vocabulary/findings.ts';
import type { Journal } from './journal.ts';
import type { Profile } from './profiles.ts';

const SYNTAX_FINDINGS: Record<AtLiberty, { code: FindingCode; fault: string }> = {
  surplusArguments: { code: 'surplus-arguments', fault: 'has too many arguments' },
  missingArgument: { code: 'loose-syntax', fault: 'lacks its last argument' },
  unquotedIds: { code: 'loose-syntax', fault: 'has ids without quotes' },
};

interface CommandListener {
  /** Checks the sequence number of each well-formed command, even an unknown one. Returning false drops the command. */
  acceptSequence(sequence: number, name: string): boolean;
  onCommand(command: AtCommand, line: string): void;
  /** Receives the findings about ignored commands, and about syntax errors in accepted ones. */
  journal?: Journal;
}

/** Parses an AT datagram and passes the listener each command that a real drone would act on. */
export function readCommands(datagram: string, profile: Profile, listener: CommandListener): void {
  const { journal } = listener;
  if (datagram.length > MAX_DATAGRAM_CHARACTERS) {
    journal?.addFinding('datagram-too-long', `A datagram of ${datagram.length} characters was dropped.`);
    return;
  }
  if (datagram.endsWith('\r\0')) journal?.addFinding('loose-syntax', 'A datagram ended in a NUL.', 'NUL');
  for (const line of splitAtDatagram(datagram)) {
    if (isComplete(line, profile, journal)) readCommand(line.text, profile, listener);
  }
}

function isComplete({ text, ending }: AtLine, profile: Profile, journal: Journal | undefined): boolean {
  if (text.charCodeAt(0) < 0x20 && !text.includes('AT*')) {
    journal?.addFinding('stray-bytes', () => `The bytes ${printable(text)} are no command.`);
    return false;
  }
  if (ending === 'none') {
    journal?.addFinding('unterminated-command', () => `Ignored ${printable(text)}: nothing ends it.`);
    return false;
  }
  if (ending === 'LF') {
    const verdict = profile.acceptsLineFeed ? 'Accepted' : 'Ignored';
    journal?.addFinding('line-feed-ending', () => `${verdict} ${printable(text)}, which ends in LF.`);
    return profile.acceptsLineFeed;
  }
  return true;
}

function readCommand(text: string, profile: Profile, { acceptSequence, onCommand, journal }: CommandListener): void {
  const parsed = parseAt(text);
  switch (parsed.kind) {
    case 'malformed':
      journal?.addFinding('malformed-command', () => `Ignored ${printable(text)}: ${parsed.reason}.`, parsed.reason);
      return;
    case 'decimalFloat':
      journal?.addFinding('decimal-float', () => `Ignored ${printable(text)}: ${parsed.argument} is decimal text.`);
      return;
    case 'unknown': {
      const name = printable(parsed.name);
      if (acceptSequence(parsed.sequence, name) && journal) reportUnsupportedCommand(name, journal);
      return;
    }
    case 'command': {
      const { command, liberty } = parsed;
      if (!acceptSequence(command.sequence, command.name)) return;
      if (command.name === 'PCMD_MAG' && !profile.hasPcmdMag) {
        journal?.addFinding('client-of-2.0', `Firmware ${profile.version} has no PCMD_MAG, so it did nothing.`);
        return;
      }
      if (liberty) {
        const { code, fault } = SYNTAX_FINDINGS[liberty];
        journal?.addFinding(code, () => `${printable(text)} ${fault}.`, command.name);
      }
      onCommand(command, text);
    }
  }
}

function reportUnsupportedCommand(name: string, journal: Journal): void {
  const among = (names: readonly string[]): boolean => names.includes(name);
  if (among(INERT_COMMANDS)) journal.addFinding('inert-command', `${name} did nothing.`, name);
  else if (among(LABORATORY_COMMANDS)) journal.addFinding('laboratory-command', `${name} did nothing.`, name);
  else {
    const cause = (): string => `There is no command ${name}.${didYouMean(name, Object.keys(AT_COMMANDS))}`;
    journal.addFinding('unknown-command', cause, name);
  }
}
